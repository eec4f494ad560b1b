import type { Repeat } from '../../contract/repeat.ts';
import { DAY_MS, type IsoDateTime, truncateToDay } from '../../dates.ts';
import { TimeZone, type ZonedMoment } from '../../time-zone.ts';
import { DaySequence } from './day-sequence.ts';
import { parseRule, type Rule } from './rule.ts';

/** The occurrences of a rule: its days at the series' time of day, formatted like the todo's due date. */
export class Series {
  readonly rule: Rule;
  readonly zone: TimeZone;
  readonly days: DaySequence;
  readonly due: ZonedMoment;
  readonly start: ZonedMoment;
  /** Wall clock milliseconds after midnight. Taken from `start`, so that rescheduling one occurrence moves no other. */
  readonly time: number;
  readonly #dueDate: string;

  /** If the instant `countedFrom` is given, the series starts on its day instead of on `repeat.start`. */
  constructor(repeat: Repeat, dueDate: string, countedFrom?: number) {
    this.rule = parseRule(repeat.rule);
    this.zone = new TimeZone(repeat.timeZone);
    this.due = this.zone.parse(dueDate);
    this.start = this.zone.parse(repeat.start);
    const firstWallClock = countedFrom === undefined ? this.start.wallClock : this.zone.toWallClock(countedFrom);
    this.days = new DaySequence(this.rule.pattern, truncateToDay(firstWallClock));
    const { wallClock } = this.due.hasTime && this.start.hasTime ? this.start : this.due;
    this.time = wallClock - truncateToDay(wallClock);
    this.#dueDate = dueDate;
  }

  /** The first occurrence on or after `day` that is later than `instant`. */
  findNextDueDate(day: number, instant: number): string | undefined {
    for (let next = this.days.findOnOrAfter(day); next !== undefined; next = this.days.findOnOrAfter(next + DAY_MS)) {
      const dueDate = this.zone.format(next + this.time, this.#dueDate);
      if (dueDate === undefined || !this.isWithinEnd(next)) return undefined;
      if (this.zone.parse(dueDate).instant > instant) return dueDate;
    }
    return undefined;
  }

  /** Whether the occurrence on `day` is within the rule's COUNT or UNTIL. */
  isWithinEnd(day: number): boolean {
    const { count, until } = this.rule;
    if (count) return this.days.countRemaining(count, day) > 0;
    if (!until) return true;
    if (!until.hasTime || !this.due.hasTime) return day <= this.getUntilDay(until);
    const wallClock = day + this.time;
    return until.instant === undefined ? wallClock <= until.wallClock : this.zone.toInstant(wallClock) <= until.instant;
  }

  /**
   * The day of an UNTIL value in the series' zone. 00:00:00Z and 23:59:59Z keep their UTC date, since calendar apps
   * write a plain date that way.
   */
  getUntilDay({ wallClock, instant }: IsoDateTime): number {
    const isDate = instant === undefined || [0, DAY_MS - 1000].includes(wallClock - truncateToDay(wallClock));
    return truncateToDay(isDate ? wallClock : this.zone.toWallClock(instant));
  }
}
