import { DAY_MS } from '@todo-stack/shared-types';

/** A change takes a second or two to reach the log, and should be seen within ten. */
const ACTIVE_INTERVAL_MS = 6000;
const IDLE_INTERVAL_MS = 60_000;
const IDLE_AFTER_MS = 120_000;
/** Nobody is looking at a window that has had no input for `AWAY_AFTER_MS`, and the first input polls at once. */
const AWAY_INTERVAL_MS = 300_000;
const AWAY_AFTER_MS = 600_000;
/** Twelve hours of active use. With the throttled interval for the rest of a day, it is a fifth of the default quota. */
const MAX_FAST_POLLS_PER_DAY = 7200;
const THROTTLED_INTERVAL_MS = 30_000;
/** With a socket, a poll only makes up for a lost change notification. */
const FALLBACK_INTERVAL_MS = 900_000;

/** Well within the ten minutes after which the gateway closes an idle socket. */
export const KEEP_ALIVE_MS = 480_000;

/** When any tab last polled, and how many polls there were on that day. */
export interface PollHistory {
  at: number;
  count: number;
}

export interface PollConditions {
  /** When the user last gave any input. */
  activeAt: number;
  /** Since when a socket has been open, or about to open. */
  liveSince?: number;
  /** Whether a change notification has arrived since the last poll. */
  isNotified?: boolean;
}

export function getNextPollTime(
  polls: PollHistory | undefined,
  { activeAt, liveSince, isNotified }: PollConditions,
  now: number,
): number {
  // A clock that was set back must not stop the polling.
  if (!polls || polls.at > now) return now;
  const isThrottled = polls.count >= MAX_FAST_POLLS_PER_DAY;
  if (isNotified) return polls.at + (isThrottled ? THROTTLED_INTERVAL_MS : 0);
  if (liveSince !== undefined && liveSince <= now) return Math.max(polls.at, liveSince) + FALLBACK_INTERVAL_MS;
  if (now - activeAt > AWAY_AFTER_MS) return polls.at + AWAY_INTERVAL_MS;
  if (now - activeAt > IDLE_AFTER_MS) return polls.at + IDLE_INTERVAL_MS;
  return polls.at + (isThrottled ? THROTTLED_INTERVAL_MS : ACTIVE_INTERVAL_MS);
}

/** Days are counted as the quota's are, from midnight UTC. */
export function recordPoll(polls: PollHistory | undefined, now: number): PollHistory {
  const isSameDay = polls && Math.floor(polls.at / DAY_MS) === Math.floor(now / DAY_MS);
  return { at: now, count: isSameDay ? polls.count + 1 : 1 };
}
