import { ACCOUNT_HEADER, type Route, routes } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { sleep } from '../sleep.ts';
import { createNetworkError, hasCode, parseErrorResponse } from './api-error.ts';
import { buildNextPageRequest, buildRequest, type PreparedRequest, type RouteInput } from './request.ts';

/** The gateway times out after 30 seconds. An upload gets three times this. */
const TIMEOUT_MS = 35_000;
const MAX_ATTEMPTS = 3;
const MAX_RETRY_AFTER_SECONDS = 3;

/** The first items of a paged list, and whether more follow. */
export interface PartialList<Item> {
  items: Item[];
  more: boolean;
}

export interface TokenProvider {
  /** Resolves to undefined if the stack has no sign-in. */
  getAccessToken(): Promise<string | undefined>;
  renewAccessToken(): Promise<unknown>;
}

/** Binds requests to the account whose data this device holds. */
export interface AccountBinding {
  /** The profile's `createdAt`, or undefined until the device has read one. */
  getCreatedAt(): Promise<string | undefined>;
  onDeleted(): void;
}

/** Calls the routes of the route table as one user. A failed request rejects with an `ApiError`. */
export class ApiClient {
  readonly #apiUrl: string;
  readonly #tokens: TokenProvider;
  accountBinding: AccountBinding | undefined;

  constructor(apiUrl: string, tokens: TokenProvider) {
    this.#apiUrl = apiUrl;
    this.#tokens = tokens;
  }

  send<R extends Route>(route: R, input: RouteInput<R>): Promise<Response> {
    return this.#fetchWithRetries(buildRequest(this.#apiUrl, route, input));
  }

  async read<R extends Route, T>(route: R, schema: v.GenericSchema<unknown, T>, input: RouteInput<R>): Promise<T> {
    return parseBody(schema, await this.send(route, input));
  }

  /** Reads the items of all pages. */
  async list<R extends Route, T>(route: R, item: v.GenericSchema<unknown, T>, input: RouteInput<R>): Promise<T[]> {
    return (await this.listFirst(route, item, input, Number.POSITIVE_INFINITY)).items;
  }

  /** Reads whole pages until there are at least `minCount` items. */
  async listFirst<R extends Route, T>(
    route: R,
    item: v.GenericSchema<unknown, T>,
    input: RouteInput<R>,
    minCount: number,
  ): Promise<PartialList<T>> {
    let items: T[] = [];
    for await (const { response, more } of this.fetchPages(route, input)) {
      items = items.concat(await parseBody(v.array(item), response));
      if (items.length >= minCount) return { items, more };
    }
    return { items, more: false };
  }

  async *fetchPages<R extends Route>(
    route: R,
    input: RouteInput<R>,
  ): AsyncGenerator<{ response: Response; more: boolean }> {
    let request: PreparedRequest | undefined = buildRequest(this.#apiUrl, route, input);
    while (request) {
      const response = await this.#fetchWithRetries(request);
      request = buildNextPageRequest(request, response);
      yield { response, more: request !== undefined };
    }
  }

  /** Whether the API answers a request that needs no credential. */
  async isReachable(): Promise<boolean> {
    const { url } = buildRequest(this.#apiUrl, routes.health, {});
    const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(() => Response.error());
    return response.ok;
  }

  /** Retries only a request that the API refused before acting on it, which is safe for any method. */
  async #fetchWithRetries(request: PreparedRequest): Promise<Response> {
    for (let attempt = 1; ; attempt++) {
      const response = await this.#fetchOnce(request);
      if (response.ok) return response;
      const error = await parseErrorResponse(response);
      const retryAfter = Number(response.headers.get('Retry-After') ?? 1);
      if (hasCode(error, 'account_deleted')) this.accountBinding?.onDeleted();
      if (attempt === MAX_ATTEMPTS) throw error;
      if (hasCode(error, 'credential_expired')) await this.#tokens.renewAccessToken();
      else if (hasCode(error, 'rate_limited') && retryAfter <= MAX_RETRY_AFTER_SECONDS) await sleep(retryAfter * 1000);
      else throw error;
    }
  }

  async #fetchOnce({ url, method, body, ...request }: PreparedRequest): Promise<Response> {
    const headers = new Headers(request.headers);
    const createdAt = await this.accountBinding?.getCreatedAt();
    if (createdAt) headers.set(ACCOUNT_HEADER, createdAt);
    const token = await this.#tokens.getAccessToken();
    if (token) headers.set('Authorization', `Bearer ${token}`);
    const signal = AbortSignal.timeout(body instanceof Blob ? 3 * TIMEOUT_MS : TIMEOUT_MS);
    // No response is cached anyway, and `cache: 'no-store'` would make the browser repeat each CORS preflight.
    return fetch(url, { method, headers, body, signal }).catch(() => Response.error());
  }
}

async function parseBody<T>(schema: v.GenericSchema<unknown, T>, response: Response): Promise<T> {
  const body: unknown = await response.json().catch(() => Promise.reject(createNetworkError()));
  return v.parse(schema, body);
}
