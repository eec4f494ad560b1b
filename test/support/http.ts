import { request } from 'node:http';
import { request as secureRequest } from 'node:https';
import { gunzipSync } from 'node:zlib';

/** Sends a request with exactly `headers`: `fetch` would add its own, and hide the content encoding. */
export function sendHttpRequest(
  url,
  { method = 'GET', headers = {}, body = undefined } = {},
): Promise<HttpTestResponse> {
  return new Promise((resolve, reject) => {
    (url.startsWith('https:') ? secureRequest : request)(
      url,
      { method, headers, timeout: 40_000 },
      async (response) => {
        try {
          const raw = Buffer.concat(await response.toArray());
          const bytes = response.headers['content-encoding'] === 'gzip' ? gunzipSync(raw) : raw;
          const text = bytes.toString();
          const json = /json/.test(response.headers['content-type'] ?? '') ? JSON.parse(text) : undefined;
          resolve({ status: response.statusCode, headers: response.headers, bytes, text, body: json });
        } catch (error) {
          reject(error);
        }
      },
    )
      .on('timeout', () => reject(new Error(`No response from ${method} ${url}`)))
      .on('error', reject)
      .end(body);
  });
}

export interface HttpTestResponse {
  status: number;
  headers: Record<string, string>;
  bytes: Buffer;
  text: string;
  body: ReturnType<typeof JSON.parse>;
}

export function getNextLink(response: HttpTestResponse): string | undefined {
  return /^<(.*)>; rel="next"$/.exec(response.headers.link ?? '')?.[1];
}

/**
 * Creates an API client. String and byte bodies are sent unchanged, and others as JSON. `onResponse` is called for
 * every response.
 */
export function createCaller(apiUrl: string, credentials = {}, onResponse = async (_method, _url, _response) => {}) {
  async function call(method, path, body = undefined, headers = {}) {
    const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const url = path.startsWith('http') ? path : apiUrl + path;
    const response = await sendHttpRequest(url, {
      method,
      headers: { ...(!isRaw && { 'content-type': 'application/json' }), ...credentials, ...headers },
      body: isRaw ? body : JSON.stringify(body),
    });
    await onResponse(method, url, response);
    return response;
  }

  /** Returns the response body. Throws if the status is 300 or above. */
  async function ok(method, path, body = undefined) {
    const response = await call(method, path, body);
    if (response.status >= 300) throw new Error(`${method} ${path} returned ${response.status}: ${response.text}`);
    return response.body;
  }

  return {
    credentials,
    call,
    ok,
    get: (path, headers = {}) => call('GET', path, undefined, headers),
    post: (path, body = undefined, headers = {}) => call('POST', path, body, headers),
    patch: (path, body, headers = {}) => call('PATCH', path, body, headers),
    delete: (path, headers = {}) => call('DELETE', path, undefined, headers),
    save: (id, fields = {}) => ok('POST', '/todos', { id, description: `Todo ${id}`, priority: 'normal', ...fields }),
    /** Returns the items of all pages, following the `Link` header. */
    async all(path) {
      const items = [];
      for (let nextUrl = path; nextUrl;) {
        const response = await call('GET', nextUrl);
        if (response.status !== 200) throw new Error(`GET ${nextUrl} returned ${response.status}: ${response.text}`);
        items.push(...response.body);
        nextUrl = getNextLink(response);
      }
      return items;
    },
  };
}

export function toBearerHeaders(token: string) {
  return { authorization: `Bearer ${token}` };
}
