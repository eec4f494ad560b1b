import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Activity } from '../lib/activity.ts';
import { buildJsonResponse, type Handler, type HttpResponse } from '../lib/http.ts';
import { EdgeError, GatewayError } from './gateway-error.ts';

/** The `$context` variables of one request. */
export type ContextVariables = Record<string, unknown> & { requestId: string };

type GatewayRequestHandler = (
  request: IncomingMessage,
  path: string,
  query: string,
  variables: ContextVariables,
) => Promise<HttpResponse>;

/** Assigns each request an id and emits its access log line, also when the gateway rejects the request. */
export function withAccessLog(
  format: string | undefined,
  activity: Activity,
  handleRequest: GatewayRequestHandler,
): Handler {
  return async (request) => {
    const startedAt = performance.now();
    const [, path = '', query = ''] = /^([^?]*)\??(.*)/s.exec(request.url ?? '') ?? [];
    const requestId = `${randomBytes(11).toString('base64url')}=`;
    const variables: ContextVariables = {
      requestId,
      requestTime: new Date().toISOString(),
      'identity.sourceIp': request.socket.remoteAddress,
    };
    let gatewayError: GatewayError | undefined;
    // AWS does not guarantee CORS headers on the gateway's own error responses, so they get none.
    const response = await handleRequest(request, path, query, variables).catch((error: unknown) => {
      if (!(error instanceof GatewayError)) throw error;
      gatewayError = error;
      return buildJsonResponse(error.status, { message: error.message });
    });
    const { status } = response;
    const ms = Math.round(performance.now() - startedAt);
    Object.assign(variables, { status, responseLatency: ms });
    const accessLog = format?.replace(/\$context\.([\w.]+)/g, (_, name: string) => String(variables[name] ?? '-'));
    activity.emit('request', {
      requestId,
      method: request.method ?? '',
      path,
      status,
      ms,
      accessLog,
      error: gatewayError?.reason,
    });
    const headers = gatewayError instanceof EdgeError ? {} : { ...response.headers, 'apigw-requestid': requestId };
    return { ...response, headers };
  };
}
