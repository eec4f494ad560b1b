import { randomBytes } from 'node:crypto';
import { type IncomingMessage, STATUS_CODES } from 'node:http';
import * as v from 'valibot';
import { type WebSocket, WebSocketServer } from 'ws';
import { GatewayError, withGatewayTimeout } from '../gateway/gateway-error.ts';
import { createStageThrottle } from '../gateway/throttle.ts';
import type { Lambda } from '../lambda/lambda.ts';
import type { Activity } from '../lib/activity.ts';
import { UserError } from '../lib/errors.ts';
import type { UpgradeHandler } from '../lib/http.ts';
import type { Deployment, Spec } from '../program/deployment.ts';
import { type Connections, MAX_FRAME_BYTES } from './connections.ts';

const ProxyResponse = v.pipe(v.string(), v.parseJson(), v.object({ statusCode: v.number() }));

/** Emulates the program's WebSocket API, if any: `$connect` invokes a function, and messages are discarded. */
export function createWebSocketGateway(
  deployment: Deployment,
  { lambda, connections }: { lambda: Lambda; connections: Connections },
  activity: Activity,
): UpgradeHandler {
  if (deployment.getSpecs('websocket/api').length === 0)
    return (_, socket) => socket.end(formatHandshakeRejection(404));
  const [api, stage] = [deployment.getSingleSpec('websocket/api'), deployment.getSingleSpec('websocket/stage')];
  const stageArn = `${api.executionArn}/${stage.name}`;
  const [connectIntegration, defaultIntegration] = ['$connect', '$default'].map((routeKey) =>
    findRouteIntegration(deployment, routeKey),
  );
  if (defaultIntegration?.integrationType === 'AWS_PROXY')
    throw new UserError('The local runtime runs no function for $default.');
  connections.stageArn = stageArn;
  const tryAcquireToken = createStageThrottle(stage);
  // `ws` limits the size of a message, not of a frame. That is stricter only for a client that fragments messages.
  const server = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: MAX_FRAME_BYTES });

  async function runConnectRoute(request: IncomingMessage, url: URL, ids: ConnectionIds): Promise<number> {
    if (url.pathname.replace(/\/$/, '') !== `/${stage.name}`) return 403;
    if (!tryAcquireToken('$connect')) return 429;
    if (connectIntegration?.integrationType !== 'AWS_PROXY') return 200;
    const event = JSON.stringify({
      headers: request.headers,
      queryStringParameters: url.search ? Object.fromEntries(url.searchParams) : undefined,
      requestContext: { ...ids, routeKey: '$connect', eventType: 'CONNECT', apiId: api.id, stage: stage.name },
      isBase64Encoded: false,
    });
    const invocation = lambda.invokeAsService(
      'apigateway.amazonaws.com',
      `${stageArn}/$connect`,
      connectIntegration.integrationUri,
      event,
    );
    const outcome = await withGatewayTimeout(
      connectIntegration.timeoutMilliseconds,
      invocation,
      () => new GatewayError(503),
    );
    const response = v.safeParse(ProxyResponse, outcome.error === undefined && outcome.result);
    return response.success ? response.output.statusCode : 502;
  }

  function registerSocket(socket: WebSocket, { connectionId }: ConnectionIds): void {
    connections.add(connectionId, socket);
    socket.on('message', (_, isBinary) => {
      const errorMessage = defaultIntegration ? !tryAcquireToken('$default') && 'Too Many Requests' : 'Forbidden';
      if (isBinary) socket.close(1003);
      else if (errorMessage)
        socket.send(JSON.stringify({ message: errorMessage, connectionId, requestId: generateId() }));
    });
  }

  return async (request, socket, head) => {
    const startedAt = performance.now();
    const url = new URL(`ws://gateway${request.url}`);
    const ids = { connectionId: generateId(), requestId: generateId() };
    const connectStatus = await runConnectRoute(request, url, ids).catch(() => 504);
    const status = connectStatus >= 200 && connectStatus < 300 ? 101 : connectStatus;
    const ms = Math.round(performance.now() - startedAt);
    activity.emit('request', { requestId: ids.requestId, method: 'GET', path: url.pathname, status, ms });
    if (status === 101) server.handleUpgrade(request, socket, head, (webSocket) => registerSocket(webSocket, ids));
    else socket.end(formatHandshakeRejection(status));
  };
}

interface ConnectionIds {
  connectionId: string;
  requestId: string;
}

function generateId(): string {
  return `${randomBytes(11).toString('base64url')}=`;
}

function findRouteIntegration(deployment: Deployment, routeKey: string): Spec<'websocket/integration'> | undefined {
  const route = deployment.getSpecs('websocket/route').find((candidate) => candidate.routeKey === routeKey);
  return deployment.getSpecs('websocket/integration').find(({ id }) => route?.target === `integrations/${id}`);
}

function formatHandshakeRejection(status: number): string {
  return `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`;
}
