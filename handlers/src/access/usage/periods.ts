import { DAY_MS, type Period, truncateToDay } from '@todo-stack/shared-types';

export interface TimeInterval {
  start: number;
  end: number;
}

/** Returns the UTC quota period that contains `now`. */
export function getQuotaPeriod(period: Period, now: number): TimeInterval {
  const date = new Date(now);
  if (period === 'month') {
    const [year, month] = [date.getUTCFullYear(), date.getUTCMonth()];
    return { start: Date.UTC(year, month), end: Date.UTC(year, month + 1) };
  }
  const today = truncateToDay(now);
  if (period === 'day') return { start: today, end: today + DAY_MS };
  const monday = today - ((date.getUTCDay() + 6) % 7) * DAY_MS;
  return { start: monday, end: monday + 7 * DAY_MS };
}
