import * as v from 'valibot';

// The SDK's errors and the signed client's have the same shape, so both are read here.

const AwsErrorShape = v.object({
  name: v.string(),
  code: v.fallback(v.string(), ''),
  syscall: v.fallback(v.string(), ''),
  $metadata: v.fallback(
    v.object({ httpStatusCode: v.optional(v.number()), clockSkewCorrected: v.optional(v.boolean()) }),
    {},
  ),
});

const THROTTLED = /Throttl|ThroughputExceeded|LimitExceeded|TooManyRequests|SlowDown/;
const CLOCK_SKEW = /InvalidSignature|SignatureDoesNotMatch|RequestExpired|RequestInTheFuture|RequestTimeTooSkewed/;
const TIMED_OUT = /Timeout|Abort/;
const BROKEN_CONNECTION = /^(ECONN|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH)/;

export const BAD_CHECKSUM = 'BadChecksum';

/**
 * The class of a failed call, which determines whether it may be retried.
 *
 * - `not done`: the request was throttled or never arrived, and may succeed later.
 * - `failed`: the service returned a 5xx, before or after applying the request.
 * - `unanswered`: the request was sent, and no complete response arrived.
 * - `refused`: the request is invalid or forbidden, and a retry would fail too. This includes bugs in this code.
 */
export type FailureKind = 'not done' | 'failed' | 'unanswered' | 'refused';

export function classifyFailure(error: unknown): FailureKind {
  // For a host with several addresses, Node reports the connection errors as one AggregateError.
  if (error instanceof AggregateError) return classifyFailure(error.errors[0]);
  const { success, output } = v.safeParse(AwsErrorShape, error);
  if (!success) return 'refused';
  const { name, code, syscall, $metadata } = output;
  const { httpStatusCode: status = 0, clockSkewCorrected } = $metadata;
  if (syscall === 'connect' || syscall === 'getaddrinfo') return 'not done';
  if (status === 429 || THROTTLED.test(name) || (clockSkewCorrected && CLOCK_SKEW.test(name))) return 'not done';
  if (status >= 500) return 'failed';
  return name === BAD_CHECKSUM || TIMED_OUT.test(name) || BROKEN_CONNECTION.test(code) ? 'unanswered' : 'refused';
}

/** Whether the service was throttling, failing or unreachable, so that the same call may succeed later. */
export function isTransient(error: unknown): boolean {
  return classifyFailure(error) !== 'refused';
}

/** Whether the call may have taken effect despite `error`. */
export function isOutcomeUnknown(error: unknown): boolean {
  return ['failed', 'unanswered'].includes(classifyFailure(error));
}
