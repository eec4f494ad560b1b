import type { ImportQuery } from '@todo-stack/shared-types';
import { TimeZone } from '@todo-stack/shared-types';
import { type ParsedSchedule, parseSchedule } from '@todo-stack/shared-types/phrases';
import { createZoneFinder } from './zones.ts';

/**
 * The time for `runWithinBudget`, out of a request's 29 seconds. Real files use a small part of it, but a file of
 * expensive recurrence rules would need hours.
 */
const TIME_BUDGET_MS = 8000;

export interface ReadOptions extends Omit<ImportQuery, 'dryRun'> {
  /** The user's time zone, for times and rules that specify none. */
  timeZone: string;
  /** The reference instant for relative dates such as "tomorrow". */
  now: number;
}

/** The state shared by the readers of one file. */
export interface ReadContext extends ReadOptions {
  zone: TimeZone;
  findZone(name: string): TimeZone | undefined;
  /** Runs an `operation` that can take milliseconds per row. Returns undefined once `TIME_BUDGET_MS` is used up. */
  runWithinBudget<Result>(operation: () => Result): Result | undefined;
  /** Reads "Jan 15" or "every month" as quick add does. */
  resolveDatePhrase(text: string, zone: TimeZone): ParsedSchedule | undefined;
}

export function createReadContext(options: ReadOptions): ReadContext {
  const phraseCache = new Map<string, ParsedSchedule | undefined>();
  let elapsedMs = 0;

  function runWithinBudget<Result>(operation: () => Result): Result | undefined {
    if (elapsedMs > TIME_BUDGET_MS) return undefined;
    const startTime = performance.now();
    const result = operation();
    elapsedMs += performance.now() - startTime;
    return result;
  }

  function resolveDatePhrase(text: string, zone: TimeZone): ParsedSchedule | undefined {
    return phraseCache.getOrInsertComputed(`${zone.name} ${text}`, () =>
      runWithinBudget(() => parseSchedule(text, zone.toWallClock(options.now))),
    );
  }

  return {
    ...options,
    zone: new TimeZone(options.timeZone),
    findZone: createZoneFinder(),
    runWithinBudget,
    resolveDatePhrase,
  };
}
