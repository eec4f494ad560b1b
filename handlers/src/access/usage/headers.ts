import { ApiError } from '../../platform/api-error.ts';
import { getQuotaPeriod } from './periods.ts';
import type { RateLimitError, RateLimiter } from './rate-limiter.ts';

function getSecondsUntil(time: number, now: number): number {
  return Math.max(0, Math.ceil((time - now) / 1000));
}

/** `RateLimit` and `RateLimit-Policy`, in the form of the IETF draft. */
export function buildRateLimitHeaders(rateLimiter: RateLimiter, now: number): Record<string, string> {
  const { plan } = rateLimiter;
  const { start, end } = getQuotaPeriod(plan.period, now);
  const remaining = rateLimiter.getRemaining(now);
  return {
    'ratelimit-policy': `"burst";q=${plan.burst};w=${Math.ceil(plan.burst / plan.rate)}, "quota";q=${plan.quota};w=${getSecondsUntil(end, start)}`,
    ratelimit: `"burst";r=${remaining.burst};t=${getSecondsUntil(remaining.refilledAt, now)}, "quota";r=${remaining.quota};t=${getSecondsUntil(end, now)}`,
  };
}

export function createTooManyRequestsError(
  { exceeded, retryAt }: RateLimitError,
  { plan }: RateLimiter,
  now: number,
): ApiError {
  const seconds = Math.max(1, getSecondsUntil(retryAt, now));
  // Only the exceeded policy is named, since Retry-After should not fall before any `t`.
  const headers = { 'retry-after': String(seconds), ratelimit: `"${exceeded}";r=0;t=${seconds}` };
  return exceeded === 'quota'
    ? new ApiError('quota_exceeded', `Your plan allows ${plan.quota} requests a ${plan.period}.`, { headers })
    : new ApiError('rate_limited', `Your plan allows ${plan.rate} requests a second, and ${plan.burst} at once.`, {
        headers,
      });
}
