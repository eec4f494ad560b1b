import { type AuthContext, ID_PATTERN, MAX_BODY_BYTES, type RouteRules } from '@todo-stack/shared-types';
import type { APIGatewayProxyEventV2WithLambdaAuthorizer } from 'aws-lambda';
import * as v from 'valibot';
import { ApiError, toValidationError } from '../api-error.ts';
import type { LogFields } from '../log.ts';
import type { ListPartition } from '../table/keys.ts';
import { collectIgnoredFields } from './ignored.ts';

export type GatewayEvent = APIGatewayProxyEventV2WithLambdaAuthorizer<AuthContext>;

/** A request, and the state that accumulates while it is handled. */
export interface HttpExchange<R extends RouteRules = RouteRules> {
  route: R;
  event: GatewayEvent;
  requestId: string;
  /** The API's public URL, with its stage. */
  apiUrl: string;
  /** When the response must be ready, in milliseconds since the epoch. */
  deadline: number;
  /** Added to the response, including an error response. */
  responseHeaders: Record<string, string>;
  /** Added to the request's log line. */
  logFields: LogFields;
  /** The unknown parameters and fields of the request, which the response lists in `x-ignored`. */
  ignored: Set<string>;
}

/** Returns the path parameter `name`. An invalid id becomes `-`, which matches no item, so it never enters a key. */
export function getPathParameter<Name extends string>(
  request: { route: { path: `${string}{${NoInfer<Name>}}${string}` }; event: GatewayEvent },
  name: Name,
): string {
  const value = request.event.pathParameters?.[name] ?? '';
  return ID_PATTERN.test(value) ? value : '-';
}

/** Builds the URL of `path`, with the `list` parameter for a shared list. */
export function buildLocationUrl({ apiUrl }: HttpExchange, path: string, { listId }: ListPartition): string {
  return apiUrl + path + (listId ? `?list=${listId}` : '');
}

/** Validates the query against the route's schema. An empty parameter counts as absent. */
export function parseRequestQuery<S extends v.GenericSchema>(request: {
  route: { query: S };
  event: GatewayEvent;
}): v.InferOutput<S> {
  const parameters = Object.entries(request.event.queryStringParameters ?? {}).filter(([, value]) => value);
  return validateInput(request.route.query, Object.fromEntries(parameters));
}

/** Parses the body as JSON, regardless of Content-Type, and validates it against the route's schema. */
export function parseRequestBody<S extends v.GenericSchema>(request: {
  route: { body: S };
  event: GatewayEvent;
  ignored?: Set<string>;
}): v.InferOutput<S> {
  const json = parseJson(readBodyBytes(request.event, MAX_BODY_BYTES));
  if (typeof json !== 'object' || json === null || Array.isArray(json)) {
    throw new ApiError('body_not_object', 'The body must be a JSON object.');
  }
  const body = validateInput(request.route.body, json);
  if (request.ignored) collectIgnoredFields(request.ignored, json, body);
  return body;
}

/** Returns the body's fields without validation, or `{}` if the body is too large or malformed. */
export function parseBodyLeniently(event: GatewayEvent): Record<string, unknown> {
  try {
    return v.parse(v.record(v.string(), v.unknown()), parseJson(readBodyBytes(event, MAX_BODY_BYTES)));
  } catch {
    return {};
  }
}

export function readUploadBody(request: { route: { uploadBytes: number }; event: GatewayEvent }): Buffer {
  return readBodyBytes(request.event, request.route.uploadBytes);
}

function readBodyBytes(event: GatewayEvent, maxBytes: number): Buffer {
  const bytes = Buffer.from(event.body ?? '', event.isBase64Encoded ? 'base64' : 'utf8');
  if (bytes.length <= maxBytes) return bytes;
  const size = maxBytes % 2 ** 20 === 0 ? `${maxBytes / 2 ** 20} MiB` : `${maxBytes / 1024} KiB`;
  throw new ApiError('body_too_large', `The body is larger than ${size}.`);
}

function parseJson(bytes: Buffer): unknown {
  try {
    // The decoder drops a byte-order mark.
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    throw new ApiError('invalid_json', 'The body is not valid JSON in UTF-8.');
  }
}

function validateInput<S extends v.GenericSchema>(schema: S, input: unknown): v.InferOutput<S> {
  const result = v.safeParse(schema, input, { abortPipeEarly: true });
  if (!result.success) throw toValidationError(result.issues);
  return result.output;
}
