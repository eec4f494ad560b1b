import { BoundedMap } from '../../platform/collections.ts';

/** The leaky bucket of each list partition: its capacity in changes, and its drain rate. */
const BURST_SIZE = 50;
const CHANGES_PER_SECOND = 10;
const DEFER_SECONDS = 5;

/**
 * During a burst of changes to one list partition, such as an import, replaces the change notifications with one
 * delayed notification.
 *
 * Each Lambda instance has its own buckets. That needs no write, and multiplies the notifications by at most
 * `queueConcurrency`.
 *
 * @param scheduleNotification Schedules a notification to the members of `pk`, delayed by at least `seconds`.
 * @returns A function that returns whether to notify immediately for `changeCount` newly logged changes.
 */
export function createBurstLimiter(
  scheduleNotification: (pk: string, seconds: number) => Promise<void>,
): (pk: string, changeCount: number) => Promise<boolean> {
  const buckets = new BoundedMap<string, { level: number; at: number; heldUntil: number }>(1000);
  return async (pk, changeCount) => {
    const now = Date.now();
    const bucket = buckets.get(pk) ?? { level: 0, at: now, heldUntil: 0 };
    const drainedLevel = Math.max(0, bucket.level - ((now - bucket.at) / 1000) * CHANGES_PER_SECOND);
    buckets.set(pk, Object.assign(bucket, { level: Math.min(2 * BURST_SIZE, drainedLevel + changeCount), at: now }));
    if (drainedLevel < BURST_SIZE) return true;
    if (now < bucket.heldUntil) return false;
    bucket.heldUntil = now + DEFER_SECONDS * 1000;
    try {
      await scheduleNotification(pk, DEFER_SECONDS);
      return false;
    } catch {
      bucket.heldUntil = 0;
      return true;
    }
  };
}
