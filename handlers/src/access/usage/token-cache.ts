import type { Plan } from '@todo-stack/shared-types';
import { countIssuedTokens } from './meter.ts';
import { getQuotaPeriod } from './periods.ts';

/** Cached tokens expire after this time, so that a meter write detects a revoked key within two seconds. */
const TOKEN_TTL_MS = 1000;

/** Tokens and quota prefetched from a client's meter, which an instance can consume without a table call. */
export class TokenCache {
  readonly #plan: Plan;
  /** The token numbers greater than `from` and up to `to`, which expire at `until`. */
  #tokens = { from: 0, to: 0, until: 0 };
  #quota = { requests: 0, until: 0 };

  constructor(plan: Plan) {
    this.#plan = plan;
  }

  /**
   * A cached token expires once the bucket has replaced it. Otherwise a client could consume the cache and a full
   * bucket at once, and exceed its burst.
   */
  countTokens(now: number): number {
    const { from, to, until } = this.#tokens;
    return now < until ? Math.max(0, to - Math.max(from, countIssuedTokens(this.#plan, now))) : 0;
  }

  /** Cached quota expires at the end of its period. */
  getQuota(now: number): number {
    return now < this.#quota.until ? this.#quota.requests : 0;
  }

  /** Consumes one token and one unit of quota. Returns false, consuming nothing, if either is missing. */
  tryConsume(now: number): boolean {
    const tokens = this.countTokens(now);
    if (tokens < 1 || this.getQuota(now) < 1) return false;
    this.#tokens.from = this.#tokens.to - tokens + 1;
    this.#quota.requests--;
    return true;
  }

  /** Caches `claimed`, less the cost of the current request. `lastToken` is the number of the last token claimed. */
  storeSurplus(claimed: { tokens: number; quota: number }, lastToken: number, now: number): void {
    this.#tokens = { from: lastToken - claimed.tokens + 1, to: lastToken, until: now + TOKEN_TTL_MS };
    const requests = Math.max(0, this.getQuota(now) + claimed.quota - 1);
    this.#quota = { requests, until: getQuotaPeriod(this.#plan.period, now).end };
  }
}
