import * as v from 'valibot';
import type { KeyScope, Scope } from '../auth-context.ts';
import type { FunctionName } from '../environment.ts';
import type { Role } from '../lists.ts';
import type { ProblemCode } from '../problems.ts';

export const STAGE = 'v1';

export const MAX_BODY_BYTES = 256 * 1024;

/** Every response header that a browser may need to read. */
export const RESPONSE_HEADERS = {
  ETag: 'Send it as If-Match to make a write conditional.',
  Link: 'The next page, with rel="next", when there is one.',
  Location: 'The URL of what was created.',
  RateLimit: 'What is left of each policy, and the seconds until it refills.',
  'RateLimit-Policy': "The client's burst and quota.",
  'Retry-After': 'Seconds to wait before trying again.',
  'Content-Disposition': 'A file name for the download.',
  'X-Ignored': 'The query parameters and body fields that were sent and are not known, such as a misspelt one.',
  'X-Request-Id': 'The id under which the request is logged.',
} as const;

export interface RouteResponse {
  description: string;
  /** The schema of a JSON body. */
  schema?: v.GenericSchema;
  /** Media types of bodies that are not JSON. */
  media?: readonly string[];
  headers?: readonly (keyof typeof RESPONSE_HEADERS)[];
}

type MeteredFunction = Extract<FunctionName, 'api' | 'commands' | 'account' | 'people' | 'exports' | 'imports' | 'mcp'>;

/**
 * The function that serves a route, the scope that the caller must hold, and the role required in the request's list.
 * `scope` and `role` have no defaults. The role `none` means that the route concerns no list, and is not allowed with a
 * `KeyScope`.
 */
type RouteAccess =
  | { function: MeteredFunction; scope: KeyScope; role: Role }
  | { function: MeteredFunction; scope: 'account'; role: Role | 'none' }
  | { function: MeteredFunction; scope: 'admin'; role: 'none' }
  | { function: Extract<FunctionName, 'reference'>; scope: 'public'; role: 'none' };

export type Route = RouteAccess & Operation;

/** The properties of a built-in or custom route that the OpenAPI document needs. */
export type DescribedRoute = RouteRules & Omit<Operation, 'method'>;

/** The properties of a built-in or custom route that authorization and the gateway need. */
export interface RouteRules {
  method: string;
  path: string;
  scope: Scope | 'public';
  role: Role | 'none';
  pastQuota?: true;
  forAllListsKey?: true;
  isPolling?: true;
  acceptsAllLists?: true;
  acceptsDeletedList?: true;
}

interface Operation {
  method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  path: string;
  summary: string;
  query?: v.GenericSchema & { entries: v.ObjectEntries };
  /** The schema of a JSON body. */
  body?: v.GenericSchema;
  /** Set when the body is a file of at most this many bytes. */
  uploadBytes?: number;
  /** Request headers that make the route conditional. */
  conditions?: readonly ('If-Match' | 'If-None-Match')[];
  /** Other optional request headers. */
  requestHeaders?: readonly string[];
  /** Exempt from the quota, but not from the rate limit, so that users can always secure their accounts. */
  pastQuota?: true;
  /** Also allows a key for all lists with `todos:read` or `todos:write`, which needs to discover the lists. */
  forAllListsKey?: true;
  /** A POST that clients send with no user action. Like a GET, it does not recreate a deleted account. */
  isPolling?: true;
  /** Takes `list=*`, for every list that the credential can read. The handler gets the credential's default list. */
  acceptsAllLists?: true;
  /** The list's owner is also authorized while the list is in the trash. */
  acceptsDeletedList?: true;
  answers: Record<number, RouteResponse>;
  /** Errors particular to this route, besides those of authentication, validation and limits. */
  problems?: readonly ProblemCode[];
}

/** Returns API Gateway's route key. */
export function formatRouteKey(route: RouteRules): string {
  return `${route.method} ${route.path}`;
}

/** Returns where a request gives its list id: the path's `{id}`, or `?list=`, which defaults to the caller's list. */
export function getListIdSource(route: RouteRules): 'path' | 'query' | undefined {
  if (route.role === 'none') return undefined;
  return route.path.startsWith('/lists/{id}') ? 'path' : 'query';
}

export function buildListResponses(item: v.GenericSchema, description: string): Record<number, RouteResponse> {
  return { 200: { description, schema: v.array(item), headers: ['Link'] } };
}
