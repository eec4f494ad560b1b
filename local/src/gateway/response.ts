import { validateHeaderName, validateHeaderValue } from 'node:http';
import * as v from 'valibot';
import { GatewayError } from './gateway-error.ts';

const Status = v.pipe(v.union([v.number(), v.string()]), v.toNumber(), v.integer(), v.minValue(200), v.maxValue(599));
const HeaderValue = v.pipe(v.union([v.string(), v.number(), v.boolean()]), v.toString());

const ProxyResult = v.object({
  statusCode: Status,
  headers: v.nullish(v.record(v.string(), HeaderValue), {}),
  cookies: v.nullish(v.array(v.string()), []),
  body: v.nullish(v.string(), ''),
  isBase64Encoded: v.nullish(v.boolean()),
});

export type ResponseHeaders = Record<string, string | string[]>;

export interface GatewayResponse {
  status: number;
  headers: ResponseHeaders;
  body: Buffer;
}

/** Parses a function's JSON `result` as a response in payload format 2.0. */
export function parseFunctionResponse(result: string): GatewayResponse {
  const value = JSON.parse(result);
  // A result without `statusCode` is itself the response body.
  if (value?.statusCode === undefined) {
    const body = Buffer.from(typeof value === 'string' ? value : result);
    return { status: 200, headers: { 'content-type': 'application/json' }, body };
  }
  try {
    const { statusCode, headers, cookies, body, isBase64Encoded } = v.parse(ProxyResult, value);
    return {
      status: statusCode,
      headers: buildResponseHeaders(headers, cookies),
      body: Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8'),
    };
  } catch {
    throw new GatewayError(500, "The function's result is not a valid response");
  }
}

function buildResponseHeaders(functionHeaders: Record<string, string>, cookies: string[]): ResponseHeaders {
  const lowercaseHeaders = Object.fromEntries(
    Object.entries(functionHeaders).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const headers = {
    'content-type': 'text/plain; charset=utf-8',
    ...lowercaseHeaders,
    'set-cookie': [lowercaseHeaders['set-cookie'] ?? [], cookies].flat(),
  };
  for (const [name, values] of Object.entries(headers)) {
    validateHeaderName(name);
    for (const value of [values].flat()) validateHeaderValue(name, value);
  }
  return headers;
}
