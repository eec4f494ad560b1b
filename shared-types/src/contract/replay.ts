import * as v from 'valibot';

/** The event of the `replayer` function: EventBridge's scheduled event, or the request of `todo-stack redrive`. */
export const ReplayRequest = v.object({
  time: v.pipe(v.string(), v.isoTimestamp()),
  /** Also replays the batches that are not due, or have used all their attempts. */
  replayAll: v.optional(v.boolean(), false),
});
export type ReplayRequest = v.InferOutput<typeof ReplayRequest>;

/** Counts of dead letters and failed stream batches. */
export const ReplayResult = v.object({ replayedCount: v.number(), remainingCount: v.number() });
export type ReplayResult = v.InferOutput<typeof ReplayResult>;

/** The messages of `replayer`'s log that raise an alarm, by the alarm's name. */
export const REPLAYER_ALARM_MESSAGES = {
  'set-aside': 'work was set aside',
  'failed-work': 'failed work remains',
} as const;
