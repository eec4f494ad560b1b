import {
  type DescribedRoute,
  getListIdSource,
  PROBLEMS,
  Problem,
  type ProblemCode,
  RESPONSE_HEADERS,
  type RouteResponse,
} from '@todo-stack/shared-types';
import type { JsonSchema } from '@valibot/to-json-schema';
import type * as v from 'valibot';
import { toEmbeddedSchema } from './json-schema.ts';

export const STRING_SCHEMA: JsonSchema = { type: 'string' };

export type Content = Record<string, { schema: JsonSchema }>;

export interface Parameter {
  name: string;
  in: 'path' | 'query' | 'header';
  required?: boolean;
  schema: JsonSchema;
}

interface Response {
  description: string;
  headers?: Record<string, { description: string; schema: JsonSchema }>;
  content?: Content;
}

export interface Operation {
  operationId: string;
  summary: string;
  description: string;
  tags: string[];
  security: Record<string, string[]>[];
  parameters: Parameter[];
  requestBody?: { required: true; content: Content };
  responses: Record<string, Response>;
}

export type Paths = Record<string, Record<string, Operation>>;

const LIST_PARAMETER: Parameter = {
  name: 'list',
  in: 'query',
  schema: {
    ...STRING_SCHEMA,
    description: "A shared list's id. By default the personal list, or the one that a key is for.",
  },
};
const ALL_LISTS_PARAMETER: Parameter = {
  ...LIST_PARAMETER,
  schema: {
    ...STRING_SCHEMA,
    description: "A shared list's id, or `*` for all that the credential can read. By default as for `/todos`.",
  },
};
const METERED_HEADERS = ['RateLimit', 'RateLimit-Policy', 'X-Ignored'] as const;
const RETRIED_STATUSES = ['429', '503'];
const GATEWAY_STATUSES = ['401', '403', '413', '429', '500', '503'];
const CALLER_PROBLEMS: ProblemCode[] = [
  'unauthenticated',
  'credential_expired',
  'key_revoked',
  'account_deleted',
  'missing_scope',
  'account_disabled',
  'rate_limited',
  'quota_exceeded',
];

/** Builds the OpenAPI `paths` object from `routes`, which is keyed by operation id. */
export function buildOpenApiPaths(routes: Record<string, DescribedRoute>): Paths {
  const paths: Paths = {};
  for (const [name, route] of Object.entries(routes)) {
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: buildOperation(name, route) };
  }
  return paths;
}

function buildOperation(operationId: string, route: DescribedRoute): Operation {
  const { scope, role } = route;
  const schemes = scope === 'public' ? [] : scope === 'feeds:read' ? ['feedKey'] : ['bearer', 'basic'];
  const content: Content | undefined = route.body
    ? { 'application/json': { schema: toEmbeddedSchema(route.body) } }
    : route.uploadBytes
      ? { 'application/octet-stream': { schema: {} } }
      : undefined;
  const allListsKeyNote = route.forAllListsKey
    ? ' A key for all lists, with todos:read or todos:write, may read it too.'
    : '';
  const responseEntries = Object.entries(route.answers).map(([status, response]) => [
    status,
    buildResponse(response, route),
  ]);
  return {
    operationId,
    summary: route.summary,
    description:
      scope === 'public'
        ? 'Needs no credential.'
        : `Needs the scope ${scope}${role === 'none' ? '' : `, and in a shared list the role ${role}`}.${allListsKeyNote}`,
    tags: [scope === 'public' ? 'reference' : (route.path.split('/')[1] ?? '')],
    security: schemes.map((scheme) => ({ [scheme]: [scope] })),
    parameters: buildParameters(route),
    requestBody: content && { required: true, content },
    responses: { ...Object.fromEntries(responseEntries), ...buildErrorResponses(route) },
  };
}

