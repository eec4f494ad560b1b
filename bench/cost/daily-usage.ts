import { getNextPollTime, KEEP_ALIVE_MS, type PollHistory, recordPoll } from '@todo-stack/sdk';

const SECOND = 1000;
const MINUTE = 60 * SECOND;

/** Sessions in which the app is visible. The user is active for the first `activeMs` of each, and then idle. */
const SESSIONS = [
  // Phone sessions. Each starts the app, and they are too far apart for a preflight to stay cached.
  { sessionCount: 6, openings: 6, uncachedPreflights: 6, activeMs: MINUTE, visibleMs: MINUTE },
  // One-hour desktop sessions. A preflight is cached for two hours, so two sessions share one.
  { sessionCount: 4, openings: 1, uncachedPreflights: 2, activeMs: 3 * MINUTE, visibleMs: 60 * MINUTE },
];
const CHANGES_PER_DAY = 10;

/** The kinds of request whose usage is counted on the local stack. */
export const REQUEST_KINDS = ['opening', 'poll', 'uncachedPoll', 'command', 'fetch', 'connect', 'preflight'] as const;
export type RequestKind = (typeof REQUEST_KINDS)[number];

/** One user's daily request count for each kind, with socket minutes and keep-alive messages. */
export type DailyUsage = Record<RequestKind | 'socketMinutes' | 'keepAlives', number>;

/** Simulates one user's day, with sockets if `isLive`. Polls are scheduled by the app's own polling rule. */
export function simulateDailyUsage(cacheSeconds: number, isLive: boolean): DailyUsage {
  // With a socket, only the other device fetches a change.
  const fetch = isLive ? CHANGES_PER_DAY : 2 * CHANGES_PER_DAY;
  const day: DailyUsage = {
    opening: 0,
    poll: 0,
    uncachedPoll: 0,
    command: CHANGES_PER_DAY,
    fetch,
    connect: 0,
    // A preflight is cached by URL, and each fetch gives /sync a new one.
    preflight: fetch,
    socketMinutes: 0,
    keepAlives: 0,
  };
  for (const { sessionCount, openings, uncachedPreflights, activeMs, visibleMs } of SESSIONS) {
    day.opening += openings;
    // Preflights for /me at each opening, and for /sync, /commands and the ticket when the cache has expired.
    day.preflight += openings + uncachedPreflights * (isLive ? 3 : 2);
    let polls: PollHistory | undefined;
    let cachedUntil = 0;
    for (let now = 0; now < visibleMs; now += SECOND) {
      if (now < getNextPollTime(polls, { activeAt: Math.min(now, activeMs), liveSince: isLive ? 0 : undefined }, now))
        continue;
      polls = recordPoll(polls, now);
      const isCached = now < cachedUntil;
      day[isCached ? 'poll' : 'uncachedPoll'] += sessionCount;
      if (!isCached) cachedUntil = now + cacheSeconds * SECOND;
    }
    if (!isLive) continue;
    day.connect += sessionCount;
    // The first poll above follows the connect. A starting app also polls once before it has connected.
    day.poll += openings;
    day.socketMinutes += (sessionCount * visibleMs) / MINUTE;
    day.keepAlives += sessionCount * Math.floor(visibleMs / KEEP_ALIVE_MS);
  }
  // Without a socket, polls fetch the changes, and these are already counted as `fetch`.
  if (!isLive) day.poll -= fetch;
  return day;
}
