import { DAY_MS } from '../../dates.ts';
import { expandPattern } from './expand.ts';
import { toStandardPatterns } from './month-ends.ts';
import type { Pattern } from './rule.ts';

const LAST_DAY = Date.UTC(9999, 11, 31);
const YEAR_MS = 366 * DAY_MS;

/** The search horizon, which is multiplied by the interval. 29 February falls on each weekday within 40 years. */
const SEARCH_YEARS = 41;
/** Counting must start at the first day, so to bound its cost a series with a COUNT ends after this many years. */
const MAX_COUNTED_YEARS = 500;

/**
 * The days that match a pattern, from `firstDay` on. A day is the wall clock value of its midnight, so no time zone is
 * involved. Every search has a horizon, and so takes bounded time.
 */
export class DaySequence {
  readonly #patterns: Pattern[];
  readonly #firstDay: number;

  constructor(pattern: Pattern, firstDay: number) {
    this.#patterns = toStandardPatterns(pattern, firstDay);
    this.#firstDay = firstDay;
  }

  findOnOrAfter(day: number): number | undefined {
    return this.findNextPerPattern(day)[0]?.day;
  }

  /** Each standard pattern with its first day on or after `day`, sorted by that day. */
  findNextPerPattern(day: number): { pattern: Pattern; day: number }[] {
    const earliest = Math.max(day, this.#firstDay);
    const nextDays = this.#patterns.flatMap((pattern) => {
      const until = Math.min(LAST_DAY, earliest + SEARCH_YEARS * YEAR_MS * pattern.interval);
      const [next] = expandPattern(pattern, this.#firstDay, earliest, until);
      return next === undefined ? [] : { pattern, day: next };
    });
    return nextDays.sort((a, b) => a.day - b.day);
  }

  /** How many of the first `count` days are on or after `day`. */
  countRemaining(count: number, day: number): number {
    return day > this.#lastCountedDay ? 0 : count - this.listFirstDays(count, day - DAY_MS).length;
  }

  /** The first `count` days, or as many as there are up to `until`. */
  listFirstDays(count: number, until: number = this.#lastCountedDay): number[] {
    const days = this.#patterns.flatMap((pattern) => {
      const picked: number[] = [];
      for (const day of expandPattern(pattern, this.#firstDay, this.#firstDay, Math.min(LAST_DAY, until))) {
        if (picked.push(day) === count) break;
      }
      return picked;
    });
    return days.sort((a, b) => a - b).slice(0, count);
  }

  get #lastCountedDay(): number {
    return this.#firstDay + MAX_COUNTED_YEARS * YEAR_MS;
  }
}
