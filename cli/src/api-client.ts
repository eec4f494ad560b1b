import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { getErrorCode, UserError } from '../../local/src/lib/errors.ts';
import { sanitizeForTerminal } from '../../local/src/lib/terminal-text.ts';

const TIMEOUT_MS = 35_000;
const MAX_RETRY_AFTER_SECONDS = 10;

/** Messages by status for API Gateway's own error responses, whose bodies give no cause. */
const GATEWAY_ERROR_MESSAGES: Record<number, string> = {
  401: 'No token was sent. Pass --token, or set TODO_STACK_TOKEN.',
  403: 'The token has expired, or is not for this stack.',
  404: "There is no such route. Is the URL the stack's apiUrl, with its /v1?",
};

export interface ApiResponse {
  status: number;
  headers: Headers;
  body: unknown;
}

export type ApiClient = (
  method: string,
  path: string,
  request?: { body?: string | Uint8Array<ArrayBuffer>; headers?: Record<string, string> },
) => Promise<ApiResponse>;

/** Creates a client for the API at `url`. It retries a 429 or 503 whose `Retry-After` is short. */
export function createApiClient(url: string, token: string | undefined): ApiClient {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new UserError('The URL must be like https://api.example.com/v1.');
  if (token && !/^[\x21-\x7e]+$/.test(token))
    throw new UserError('The token has spaces or other characters that no token has.');
  const baseUrl = url.replace(/\/+$/, '');
  const authHeaders: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};

  return async (method, path, { body, headers } = {}) => {
    for (let attempt = 1; ; attempt++) {
      const init = { method, body, headers: { ...authHeaders, ...headers }, signal: AbortSignal.timeout(TIMEOUT_MS) };
      const response = await fetch(baseUrl + path, { ...init, redirect: 'manual' }).catch((error: Error) => {
        throw new UserError(`Cannot reach ${baseUrl} (${getErrorCode(error.cause) ?? error.name}).`);
      });
      const text = await response.text();
      const retryAfterSeconds = Number(response.headers.get('retry-after') ?? 1);
      if ([429, 503].includes(response.status) && attempt < 5 && retryAfterSeconds <= MAX_RETRY_AFTER_SECONDS) {
        await sleep(retryAfterSeconds * 1000);
        continue;
      }
      const json = v.safeParse(v.pipe(v.string(), v.parseJson()), text);
      return { status: response.status, headers: response.headers, body: json.success ? json.output : text };
    }
  };
}

/**
 * Returns the body if the response has `expectedStatus` and matches `schema`. Otherwise throws a `UserError` with the
 * server's message.
 */
export function parseApiResponse<S extends v.GenericSchema>(
  { status, body }: ApiResponse,
  expectedStatus: number,
  schema: S,
): v.InferOutput<S> {
  if (status !== expectedStatus) {
    const { detail, message } = Object(body);
    const cause = detail ?? GATEWAY_ERROR_MESSAGES[status] ?? message ?? `${expectedStatus} was expected`;
    throw new UserError(sanitizeForTerminal(`The API answered ${status}: ${cause}`));
  }
  const result = v.safeParse(schema, body);
  if (!result.success)
    throw new UserError(
      sanitizeForTerminal(`The API's answer is not as the contract says: ${result.issues[0].message}`),
    );
  return result.output;
}

/** Returns the items of all pages of the listing at `path`. */
export async function fetchAllPages<Item>(
  api: ApiClient,
  path: string,
  query: Record<string, string>,
  itemSchema: v.GenericSchema<unknown, Item>,
): Promise<Item[]> {
  const pages: Item[][] = [];
  for (let cursor: string | undefined = ''; cursor !== undefined;) {
    const response = await api('GET', `${path}?${new URLSearchParams({ ...query, cursor })}`);
    pages.push(parseApiResponse(response, 200, v.array(itemSchema)));
    cursor = /[?&]cursor=([\w-]+)/.exec(response.headers.get('link') ?? '')?.[1];
  }
  return pages.flat();
}
