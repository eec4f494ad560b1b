import { DAY_MS } from '@todo-stack/shared-types';

export function toIsoString(ms: number): string {
  return new Date(ms).toISOString();
}

/** Returns the TTL value for `days` days after `from`, in epoch seconds as DynamoDB requires. */
export function computeTtl(days: number, from: number = Date.now()): number {
  return Math.floor((from + days * DAY_MS) / 1000);
}

/** No request runs longer than this, because its function times out. */
export const MAX_REQUEST_DURATION_MS = 30_000;

/**
 * The TTL of a tombstone that keeps a replayed message or stream record from restoring deleted data. Failed work never
 * expires, so this outlasts the replayer's last attempt.
 */
export const REPLAY_TTL_DAYS = 100 * 365;
