import type { Route } from '@todo-stack/shared-types';
import type * as v from 'valibot';

type ParamNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | ParamNames<Rest> : never;

type Params<R extends Route> = [ParamNames<R['path']>] extends [never]
  ? { params?: never }
  : { params: Record<ParamNames<R['path']>, string> };

type Query<R> = R extends { query: infer Schema extends v.GenericSchema }
  ? { query?: v.InferInput<Schema> }
  : { query?: never };

type Body<R> = R extends { body: infer Schema extends v.GenericSchema }
  ? { body: v.InferInput<Schema> }
  : R extends { uploadBytes: number }
    ? { body: Blob }
    : { body?: never };

type HeaderParams<R> = R extends
  | { conditions: readonly (infer Name extends string)[] }
  | { requestHeaders: readonly (infer Name extends string)[] }
  ? { headers?: Partial<Record<Name, string>> }
  : { headers?: never };

type ListParam<R extends Route> = R['role'] extends 'none' ? { list?: never } : unknown;

interface RequestParts {
  /** The id of the shared list that the request addresses. */
  list?: string;
  params?: Record<string, string>;
  query?: Record<string, string | undefined>;
  headers?: Record<string, string | undefined>;
  body?: unknown;
}

/** Exactly what the route table says that route `R` takes. */
export type RouteInput<R extends Route> = RequestParts &
  Params<R> &
  Query<R> &
  Body<R> &
  HeaderParams<R> &
  ListParam<R>;

/** A request without credentials. Unlike a `Request`, it can be sent more than once. */
export interface PreparedRequest {
  url: URL;
  method: string;
  headers: [string, string][];
  body: Blob | string | undefined;
}

export function buildRequest(
  apiUrl: string,
  { method, path }: Route,
  { list, params, query, headers, body }: RequestParts,
): PreparedRequest {
  const url = new URL(
    apiUrl + path.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(params?.[name] ?? '')),
  );
  url.search = new URLSearchParams(toNonEmptyEntries({ ...query, list })).toString();
  if (body === undefined) return { url, method, headers: toNonEmptyEntries(headers), body };
  // A file is sent as bytes: under a text type the gateway would decode it as UTF-8, which it may not be.
  const contentType = body instanceof Blob ? 'application/octet-stream' : 'application/json';
  return {
    url,
    method,
    headers: toNonEmptyEntries({ ...headers, 'Content-Type': contentType }),
    body: body instanceof Blob ? body : JSON.stringify(body),
  };
}

/** Uses only the query of the response's `next` link, so the access token is never sent to another host. */
export function buildNextPageRequest(request: PreparedRequest, response: Response): PreparedRequest | undefined {
  const link = /<([^>]+)>;\s*rel="?next"?/.exec(response.headers.get('Link') ?? '')?.[1];
  return link ? { ...request, url: new URL(new URL(link).search, request.url) } : undefined;
}

function toNonEmptyEntries(values: Record<string, string | undefined> = {}): [string, string][] {
  return Object.entries(values).flatMap(([name, value]): [string, string][] => (value ? [[name, value]] : []));
}
