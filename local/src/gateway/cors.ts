import type { IncomingHttpHeaders } from 'node:http';
import { matchesWildcard } from '../iam/policy.ts';
import type { Spec } from '../program/deployment.ts';
import type { ResponseHeaders } from './response.ts';

export type Cors = NonNullable<Spec<'apigatewayv2/api'>['corsConfiguration']>;

function buildOriginHeaders({ allowOrigins }: Cors, origin: string | undefined): ResponseHeaders | undefined {
  if (!origin || !allowOrigins.some((allowed) => matchesWildcard(allowed, origin))) return undefined;
  return { 'access-control-allow-origin': allowOrigins.includes('*') ? '*' : origin };
}

/** Returns no headers if the requested origin, method or any requested header is not allowed. */
export function buildPreflightHeaders(cors: Cors, headers: IncomingHttpHeaders): ResponseHeaders {
  const isInAllowlist = (allowlist: string[], requested: string): boolean =>
    allowlist.some((allowed) => matchesWildcard(allowed.toLowerCase(), requested.toLowerCase()));
  const origin = buildOriginHeaders(cors, headers.origin);
  const requestedHeaders = headers['access-control-request-headers']?.match(/[^\s,]+/g) ?? [];
  if (!origin || !isInAllowlist(cors.allowMethods, headers['access-control-request-method'] ?? '')) return {};
  if (!requestedHeaders.every((name) => isInAllowlist(cors.allowHeaders, name))) return {};
  return {
    ...origin,
    'access-control-allow-methods': cors.allowMethods.join(','),
    'access-control-allow-headers': cors.allowHeaders.join(','),
    'access-control-max-age': String(cors.maxAge ?? 0),
  };
}

/** The gateway's CORS headers replace any that the function sent. It adds no `Vary`. */
export function withCors(cors: Cors, origin: string | undefined, functionHeaders: ResponseHeaders): ResponseHeaders {
  const nonCorsHeaders = Object.fromEntries(
    Object.entries(functionHeaders).filter(([name]) => !name.startsWith('access-control-')),
  );
  const originHeaders = buildOriginHeaders(cors, origin);
  return originHeaders
    ? { ...nonCorsHeaders, ...originHeaders, 'access-control-expose-headers': cors.exposeHeaders.join(',') }
    : nonCorsHeaders;
}
