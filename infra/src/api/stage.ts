import * as aws from '@pulumi/aws';
import { type AuthContext, STAGE } from '@todo-stack/shared-types';
import { createLogGroup } from '../common/function.ts';
import { type Scope, withDependencies } from '../common/scope.ts';
import type { Throttle } from '../settings/args.ts';
import { isSingleThrottle } from '../settings/schema.ts';

function formatAuthorizerVariable(field: keyof AuthContext): string {
  return `$context.authorizer.${field}`;
}

/**
 * Logs the route key instead of the URL, because a feed's URL contains an API key. Logs no header, because API Gateway
 * does not escape values.
 */
const ACCESS_LOG_FORMAT = {
  requestId: '$context.requestId',
  time: '$context.requestTime',
  route: '$context.routeKey',
  status: '$context.status',
  ms: '$context.responseLatency',
  ip: '$context.identity.sourceIp',
  userId: formatAuthorizerVariable('userId'),
  clientId: formatAuthorizerVariable('clientId'),
  authorizerError: '$context.authorizer.error',
  integrationError: '$context.integrationErrorMessage',
  lambdaStatus: '$context.integration.integrationStatus',
};

/** Matches the access log's lines for a function that Lambda throttled, or an authorizer that gave no result. */
export const THROTTLED_REQUEST_PATTERN = '{ $.lambdaStatus = "429" || ($.lambdaStatus = "-" && $.status = "500") }';

/**
 * A log group with any other prefix permanently uses space in the region's log resource policy. When that policy is
 * full, creating the stage fails.
 */
export function createAccessLogGroup(scope: Scope): aws.cloudwatch.LogGroup {
  return createLogGroup(scope, 'access', '/aws/vendedlogs');
}

export function createStage(
  scope: Scope,
  api: aws.apigatewayv2.Api,
  routesByKey: Map<string, aws.apigatewayv2.Route>,
  accessLogGroup: aws.cloudwatch.LogGroup,
): aws.apigatewayv2.Stage {
  const { settings } = scope;
  const { routeThrottle } = settings;
  const certificateField = settings.domain?.trustStoreUri && { certificate: '$context.identity.clientCert.subjectDN' };
  return new aws.apigatewayv2.Stage(
    scope.name(STAGE),
    {
      apiId: api.id,
      name: STAGE,
      autoDeploy: true,
      defaultRouteSettings: toThrottleSettings(settings.throttle),
      routeSettings: [...routesByKey.keys()].flatMap((routeKey) => {
        const throttle = isSingleThrottle(routeThrottle) ? routeThrottle : routeThrottle[routeKey];
        return throttle ? { routeKey, ...toThrottleSettings(throttle) } : [];
      }),
      accessLogSettings: {
        destinationArn: accessLogGroup.arn,
        format: JSON.stringify({ ...ACCESS_LOG_FORMAT, ...certificateField }),
      },
      tags: scope.tags,
    },
    // AWS rejects settings for a route that does not exist yet.
    withDependencies(scope, ...routesByKey.values()),
  );
}

export function toThrottleSettings({ rate, burst }: Throttle): {
  throttlingRateLimit: number;
  throttlingBurstLimit: number;
} {
  return { throttlingRateLimit: rate, throttlingBurstLimit: burst };
}
