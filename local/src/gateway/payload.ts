import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { ACCOUNT } from '../program/provider.ts';

const TEXT_TYPES = /^(text\/|application\/(json|xml|javascript)\s*(;|$))/i;

export interface GatewayRequest {
  request: IncomingMessage;
  body: Buffer;
  requestId: string;
  apiId: string;
  stage: string;
  routeKey: string;
  /** The URL-decoded path, including the stage. */
  path: string;
  query: string;
  parameters: Record<string, string>;
}

/** The fields common to authorizer and integration events, in payload format 2.0. */
export interface RequestEvent {
  version: '2.0';
  routeKey: string;
  rawPath: string;
  rawQueryString: string;
  cookies?: string[];
  headers: Record<string, string>;
  queryStringParameters?: Record<string, string>;
  pathParameters?: Record<string, string>;
  requestContext: object;
}

export function buildRequestEvent({
  request,
  body,
  requestId,
  apiId,
  stage,
  routeKey,
  path,
  query,
  parameters,
}: GatewayRequest): RequestEvent {
  const headerEntries = Object.entries(request.headersDistinct).map(([name, values = []]) => [name, values.join(',')]);
  const { cookie: _, ...headers } = Object.fromEntries(headerEntries);
  const search = new URLSearchParams(query);
  const sourceIp = request.socket.remoteAddress;
  const now = new Date();
  return {
    version: '2.0',
    routeKey,
    rawPath: path,
    rawQueryString: query,
    cookies: request.headersDistinct.cookie?.flatMap((field) => field.split(/;\s*/)),
    headers: {
      ...headers,
      'content-length': String(body.length),
      'x-amzn-trace-id': `Root=1-${Math.floor(now.getTime() / 1000).toString(16)}-${randomBytes(12).toString('hex')}`,
      'x-forwarded-for': [headers['x-forwarded-for'] ?? [], sourceIp].flat().join(', '),
      'x-forwarded-port': '443',
      'x-forwarded-proto': 'https',
    },
    queryStringParameters: omitIfEmpty(
      Object.fromEntries(search.keys().map((name) => [name, search.getAll(name).join(',')])),
    ),
    pathParameters: omitIfEmpty(parameters),
    requestContext: {
      accountId: ACCOUNT,
      apiId,
      domainName: headers.host,
      domainPrefix: headers.host?.split('.')[0],
      http: { method: request.method, path, protocol: 'HTTP/1.1', sourceIp, userAgent: headers['user-agent'] ?? '' },
      requestId,
      routeKey,
      stage,
      time: now.toUTCString().replace(/^\w+, (\d+) (\w+) (\d+) (\S+) GMT$/, '$1/$2/$3:$4 +0000'),
      timeEpoch: now.getTime(),
    },
  };
}

function omitIfEmpty(values: Record<string, string>): Record<string, string> | undefined {
  return Object.keys(values).length > 0 ? values : undefined;
}

/** A `body` with a text content type is decoded as UTF-8, which replaces any invalid bytes. */
export function serializeIntegrationEvent(event: RequestEvent, body: Buffer, context: object | undefined): string {
  const isBase64Encoded = body.length > 0 && !TEXT_TYPES.test(event.headers['content-type'] ?? '');
  return JSON.stringify({
    ...event,
    requestContext: { ...event.requestContext, authorizer: context && { lambda: context } },
    body: body.length > 0 ? body.toString(isBase64Encoded ? 'base64' : 'utf8') : undefined,
    isBase64Encoded,
  });
}
