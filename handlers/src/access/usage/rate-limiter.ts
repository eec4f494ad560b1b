import type { Plan } from '@todo-stack/shared-types';
import type { Meter } from '../../platform/items/accounts.ts';
import type { Update } from '../../platform/table/table.ts';
import {
  buildClaimUpdate,
  countAvailableTokens,
  getRefillTime,
  getUsedQuota,
  type MeterClaim,
  type MeterReading,
  readMeter,
} from './meter.ts';
import { getQuotaPeriod } from './periods.ts';
import { TokenCache } from './token-cache.ts';

/** A client is busy after `requests` consecutive requests to one instance, at most `gapMs` apart. */
const BUSY_THRESHOLD = { requests: 8, gapMs: 100 };
/** For a busy client, an instance prefetches the tokens issued in `ms`, and quota for `requests` requests. */
const PREFETCH = { ms: 250, requests: 25 };
/** Prefetching leaves this share of the burst, so that it never throttles a client that is within its rate. */
const BURST_HEADROOM = 1 / 4;
/** Cached quota is lost when its instance ends, so at most this share of the remaining quota is prefetched. */
const MAX_PREFETCH_QUOTA_SHARE = 1 / 20;
/** A client counts as overloading for this long after it was last blocked. */
const OVERLOAD_WINDOW_MS = 1000;
/** A stale reading can fail one write, and a new period another. Only a client at its limit fails more. */
const MAX_ATTEMPTS = { prefetch: 2, total: 5 };

/** Reads and writes the item that holds a client's meter. */
export interface MeterStore<T extends Meter = Meter> {
  read(): Promise<T | undefined>;
  /** Returns the updated item, or undefined if the condition failed. */
  write(update: Update<T>): Promise<T | undefined>;
}

export interface RateLimitError {
  exceeded: 'burst' | 'quota';
  /** The earliest time at which a retry will be admitted. */
  retryAt: number;
}

/** Enforces one client's rate and quota in one instance. Each request costs one write, unless the client is busy. */
export class RateLimiter {
  readonly plan: Plan;
  readonly tokenCache: TokenCache;
  readonly #clock: () => number;
  #reading: MeterReading;
  #streak = { requests: 0, lastAt: 0 };
  #blockedUntil = 0;

  constructor(plan: Plan, item: Meter | undefined, clock: () => number = Date.now) {
    this.plan = plan;
    this.tokenCache = new TokenCache(plan);
    this.#reading = readMeter(item, plan);
    this.#clock = clock;
  }