function buildParameters(route: DescribedRoute): Parameter[] {
  const { path, query, conditions = [] } = route;
  return [
    ...[...path.matchAll(/\{(\w+)\}/g)].map(
      ([, name = '']): Parameter => ({ name, in: 'path', required: true, schema: STRING_SCHEMA }),
    ),
    ...(getListIdSource(route) === 'query' ? [route.acceptsAllLists ? ALL_LISTS_PARAMETER : LIST_PARAMETER] : []),
    ...Object.entries(query?.entries ?? {}).map(
      ([name, schema]): Parameter => ({
        name,
        in: 'query',
        required: !('default' in schema),
        schema: toParameterSchema(schema),
      }),
    ),
    ...[...conditions, ...(route.requestHeaders ?? [])].map(
      (name): Parameter => ({ name, in: 'header', schema: STRING_SCHEMA }),
    ),
  ];
}

/** Query values are strings, but numeric and boolean parameters are documented with their parsed types for clients. */
function toParameterSchema(schema: v.GenericSchema): JsonSchema {
  const outputSchema = toEmbeddedSchema(schema, 'output');
  return ['number', 'integer', 'boolean'].includes(String(outputSchema.type)) ? outputSchema : toEmbeddedSchema(schema);
}

function buildResponse(
  { description, schema, media = [], headers = [] }: RouteResponse,
  route: DescribedRoute,
): Response {
  const content: Content = Object.fromEntries(media.map((type) => [type, { schema: STRING_SCHEMA }]));
  if (schema) content['application/json'] = { schema: toEmbeddedSchema(schema) };
  const names = route.scope === 'public' ? headers : [...headers, ...METERED_HEADERS];
  return {
    description,
    headers: buildResponseHeaders(names),
    content: schema || media.length > 0 ? content : undefined,
  };
}

function buildResponseHeaders(names: readonly (keyof typeof RESPONSE_HEADERS)[]): Response['headers'] {
  return Object.fromEntries(
    names.map((name) => [name, { description: RESPONSE_HEADERS[name], schema: STRING_SCHEMA }]),
  );
}

function buildErrorResponses(route: DescribedRoute): Record<string, Response> {
  const codes = new Set<ProblemCode>([...(route.problems ?? []), 'internal_error', 'unavailable']);
  const addCodesIf = (condition: unknown, ...addedCodes: ProblemCode[]): void => {
    if (condition) for (const code of addedCodes) codes.add(code);
  };
  addCodesIf(route.scope !== 'public', ...CALLER_PROBLEMS);
  addCodesIf(route.role !== 'none', 'not_found');
  addCodesIf(route.role === 'editor' || route.role === 'owner', 'missing_role');
  addCodesIf(route.query ?? route.body, 'validation_failed');
  addCodesIf(route.method !== 'GET' && getListIdSource(route) === 'query', 'validation_failed');
  addCodesIf(route.query?.entries.cursor, 'invalid_cursor');
  addCodesIf(route.body, 'malformed_body');
  addCodesIf(route.body ?? route.uploadBytes, 'too_large');
  addCodesIf(route.conditions, 'precondition_failed');
  addCodesIf(route.method !== 'GET' && route.method !== 'DELETE', 'account_deleting');

  const problem = { schema: toEmbeddedSchema(Problem) };
  const byStatus = Object.groupBy(codes, (code) => String(PROBLEMS[code][0]));
  const responses: Record<string, Response> = {};
  for (const [status, group = []] of Object.entries<ProblemCode[] | undefined>({ 429: [], ...byStatus })) {
    const content: Content = group.length > 0 ? { 'application/problem+json': problem } : {};
    if (GATEWAY_STATUSES.includes(status))
      content['application/json'] = { schema: { $ref: '#/components/schemas/GatewayError' } };
    const routeSchema = route.answers[Number(status)]?.schema;
    if (routeSchema) content['application/json'] = { schema: toEmbeddedSchema(routeSchema) };
    const isRetried = RETRIED_STATUSES.includes(status) || group.includes('account_deleting');
    const headers = buildResponseHeaders(isRetried ? ['X-Request-Id', 'Retry-After'] : ['X-Request-Id']);
    responses[status] = { description: group.join(', ') || "The stage's throttle.", headers, content };
  }
  return responses;
}
