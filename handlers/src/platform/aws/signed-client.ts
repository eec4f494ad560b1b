import aws4 from 'aws4';
import * as v from 'valibot';
import { getProtocol, type OutboundRequest, type OutboundResponse, sendHttpRequest } from '../outbound.ts';
import { toIsoString } from '../time.ts';
import { loadZlib } from '../zlib.ts';
import { getSharedAgent } from './connections.ts';
import { BAD_CHECKSUM } from './failures.ts';
import { type AwsSettings, readAwsSettings, resolveEndpoint } from './settings.ts';

// The SDK takes longer to load than all other code of a synchronously invoked function. AWS's JSON protocol needs
// little of it: the SDK's inputs and outputs are the wire format, except for binary values, which are converted here,
// and timestamps, which stay numbers.

/** AWS rejects a signature whose time is off by five minutes. The SDK treats four minutes as clock skew. */
const CLOCK_SKEW_THRESHOLD_MS = 4 * 60_000;

export interface JsonService {
  /** The service's name in its host name and in signatures. */
  name: string;
  /** The prefix of the operation in `X-Amz-Target`. */
  target: string;
  version: '1.0' | '1.1';
}

/** Makes one attempt at a call. Its errors have the `name` and `$metadata` that the SDK's would have. */
export type SignedCall = <Output>(operation: string, input: object, timeoutMs: number) => Promise<Output>;

export function createSignedClient(service: JsonService, settings: AwsSettings = readAwsSettings()): SignedCall {
  const url = resolveEndpoint(service.name, settings);
  /** AWS's clock minus the local clock, in milliseconds. */
  let clockOffset = 0;

  function buildSignedHeaders(operation: string, body: string, offset: number): OutboundRequest['headers'] {
    const headers = {
      'content-type': `application/x-amz-json-${service.version}`,
      'x-amz-target': `${service.target}.${operation}`,
      'x-amz-date': toIsoString(Date.now() + offset).replace(/[-:]|\.\d+/g, ''),
    };
    const request = { service: service.name, region: settings.region, host: url.host, path: url.pathname };
    return aws4.sign({ ...request, method: 'POST', headers, body }, settings.credentials).headers;
  }

  return async (operation, input, timeoutMs) => {
    const body = JSON.stringify(input, encodeBinary);
    const signingOffset = clockOffset;
    const response = await sendHttpRequest(url, {
      method: 'POST',
      headers: buildSignedHeaders(operation, body, signingOffset),
      body,
      timeoutMs,
      maxBytes: Number.POSITIVE_INFINITY,
      agent: getSharedAgent(getProtocol(url)),
    });
    const serverTime = Date.parse(response.headers.date ?? '');
    if (serverTime) clockOffset = serverTime - Date.now();
    if (response.status >= 300)
      throw parseServiceError(response, Math.abs(clockOffset - signingOffset) >= CLOCK_SKEW_THRESHOLD_MS);
    verifyChecksum(response);
    const text = response.body.toString() || '{}';
    return JSON.parse(text, /"BS?":/.test(text) ? decodeBinary : undefined);
  };
}

const OptionalString = v.optional(v.string());
/** The fallback covers a load balancer's error page, which is not JSON. */
const ErrorBody = v.fallback(
  v.pipe(
    v.string(),
    v.parseJson(),
    v.object({ __type: OptionalString, code: OptionalString, message: OptionalString, Message: OptionalString }),
  ),
  {},
);

function parseServiceError({ status, headers, body }: OutboundResponse, clockSkewCorrected: boolean): Error {
  const { __type, code, message, Message } = v.parse(ErrorBody, body.toString());
  // Like com.amazonaws.dynamodb.v20120810#ThrottlingException, and in the header perhaps with a URL after a colon.
  const type = String(headers['x-amzn-errortype'] ?? code ?? __type ?? 'Unknown');
  return Object.assign(new Error(message ?? Message ?? 'UnknownError'), {
    name: type.replace(/[:,].*/, '').replace(/.*#/, ''),
    $metadata: { httpStatusCode: status, requestId: headers['x-amzn-requestid'], clockSkewCorrected },
  });
}

/** DynamoDB sends a CRC32 of each response. */
function verifyChecksum({ headers, body }: OutboundResponse): void {
  const checksum = headers['x-amz-crc32'];
  if (checksum === undefined || Number(checksum) === loadZlib().crc32(body)) return;
  throw Object.assign(new Error('The response body does not match x-amz-crc32'), { name: BAD_CHECKSUM });
}

/** Reads `this[name]`, because `value` is already the result of a Buffer's `toJSON`. */
function encodeBinary(this: Record<string, unknown>, name: string, value: unknown): unknown {
  const original = this[name];
  return original instanceof Uint8Array ? Buffer.from(original).toString('base64') : value;
}

function decodeBinary(name: string, value: unknown): unknown {
  if (name === 'B' && typeof value === 'string') return Buffer.from(value, 'base64');
  return name === 'BS' && Array.isArray(value) ? value.map((element) => decodeBinary('B', element)) : value;
}
