import { computed, Injectable, inject, signal } from '@angular/core';
import { DAY_MS, formatIsoDay, getNextMonday, TimeZone, truncateToDay } from '@todo-stack/shared-types';
import { isNarrowScreen } from '../../ui/screen';
import { UserZone } from './user-zone';

const TICK_MS = 30_000;
const RELATIVE_DAY_NAMES = new Map([
  [-1, 'Yesterday'],
  [0, 'Today'],
  [1, 'Tomorrow'],
]);

/** The UI is in English, so dates are too. The device's locale still selects the 12-hour or 24-hour clock. */
const LOCALE = navigator.languages.find((language) => language.startsWith('en')) ?? 'en-GB';
const IS_12_HOUR = new Intl.DateTimeFormat(undefined, { hour: 'numeric' }).resolvedOptions().hour12;

export function createDateFormat(options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat(LOCALE, { ...options, timeZone: 'UTC' });
}

const TIME_FORMAT = createDateFormat({ hour: 'numeric', minute: '2-digit', hourCycle: IS_12_HOUR ? 'h12' : 'h23' });
const WEEKDAY_FORMAT = createDateFormat({ weekday: 'long' });
const SAME_YEAR_FORMAT = createDateFormat({ month: 'short', day: 'numeric' });
const OTHER_YEAR_FORMAT = createDateFormat({ year: 'numeric', month: 'short', day: 'numeric' });
const NAME_STYLE = isNarrowScreen() ? 'short' : 'long';
const FULL_DATE_FORMAT = createDateFormat({ weekday: NAME_STYLE, month: NAME_STYLE, day: 'numeric' });

/** The current time in the user's time zone, and date formatting. */
@Injectable({ providedIn: 'root' })
export class Clock {
  private readonly zoneName = inject(UserZone).name;
  private readonly instant = signal(Date.now());

  readonly zone = computed(() => new TimeZone(this.zoneName()));
  readonly now = computed(() => this.zone().toWallClock(this.instant()));
  readonly today = computed(() => truncateToDay(this.now()));
  readonly todayLabel = computed(() => FULL_DATE_FORMAT.format(this.today()));
  /** The due dates that have a keyboard shortcut. */
  readonly quickDays = computed(() => [
    { label: 'Today', key: 't', dueDate: formatIsoDay(this.today()) },
    { label: 'Tomorrow', key: 'm', dueDate: formatIsoDay(this.today() + DAY_MS) },
    { label: 'Next week', key: 'w', dueDate: formatIsoDay(getNextMonday(this.today())) },
  ]);

  constructor() {
    const updateInstant = (): void => this.instant.set(Date.now());
    setInterval(updateInstant, TICK_MS);
    document.addEventListener('visibilitychange', updateInstant);
  }

  /** Formats ISO `text` as "Tomorrow", "Friday, 9:30 AM" or "Jan 27, 2027". On `omittedDay`, only the time is shown. */
  formatDateTime(text: string, omittedDay?: number): string {
    const moment = this.zone().tryParse(text);
    if (!moment) return text;
    if (truncateToDay(moment.wallClock) === omittedDay)
      return moment.hasTime ? TIME_FORMAT.format(moment.wallClock) : '';
    const day = this.formatDayName(truncateToDay(moment.wallClock));
    return moment.hasTime ? `${day}, ${TIME_FORMAT.format(moment.wallClock)}` : day;
  }

  /** Whether `text` is a date and time in the past. False for a date without a time. */
  hasPassed(text: string): boolean {
    const moment = this.zone().tryParse(text);
    return moment?.hasTime === true && moment.wallClock < this.now();
  }

  /** For example, "Tomorrow · Jan 7" or "Friday · Jan 22". */
  formatDayHeading(day: number): string {
    const name = RELATIVE_DAY_NAMES.get((day - this.today()) / DAY_MS) ?? WEEKDAY_FORMAT.format(day);
    return `${name} · ${this.formatDate(day)}`;
  }

  private formatDate(day: number): string {
    const sameYear = new Date(day).getUTCFullYear() === new Date(this.today()).getUTCFullYear();
    return (sameYear ? SAME_YEAR_FORMAT : OTHER_YEAR_FORMAT).format(day);
  }

  private formatDayName(day: number): string {
    const dayOffset = (day - this.today()) / DAY_MS;
    return (
      RELATIVE_DAY_NAMES.get(dayOffset) ??
      (dayOffset > 0 && dayOffset < 7 ? WEEKDAY_FORMAT.format(day) : this.formatDate(day))
    );
  }
}
