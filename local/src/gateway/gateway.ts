import type { IncomingMessage } from 'node:http';
import { MAX_PAYLOAD_BYTES } from '../lambda/instance.ts';
import type { Lambda } from '../lambda/lambda.ts';
import type { Activity } from '../lib/activity.ts';
import { type Handler, type HttpResponse, readBody } from '../lib/http.ts';
import type { Deployment } from '../program/deployment.ts';
import { type ContextVariables, withAccessLog } from './access-log.ts';
import { createCachingAuthorizer } from './authorizer.ts';
import { buildPreflightHeaders, withCors } from './cors.ts';
import { EdgeError, GatewayError, withGatewayTimeout } from './gateway-error.ts';
import { buildRequestEvent, serializeIntegrationEvent } from './payload.ts';
import { parseFunctionResponse } from './response.ts';
import { createRouteMatcher } from './routing.ts';
import { createStageThrottle } from './throttle.ts';

const SERVICE = 'apigateway.amazonaws.com';
const MAX_HEAD_BYTES = 10_240;
const MAX_BODY_BYTES = 10_000_000;
const MAX_EDGE_BODY_BYTES = 10 * 1024 * 1024;

/** Emulates the program's HTTP API, and its custom domain if it has one. */
export function createHttpGateway(deployment: Deployment, lambda: Lambda, activity: Activity): Handler {
  const api = deployment.getSingleSpec('apigatewayv2/api');
  const stage = deployment.getSingleSpec('apigatewayv2/stage');
  const isReachable = !api.disableExecuteApiEndpoint || deployment.getSpecs('apigatewayv2/apiMapping').length > 0;
  const cors = api.corsConfiguration;
  const matchRoute = createRouteMatcher(deployment.getSpecs('apigatewayv2/route'));
  const tryAcquireToken = createStageThrottle(stage);
  const integrations = new Map(
    deployment.getSpecs('apigatewayv2/integration').map((spec) => [`integrations/${spec.id}`, spec]),
  );
  const authorizers = new Map(
    deployment.getSpecs('apigatewayv2/authorizer').map((spec) => {
      const sourceArn = `${api.executionArn}/authorizers/${spec.id}`;
      return [
        spec.id,
        createCachingAuthorizer(spec, (event) => lambda.invokeAsService(SERVICE, sourceArn, spec.authorizerUri, event)),
      ];
    }),
  );

  async function handleRequest(
    request: IncomingMessage,
    rawPath: string,
    query: string,
    variables: ContextVariables,
  ): Promise<HttpResponse> {
    const { method = 'GET', headers } = request;
    const body = await readBody(request, MAX_EDGE_BODY_BYTES);
    if ([request.url, ...request.rawHeaders].join('').length > MAX_HEAD_BYTES) throw new EdgeError(431);
    if (!body) throw new EdgeError(413);
    if (body.length > MAX_BODY_BYTES) throw new GatewayError(413);
    const path = decodePath(rawPath).replace(/\/{2,}/g, '/');
    if (!isReachable || !path.startsWith(`/${stage.name}/`)) throw new GatewayError(404);
    if (cors && method === 'OPTIONS' && headers.origin && headers['access-control-request-method']) {
      return { status: 204, headers: buildPreflightHeaders(cors, headers) };
    }

    const routePath = path.slice(stage.name.length + 1);
    const match = matchRoute(method, routePath);
    if (!match) throw new GatewayError(404);
    const { route, parameters } = match;
    const { routeKey } = route;
    variables.routeKey = routeKey;
    if (!tryAcquireToken(routeKey)) throw new GatewayError(429, "The stage's throttle");

    const { requestId } = variables;
    const event = buildRequestEvent({
      request,
      body,
      requestId,
      apiId: api.id,
      stage: stage.name,
      routeKey,
      path,
      query,
      parameters,
    });
    const buildRouteArn = (resource: string): string => `${api.executionArn}/${stage.name}/${resource}`;
    let context: Record<string, unknown> | undefined;
    if (route.authorizationType === 'CUSTOM') {
      const authorize = authorizers.get(route.authorizerId ?? '');
      if (!authorize) throw new GatewayError(500, 'The route has no authorizer');
      context = await authorize(event, buildRouteArn(method + routePath)).catch((error: unknown) => {
        if (error instanceof GatewayError) variables['authorizer.error'] = error.reason;
        throw error;
      });
      for (const [name, value] of Object.entries(context)) variables[`authorizer.${name}`] = value;
    }

    const integration = integrations.get(route.target);
    if (!integration) throw new GatewayError(500, 'The route has no integration');
    const payload = serializeIntegrationEvent(event, body, context);
    if (Buffer.byteLength(payload) > MAX_PAYLOAD_BYTES) throw new GatewayError(413);
    const invocation = lambda.invokeAsService(
      SERVICE,
      buildRouteArn(routeKey.replace(' ', '')),
      integration.integrationUri,
      payload,
    );
    const outcome = await withGatewayTimeout(
      integration.timeoutMilliseconds,
      invocation,
      () => new GatewayError(503, 'The function timed out'),
    );
    variables.integrationErrorMessage = outcome.error;
    variables['integration.integrationStatus'] = '200';
    if (outcome.error !== undefined) throw new GatewayError(500, outcome.error);
    const response = parseFunctionResponse(outcome.result);
    return cors ? { ...response, headers: withCors(cors, headers.origin, response.headers) } : response;
  }

  return withAccessLog(stage.accessLogSettings?.format, activity, handleRequest);
}

function decodePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw new GatewayError(400);
  }
}
