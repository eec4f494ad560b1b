import { promises as dns, type LookupAddress } from 'node:dns';
import type { LookupFunction } from 'node:net';
import { sendHttpRequest } from '../../../platform/outbound.ts';
import { parseRetryAfter } from '../deliveries/circuit-breaker.ts';
import type { DeliveryOutcome } from '../deliveries/outcome.ts';
import { isAllowlistedHost, isPublicAddress, validateWebhookUrl } from './webhook-address.ts';

const TIMEOUT_MS = 15_000;
const MAX_RESPONSE_BYTES = 16 * 1024;
const MAX_STORED_RESPONSE_LENGTH = 500;

export type Resolver = (hostname: string) => Promise<LookupAddress[]>;

/**
 * Creates a DNS lookup that fails unless all addresses are public. The socket connects to the checked addresses, which
 * prevents DNS rebinding.
 */
export function createPublicLookup(
  resolve: Resolver = (hostname) => dns.lookup(hostname, { all: true }),
): LookupFunction {
  return (hostname, options, callback) => {
    resolve(hostname).then(
      (addresses) => {
        const [first] = addresses;
        if (!first || !addresses.every(({ address }) => isPublicAddress(address))) {
          callback(Object.assign(new Error('Not a public address'), { code: 'NOT_PUBLIC' }), []);
        } else if (options.all) callback(null, addresses);
        else callback(null, first.address, first.family);
      },
      (error: Error) => callback(error, []),
    );
  };
}

export interface PostRequest {
  headers: Record<string, string>;
  body: string | Uint8Array;
  /** The HTTP statuses with which this kind of receiver ends the subscription. */
  goneStatuses: readonly number[];
  /** An HTTP status that signals throttling, in addition to the standard ones. */
  throttleStatus?: number;
}

/** Sends a POST to the user-supplied `address`, if its host is public or in `allowHosts`. */
export async function postToAddress(
  address: string,
  allowHosts: readonly string[],
  request: PostRequest,
): Promise<DeliveryOutcome> {
  // `allowHosts` may have changed since the subscription was created.
  const validationError = validateWebhookUrl(address, allowHosts);
  if (validationError) return { result: 'dropped', error: `The address ${validationError}` };
  const url = new URL(address);
  try {
    const { status, headers, body } = await sendHttpRequest(url, {
      method: 'POST',
      headers: { 'user-agent': 'todo-stack', ...request.headers },
      body: request.body,
      timeoutMs: TIMEOUT_MS,
      maxBytes: MAX_RESPONSE_BYTES,
      lookup: isAllowlistedHost(url, allowHosts) ? undefined : createPublicLookup(),
    });
    const outcome: DeliveryOutcome = request.goneStatuses.includes(status)
      ? { result: 'gone', error: `HTTP ${status}` }
      : classifyHttpStatus(status, headers['retry-after'], request.throttleStatus);
    if (outcome.result === 'sent') return outcome;
    // Truncation can split a surrogate pair, which DynamoDB cannot store.
    return {
      ...outcome,
      response: { status, body: body.toString().slice(0, MAX_STORED_RESPONSE_LENGTH).toWellFormed() },
    };
  } catch (error) {
    const code = error instanceof Error && 'code' in error ? String(error.code) : 'unknown error';
    if (code === 'NOT_PUBLIC') return { result: 'dropped', error: 'The address must be a public address' };
    return { result: 'struggling', error: code === 'ETIMEDOUT' ? 'Timed out' : `Could not connect (${code})` };
  }
}

function classifyHttpStatus(
  status: number,
  retryAfter: string | undefined,
  throttleStatus: number | undefined,
): DeliveryOutcome {
  if (status >= 200 && status < 300) return { result: 'sent' };
  const error = `HTTP ${status}`;
  const retryAfterMs = parseRetryAfter(retryAfter, Date.now());
  const isUnavailable = status >= 500 || [408, 429, throttleStatus].includes(status) || retryAfterMs !== undefined;
  return isUnavailable ? { result: 'struggling', error, retryAfterMs } : { result: 'refused', error };
}
