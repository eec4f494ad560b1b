import type { Plan } from '@todo-stack/shared-types';
import type { Meter } from '../../platform/items/accounts.ts';
import { and, attributeNotExists, compareAttribute, equals, or } from '../../platform/table/conditions.ts';
import type { Update } from '../../platform/table/table.ts';
import { getQuotaPeriod } from './periods.ts';

// A client's meter is three numbers, stored on the profile item for a sign-in and on the key's item for an API key.
//
// The rate limit is a token bucket that needs no refill writes. Tokens are numbered, and `rate` of them have been
// issued each second since 1970. The meter holds the number of the last token taken, which may be up to `burst` ahead
// of the number issued.

export interface MeterReading {
  /** The number of the last token taken. It only ever grows. */
  taken: number;
  /** The start of the period that `used` belongs to. */
  periodStart: number;
  /** Requests that have been counted against the quota. */
  used: number;
}

/** The tokens and quota that an instance takes from the meter in one write. */
export interface MeterClaim {
  tokens: number;
  /** Tokens that must be left in the bucket afterwards. */
  spare: number;
  quota: number;
}

export function countIssuedTokens({ rate }: Plan, time: number): number {
  return (time / 1000) * rate;
}

export function countAvailableTokens({ taken }: MeterReading, plan: Plan, now: number): number {
  return plan.burst - Math.max(0, taken - countIssuedTokens(plan, now));
}

/** Returns the first millisecond at which the bucket is certain to hold `tokens` tokens. */
export function getRefillTime({ taken }: MeterReading, plan: Plan, tokens: number): number {
  return Math.floor(((taken - plan.burst + tokens) / plan.rate) * 1000) + 1;
}

export function getUsedQuota({ periodStart, used }: MeterReading, plan: Plan, now: number): number {
  return periodStart >= getQuotaPeriod(plan.period, now).start ? used : 0;
}

/** Token numbers are not comparable between plans, so the attribute names depend on the plan's limits. */
function getMeterAttributes({ rate, burst, period }: Plan): Record<keyof MeterReading, keyof Meter> {
  return { taken: `taken_${rate}_${burst}`, periodStart: `start_${period}`, used: `used_${period}` };
}

export function readMeter(item: Meter | undefined, plan: Plan): MeterReading {
  const names = getMeterAttributes(plan);
  const readAttribute = (name: keyof MeterReading): number => item?.[names[name]] ?? 0;
  return { taken: readAttribute('taken'), periodStart: readAttribute('periodStart'), used: readAttribute('used') };
}

/**
 * Builds the conditional update that takes `claim`. The condition enforces the limits. `reading`, which may be stale,
 * only selects the form: a counter that has fallen behind is set, and any other is incremented.
 *
 * Whether the bucket is full is evaluated at `arrivedAt` on every attempt. So once another instance has written first,
 * the update is an increment, and increments fail only at the limit, never by conflicting with each other.
 */
export function buildClaimUpdate(
  claim: MeterClaim,
  reading: MeterReading,
  plan: Plan,
  arrivedAt: number,
  now: number,
): Update<Meter> {
  const { taken, periodStart, used } = getMeterAttributes(plan);
  const issuedTokens = countIssuedTokens(plan, arrivedAt);
  const maxTaken = countIssuedTokens(plan, now) + plan.burst - claim.spare - claim.tokens;
  const rateUpdate: Update<Meter> =
    reading.taken <= issuedTokens
      ? {
          set: { [taken]: issuedTokens + claim.tokens },
          when: or(attributeNotExists(taken), compareAttribute(taken, '<=', issuedTokens)),
        }
      : { add: { [taken]: claim.tokens }, when: compareAttribute(taken, '<=', maxTaken) };

  const { start } = getQuotaPeriod(plan.period, now);
  const quotaUpdate: Update<Meter> =
    reading.periodStart < start
      ? {
          set: { [periodStart]: start, [used]: claim.quota },
          when: or(attributeNotExists(periodStart), compareAttribute(periodStart, '<', start)),
        }
      : {
          add: { [used]: claim.quota },
          when: claim.quota > 0 ? compareAttribute(used, '<=', plan.quota - claim.quota) : undefined,
        };
  return {
    set: { ...rateUpdate.set, ...quotaUpdate.set },
    add: { ...rateUpdate.add, ...quotaUpdate.add },
    when: and(rateUpdate.when, quotaUpdate.when),
  };
}

/** Counts one request with no prior read. Fails unless the bucket is full, and the meter is new or in this period. */
export function buildOptimisticUpdate(plan: Plan, now: number): Update<Meter> {
  const { taken, periodStart, used } = getMeterAttributes(plan);
  const issuedTokens = countIssuedTokens(plan, now);
  const { start } = getQuotaPeriod(plan.period, now);
  return {
    set: { [taken]: issuedTokens + 1, [periodStart]: start },
    add: { [used]: 1 },
    when: and(
      or(attributeNotExists(taken), compareAttribute(taken, '<=', issuedTokens)),
      or(attributeNotExists(periodStart), equals(periodStart, start)),
      or(attributeNotExists(used), compareAttribute(used, '<', plan.quota)),
    ),
  };
}
