import * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import {
  ACCOUNT_HEADER,
  FEEDS_PATH,
  formatRouteKey,
  IDEMPOTENCY_HEADER,
  MCP_PATH,
  RESPONSE_HEADERS,
  type RouteRules,
  routes,
  STAGE,
} from '@todo-stack/shared-types';
import { createInvokePermission, type TodoFunction } from '../common/function.ts';
import { type Scope, withDependencies } from '../common/scope.ts';

const GATEWAY_PRINCIPAL = 'apigateway.amazonaws.com';
const MCP_HEADERS = ['mcp-protocol-version', 'mcp-method', 'mcp-name'];

/** A route and the function that handles it. */
export interface Endpoint {
  /** The logical name of the gateway route and of its invoke permission. */
  name: string;
  route: RouteRules;
  handler: TodoFunction;
  /** Resources that must be created before the route. */
  dependsOn?: pulumi.Resource[];
}

/** Returns the CORS origins: `corsOrigins`, plus `clientUrl` unless they include `*`. */
export function getAllowedOrigins(
  { settings }: Scope,
  clientUrl: pulumi.Output<string> | undefined,
): pulumi.Output<string[]> {
  return pulumi
    .output(settings.corsOrigins)
    .apply((origins) => pulumi.output(clientUrl && !origins.includes('*') ? [...origins, clientUrl] : origins));
}

/** The API depends on `domainResources`, so the default endpoint is disabled only after the custom domain exists. */
export function createHttpApi(
  scope: Scope,
  origins: pulumi.Output<string[]>,
  domainResources: pulumi.Resource[],
): aws.apigatewayv2.Api {
  const { settings } = scope;
  const methods = [...Object.values(routes).map(formatRouteKey), ...Object.keys(settings.routes ?? {})].map((key) =>
    key.replace(/ .*/, ''),
  );
  const cors = {
    allowMethods: [...new Set(methods)],
    allowHeaders: [
      'authorization',
      'content-type',
      'if-match',
      'if-none-match',
      'x-api-key',
      ACCOUNT_HEADER,
      IDEMPOTENCY_HEADER.toLowerCase(),
      ...MCP_HEADERS,
    ],
    exposeHeaders: Object.keys(RESPONSE_HEADERS).map((name) => name.toLowerCase()),
    maxAge: 7200,
  };
  const corsConfiguration = origins.apply((allowOrigins) =>
    allowOrigins.length > 0 ? { ...cors, allowOrigins } : undefined,
  );
  return new aws.apigatewayv2.Api(
    scope.name('http'),
    {
      protocolType: 'HTTP',
      description: `The todo API of the stack ${pulumi.getStack()}`,
      corsConfiguration,
      disableExecuteApiEndpoint: settings.domain !== undefined && !settings.domain.keepDefaultEndpoint,
      tags: scope.tags,
    },
    withDependencies(scope, ...domainResources),
  );
}

/** Creates a gateway route and an invoke permission for each endpoint. Returns the routes by route key. */
export function createGatewayRoutes(
  scope: Scope,
  api: aws.apigatewayv2.Api,
  endpoints: Endpoint[],
  authorizers: GatewayAuthorizers | undefined,
): Map<string, aws.apigatewayv2.Route> {
  const routesByKey = new Map<string, aws.apigatewayv2.Route>();
  for (const handler of new Set(endpoints.map((endpoint) => endpoint.handler))) {
    const integration = new aws.apigatewayv2.Integration(
      scope.name(handler.name),
      {
        apiId: api.id,
        integrationType: 'AWS_PROXY',
        integrationMethod: 'POST',
        integrationUri: handler.lambda.invokeArn,
        payloadFormatVersion: '2.0',
        timeoutMilliseconds: 30_000,
      },
      scope.options,
    );
    for (const { name, route, dependsOn = [] } of endpoints.filter((endpoint) => endpoint.handler === handler)) {
      const sourceArn = pulumi.interpolate`${api.executionArn}/${STAGE}/${route.method}${route.path}`;
      const permission = createInvokePermission(scope, name, handler, GATEWAY_PRINCIPAL, sourceArn);
      const routeAuthorizer = route.scope === 'public' ? undefined : authorizers?.[getAuthorizerKind(route)];
      const args = {
        apiId: api.id,
        routeKey: formatRouteKey(route),
        target: pulumi.interpolate`integrations/${integration.id}`,
        authorizationType: routeAuthorizer ? 'CUSTOM' : 'NONE',
        authorizerId: routeAuthorizer?.authorizer.id,
      };
      const options = withDependencies(
        scope,
        permission,
        ...dependsOn,
        ...(routeAuthorizer ? [routeAuthorizer.permission] : []),
      );
      routesByKey.set(args.routeKey, new aws.apigatewayv2.Route(scope.name(name), args, options));
    }
  }
  return routesByKey;
}

interface GatewayAuthorizer {
  authorizer: aws.apigatewayv2.Authorizer;
  permission: aws.lambda.Permission;
}

type GatewayAuthorizers = Record<'header' | 'feed' | 'mcp', GatewayAuthorizer>;

function getAuthorizerKind({ method, path }: RouteRules): keyof GatewayAuthorizers {
  if (path.startsWith(FEEDS_PATH)) return 'feed';
  return method === 'POST' && path === MCP_PATH ? 'mcp' : 'header';
}

/**
 * Creates three gateway authorizers that share one function. A caching authorizer rejects a request that lacks any of
 * its identity sources, so the Authorization header and the feeds' query parameter need separate authorizers. The MCP
 * route responds differently to an expired credential, so it needs a separate cache.
 */
export function createGatewayAuthorizers(
  scope: Scope,
  api: aws.apigatewayv2.Api,
  handler: TodoFunction,
): GatewayAuthorizers {
  const cacheSeconds = scope.settings.authorizerCacheSeconds;
  function createGatewayAuthorizer(name: string, identitySources: string[]): GatewayAuthorizer {
    const authorizer = new aws.apigatewayv2.Authorizer(
      scope.name(name),
      {
        apiId: api.id,
        authorizerType: 'REQUEST',
        authorizerUri: handler.lambda.invokeArn,
        authorizerPayloadFormatVersion: '2.0',
        enableSimpleResponses: true,
        authorizerResultTtlInSeconds: cacheSeconds,
        identitySources,
      },
      scope.options,
    );
    const sourceArn = pulumi.interpolate`${api.executionArn}/authorizers/${authorizer.id}`;
    return { authorizer, permission: createInvokePermission(scope, name, handler, GATEWAY_PRINCIPAL, sourceArn) };
  }
  const headerIdentitySources = cacheSeconds > 0 ? ['$request.header.Authorization'] : [];
  return {
    header: createGatewayAuthorizer('header-authorizer', headerIdentitySources),
    mcp: createGatewayAuthorizer('mcp-authorizer', headerIdentitySources),
    feed: createGatewayAuthorizer('feed-authorizer', ['$request.querystring.key']),
  };
}
