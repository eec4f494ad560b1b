import { formatUtcOffset, parseIsoDateTime, toPlainDateTime, truncateToDay } from './dates.ts';

const MINUTE_MS = 60_000;

/** A date or time resolved in one time zone. A plain date stands for its start. */
export interface ZonedMoment {
  wallClock: number;
  instant: number;
  hasTime: boolean;
}

export interface OffsetTransition {
  instant: number;
  /** The offset from `instant` on, in milliseconds. */
  offset: number;
}

/** Converts between instants, wall clock values and the API's date strings, in one time zone. */
export class TimeZone {
  readonly name: string;
  readonly #id: string;
  /** The app resolves the date of every todo at each change of a list. */
  readonly #moments = new Map<string, ZonedMoment | undefined>();

  /** @throws RangeError if `name` is no time zone. */
  constructor(name: string) {
    this.name = name;
    this.#id = name === 'UTC' ? name : resolveTimeZoneId(name);
  }

  /** The UTC offset at `instant`, in milliseconds. */
  getOffset(instant: number): number {
    return this.#id === 'UTC' ? 0 : truncateToMinutes(this.#toZonedDateTime(instant).offsetNanoseconds / 1e6);
  }

  toWallClock(instant: number): number {
    return instant + this.getOffset(instant);
  }

  /** As in RFC 5545, a time that a transition skips or repeats takes the offset from before that transition. */
  toInstant(wallClock: number): number {
    if (this.#id === 'UTC') return wallClock;
    const { epochMilliseconds } = toPlainDateTime(wallClock).toZonedDateTime(this.#id);
    return wallClock - truncateToMinutes(wallClock - epochMilliseconds);
  }

  /** The offset transitions after the instant `start`, up to the instant `end`. */
  *listTransitions(start: number, end: number): Generator<OffsetTransition> {
    let next = this.#toZonedDateTime(start).getTimeZoneTransition('next');
    for (; next && next.epochMilliseconds <= end; next = next.getTimeZoneTransition('next')) {
      yield { instant: next.epochMilliseconds, offset: this.getOffset(next.epochMilliseconds) };
    }
  }

  /** Returns undefined if `text` is no ISO date. */
  tryParse(text = ''): ZonedMoment | undefined {
    if (!this.#moments.has(text)) this.#moments.set(text, this.#resolveMoment(text));
    return this.#moments.get(text);
  }

  /** @throws RangeError if `text` is no ISO date. */
  parse(text: string): ZonedMoment {
    const moment = this.tryParse(text);
    if (!moment) throw new RangeError('text is not an ISO 8601 date');
    return moment;
  }

  /** The day on which `text` falls in this zone. Returns undefined if `text` is no ISO date. */
  parseDay(text: string | undefined): number | undefined {
    const moment = this.tryParse(text);
    return moment && truncateToDay(moment.wallClock);
  }

  /**
   * Formats `wallClock` like `template`: as a date, or with as many digits and with no offset, a Z or this zone's
   * offset. A time that a transition skips moves forward by the gap. Returns undefined outside the four-digit years.
   */
  format(wallClock: number, template: string): string | undefined {
    const [, time = '', suffix = ''] = /^.{10}(T[\d:.]+)?(.*)$/.exec(template) ?? [];
    const instant = this.toInstant(wallClock);
    const displayedTime = time === '' ? wallClock : suffix === 'Z' ? instant : this.toWallClock(instant);
    const iso = new Date(displayedTime).toISOString();
    if (!/^\d{4}-/.test(iso)) return undefined;
    const digits = `${iso.slice(0, -1)}000000`.slice(0, 10 + time.length);
    return digits + (suffix === '' || suffix === 'Z' ? suffix : formatUtcOffset(displayedTime - instant));
  }

  #toZonedDateTime(instant: number): Temporal.ZonedDateTime {
    return Temporal.Instant.fromEpochMilliseconds(instant).toZonedDateTimeISO(this.#id);
  }

  #resolveMoment(text: string): ZonedMoment | undefined {
    const parsed = parseIsoDateTime(text);
    if (!parsed) return undefined;
    const { wallClock, instant, hasTime } = parsed;
    if (instant === undefined) return { wallClock, instant: this.toInstant(wallClock), hasTime };
    return { wallClock: this.toWallClock(instant), instant, hasTime };
  }
}

export function isTimeZone(name: string): boolean {
  try {
    resolveTimeZoneId(name);
    return true;
  } catch {
    return false;
  }
}

/** An ISO offset has no seconds, which the local mean times of the 19th century do. */
function truncateToMinutes(milliseconds: number): number {
  return milliseconds - (milliseconds % MINUTE_MS);
}

/** The IANA zones of the two SystemV rules that IANA has under no such name. */
const SYSTEM_V_ZONES: Partial<Record<string, string>> = { AST4ADT: 'America/Halifax', YST9YDT: 'America/Anchorage' };

/** Temporal knows IANA's names alone. Stored profiles and series may hold one that only Intl knows, such as PST. */
function resolveTimeZoneId(name: string): string {
  try {
    return new Temporal.ZonedDateTime(0n, name).timeZoneId;
  } catch {
    const { timeZone } = new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions();
    return timeZone.replace(/^SystemV\/(\D+(\d+)(\D*))$/, (_match, rule: string, hours: string, daylight: string) =>
      daylight ? (SYSTEM_V_ZONES[rule] ?? rule) : `Etc/GMT+${hours}`,
    );
  }
}
