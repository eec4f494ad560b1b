import { DAY_MS } from '@todo-stack/shared-types';
import type { CircuitBreakerState } from '../../../platform/items/notifications.ts';
import type { DeliveryOutcome } from './outcome.ts';

export const INITIAL_BREAKER_STATE: CircuitBreakerState = { limit: 2, failures: 0, pausedUntil: 0 };

const MAX_CONCURRENCY = 16;
const FAILURES_TO_OPEN = 3;
const INITIAL_DELAY_MS = 5000;
const MAX_PAUSE_MS = 5 * 60_000;
const MAX_RETRY_DELAY_MS = 4 * 3_600_000;
/** A delivery that has been pending for this long fails. */
export const MAX_PENDING_MS = 3 * DAY_MS;

/**
 * The concurrency `limit` grows by one after a full batch with no `struggling` outcome, and halves after a batch with
 * one. After `FAILURES_TO_OPEN` consecutive failed batches, the breaker opens and pauses deliveries.
 */
export function computeNextBreakerState(
  state: CircuitBreakerState,
  outcomes: readonly DeliveryOutcome[],
  now: number,
): CircuitBreakerState {
  const unavailableOutcomes = outcomes.filter((outcome) => outcome.result === 'struggling');
  const responseCount = outcomes.filter(({ result }) => result === 'sent' || result === 'refused').length;
  if (unavailableOutcomes.length === 0) {
    if (responseCount === 0) return state;
    return {
      limit: Math.min(MAX_CONCURRENCY, state.limit + (responseCount >= state.limit ? 1 : 0)),
      failures: 0,
      pausedUntil: 0,
    };
  }
  const failures = responseCount > 0 ? 0 : state.failures + 1;
  const isOpen = failures >= FAILURES_TO_OPEN;
  const cooldownMs = isOpen ? Math.min(MAX_PAUSE_MS, INITIAL_DELAY_MS * 2 ** (failures - FAILURES_TO_OPEN)) : 0;
  const pauseMs = Math.max(cooldownMs, ...unavailableOutcomes.map(({ retryAfterMs = 0 }) => retryAfterMs));
  return { limit: isOpen ? 1 : Math.ceil(state.limit / 2), failures, pausedUntil: now + pauseMs };
}

/** Returns the delay in ms after `attempts` failures: five seconds, doubling up to four hours, with 20% jitter. */
export function getRetryDelay(attempts: number, random: number = Math.random()): number {
  return Math.round(Math.min(MAX_RETRY_DELAY_MS, INITIAL_DELAY_MS * 2 ** (attempts - 1)) * (0.8 + 0.4 * random));
}

/** Parses `Retry-After` (seconds or a date) into a delay in milliseconds, capped at one day. */
export function parseRetryAfter(header: string | undefined, now: number): number | undefined {
  if (!header) return undefined;
  const delayMs = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return Number.isNaN(delayMs) ? undefined : Math.min(DAY_MS, Math.max(0, delayMs));
}
