import type { Agent, IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import type { LookupFunction } from 'node:net';

export interface OutboundRequest {
  method?: 'GET' | 'POST';
  headers?: OutgoingHttpHeaders;
  body?: string | Uint8Array;
  /** Covers the whole request and response, so that a peer cannot hold the connection open by sending slowly. */
  timeoutMs: number;
  /** Reading stops once the body is longer than this. */
  maxBytes: number;
  lookup?: LookupFunction;
  /**
   * Without an agent there is no keep-alive: a connection that idles while Lambda is frozen is often dead afterwards.
   */
  agent?: Agent;
}

export interface OutboundResponse {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export type Protocol = 'http:' | 'https:';

export function getProtocol(url: URL): Protocol {
  return url.protocol === 'http:' ? 'http:' : 'https:';
}

/** Each module takes milliseconds to load, so only the one for `protocol` is loaded. */
export function loadTransport(protocol: Protocol): Pick<typeof import('node:http'), 'Agent' | 'request'> {
  return protocol === 'http:' ? process.getBuiltinModule('node:http') : process.getBuiltinModule('node:https');
}

/**
 * Sends one HTTP request, bounded in time and size, and follows no redirect. `fetch` is avoided because its first use
 * adds tens of milliseconds to a cold start, and because it cannot check the address that it connects to.
 */
export function sendHttpRequest(
  url: URL,
  { method = 'GET', headers, body, timeoutMs, maxBytes, lookup, agent }: OutboundRequest,
): Promise<OutboundResponse> {
  const { promise, resolve, reject } = Promise.withResolvers<OutboundResponse>();
  // Node gives each of a host's addresses but the last 250 ms to connect. A distant host needs longer, and its last
  // address is often IPv6, which Lambda cannot reach.
  const autoSelectFamilyAttemptTimeout = Math.ceil(timeoutMs / 2);
  const options = { method, headers, lookup, agent: agent ?? false, autoSelectFamilyAttemptTimeout };
  const outgoing = loadTransport(getProtocol(url)).request(url, options, (response) => {
    const chunks: Buffer[] = [];
    let byteCount = 0;
    const resolveResponse = (): void =>
      resolve({ status: response.statusCode ?? 0, headers: response.headers, body: Buffer.concat(chunks) });
    response
      .on('error', reject)
      .on('end', resolveResponse)
      .on('data', (chunk: Buffer) => {
        chunks.push(chunk);
        byteCount += chunk.length;
        if (byteCount > maxBytes) resolveResponse();
      });
  });
  outgoing.on('error', reject).end(body);
  const timer = setTimeout(
    () => reject(Object.assign(new Error(`No response within ${timeoutMs} ms`), { code: 'ETIMEDOUT' })),
    timeoutMs,
  );
  return promise.finally(() => {
    clearTimeout(timer);
    outgoing.destroy();
  });
}
