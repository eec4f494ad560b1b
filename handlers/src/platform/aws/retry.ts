import { setTimeout as sleep } from 'node:timers/promises';
import { dropIdleConnections } from './connections.ts';
import { classifyFailure } from './failures.ts';

const MAX_ATTEMPTS = 3;
const ATTEMPT_TIMEOUT_MS = 2500;
/** The longest wait before the second attempt. It doubles for the third. */
const FIRST_BACKOFF_MS = 100;

export interface RetryPolicy {
  /** Whether the call is safe to apply twice, whatever is written in between. */
  repeatable: boolean;
  /** The timeout of one attempt. */
  attemptMs?: number;
  /** When to give up, in milliseconds since the epoch. */
  deadline?: number;
}

/**
 * Calls AWS with retries. Only the caller knows whether a call may take effect twice, so the clients' own retries are
 * disabled. A call that certainly had no effect is retried, and one with an unknown outcome only if `repeatable`.
 */
export async function withRetries<Output>(
  { repeatable, attemptMs = ATTEMPT_TIMEOUT_MS, deadline = Number.POSITIVE_INFINITY }: RetryPolicy,
  call: (timeoutMs: number) => Promise<Output>,
): Promise<Output> {
  for (let attempt = 1; ; attempt++) {
    dropIdleConnections();
    try {
      return await call(Math.max(1, Math.min(attemptMs, deadline - Date.now())));
    } catch (error) {
      const failureKind = classifyFailure(error);
      // The other pooled connections are probably dead too, and must not consume the remaining attempts.
      if (failureKind === 'unanswered') dropIdleConnections(0);
      const backoff = Math.random() * FIRST_BACKOFF_MS * 2 ** (attempt - 1);
      const isRetryable = failureKind === 'not done' || (repeatable && failureKind !== 'refused');
      if (!isRetryable || attempt === MAX_ATTEMPTS || Date.now() + backoff >= deadline) throw error;
      await sleep(backoff);
    }
  }
}