  /** Counts a request and returns undefined, or returns the exceeded limit. A certain rejection costs no table call. */
  async admit(meter: MeterStore, { pastQuota = false, units = 1 } = {}): Promise<RateLimitError | undefined> {
    if (units > 1) return this.#admitWeighted(meter, units);
    const arrivedAt = this.#clock();
    const { requests, lastAt } = this.#streak;
    this.#streak = { requests: arrivedAt - lastAt <= BUSY_THRESHOLD.gapMs ? requests + 1 : 1, lastAt: arrivedAt };
    const isBusy = this.#streak.requests >= BUSY_THRESHOLD.requests;
    if (this.tokenCache.tryConsume(arrivedAt)) return undefined;

    for (let attempt = 0; attempt < MAX_ATTEMPTS.total; attempt++) {
      const now = this.#clock();
      if (!pastQuota && this.getRemaining(now).quota === 0)
        return { exceeded: 'quota', retryAt: getQuotaPeriod(this.plan.period, now).end };
      if (now >= this.#blockedUntil && countAvailableTokens(this.#reading, this.plan, now) < 1)
        this.#blockUntilRefill(isBusy);
      if (now < this.#blockedUntil) return { exceeded: 'burst', retryAt: this.#blockedUntil };

      const claim =
        (isBusy && attempt < MAX_ATTEMPTS.prefetch && this.#buildPrefetchClaim(now)) || this.#buildSingleClaim(now);
      const updatedItem = await meter.write(buildClaimUpdate(claim, this.#reading, this.plan, arrivedAt, now));
      this.#reading = readMeter(updatedItem ?? (await meter.read()), this.plan);
      if (!updatedItem) continue;
      this.tokenCache.storeSurplus(claim, this.#reading.taken, now);
      return undefined;
    }
    return { exceeded: 'burst', retryAt: this.#clock() + OVERLOAD_WINDOW_MS };
  }

  /**
   * Charges `units` atomically, bypassing the token cache. If `units` exceeds the burst, the request is admitted on a
   * full bucket and leaves a negative balance.
   */
  async #admitWeighted(meter: MeterStore, units: number): Promise<RateLimitError | undefined> {
    const { plan } = this;
    const arrivedAt = this.#clock();
    const requiredTokens = Math.min(units, plan.burst);
    const claim = { tokens: units, spare: requiredTokens - units, quota: units };
    for (let attempt = 0; attempt < MAX_ATTEMPTS.total; attempt++) {
      const now = this.#clock();
      if (this.#getUnclaimedQuota(now) < units)
        return { exceeded: 'quota', retryAt: getQuotaPeriod(plan.period, now).end };
      if (countAvailableTokens(this.#reading, plan, now) < requiredTokens)
        return { exceeded: 'burst', retryAt: getRefillTime(this.#reading, plan, requiredTokens) };
      const updatedItem = await meter.write(buildClaimUpdate(claim, this.#reading, plan, arrivedAt, now));
      this.#reading = readMeter(updatedItem ?? (await meter.read()), plan);
      if (updatedItem) return undefined;
    }
    return { exceeded: 'burst', retryAt: this.#clock() + OVERLOAD_WINDOW_MS };
  }

  /** Returns the remaining burst and quota as of the last reading, and the time at which the bucket is full again. */
  getRemaining(now: number): { burst: number; quota: number; refilledAt: number } {
    const { plan } = this;
    const tokens = Math.max(0, countAvailableTokens(this.#reading, plan, now)) + this.tokenCache.countTokens(now);
    return {
      burst: Math.min(plan.burst, Math.floor(tokens)),
      quota: this.#getUnclaimedQuota(now) + this.tokenCache.getQuota(now),
      refilledAt: now + ((plan.burst - countAvailableTokens(this.#reading, plan, now)) / plan.rate) * 1000,
    };
  }

  get #prefetchTokenCount(): number {
    return Math.floor((this.plan.rate * PREFETCH.ms) / 1000);
  }

  #getUnclaimedQuota(now: number): number {
    return Math.max(0, this.plan.quota - getUsedQuota(this.#reading, this.plan, now));
  }

  /** A busy client is blocked until there are enough tokens to prefetch. Otherwise each token would cost a write. */
  #blockUntilRefill(isBusy: boolean): void {
    const tokens = isBusy ? Math.max(1, Math.min(this.#prefetchTokenCount, this.plan.burst / 2)) : 1;
    this.#blockedUntil = getRefillTime(this.#reading, this.plan, tokens);
  }

  #buildSingleClaim(now: number): MeterClaim {
    return {
      tokens: 1,
      spare: 0,
      quota: this.tokenCache.getQuota(now) > 0 ? 0 : Math.min(1, this.#getUnclaimedQuota(now)),
    };
  }

  /** Returns undefined if too few tokens or too little quota remain to prefetch. */
  #buildPrefetchClaim(now: number): MeterClaim | undefined {
    const spare = now < this.#blockedUntil + OVERLOAD_WINDOW_MS ? 0 : this.plan.burst * BURST_HEADROOM;
    const tokens = Math.min(
      this.#prefetchTokenCount,
      Math.floor(countAvailableTokens(this.#reading, this.plan, now) - spare),
    );
    const cachedQuota = this.tokenCache.getQuota(now);
    const quota = Math.min(
      PREFETCH.requests - cachedQuota,
      Math.floor(this.#getUnclaimedQuota(now) * MAX_PREFETCH_QUOTA_SHARE),
    );
    return tokens > 1 && cachedQuota + quota > 1 ? { tokens, spare, quota } : undefined;
  }
}
