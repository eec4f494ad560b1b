import { type Pattern, WEEKDAYS } from './rule.ts';

const FEBRUARY = 2;
const ALL_MONTHS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
const LAST_DAY = -1;
const SHORTEST_MONTH = 28;

/**
 * Converts `pattern` to standard RFC 5545 patterns that depend on their start only for the phase of the interval.
 *
 * The RFC skips a day that a month lacks, whereas todos use the month's last day. Expressing that in the RFC's terms
 * makes any calendar app compute the same days. The result is one pattern, or two if February needs its own.
 */
export function toStandardPatterns(pattern: Pattern, firstDay: number): Pattern[] {
  const explicit = withDefaults(pattern, new Date(firstDay));
  const { freq, byMonth = ALL_MONTHS, byMonthDay = [], byDay, bySetPos } = explicit;
  const lateDays = byMonthDay.filter((day) => day > SHORTEST_MONTH);
  const otherDays = byMonthDay.filter((day) => day <= SHORTEST_MONTH);
  // "Friday the 31st" requires both conditions, so a short month is skipped and not clamped.
  if (lateDays.length === 0 || byDay) return [explicit];
  if (lateDays.includes(31)) {
    return [{ ...explicit, byMonthDay: [...new Set(byMonthDay.map((day) => (day === 31 ? LAST_DAY : day)))] }];
  }

  // Only the 29th and the 30th remain, which only February lacks.
  const february = { ...explicit, byMonth: [FEBRUARY], byMonthDay: [...new Set([...otherDays, LAST_DAY])] };
  const otherMonths = byMonth.filter((month) => month !== FEBRUARY);
  if (otherMonths.length === 0) return [february];
  // BYSETPOS over a whole year cannot be split across two patterns.
  if (!byMonth.includes(FEBRUARY) || (freq === 'YEARLY' && bySetPos)) return [explicit];
  return [{ ...explicit, byMonth: otherMonths }, february];
}

/** Fills in the BY parts that `pattern` omits from `firstDate`, as RFC 5545 does from DTSTART. */
export function withDefaults(pattern: Pattern, firstDate: Date): Pattern {
  const { freq, byDay, byMonth, byMonthDay } = pattern;
  if (byDay || byMonthDay || freq === 'DAILY') return pattern;
  if (freq === 'WEEKLY') return { ...pattern, byDay: WEEKDAYS.filter((_, day) => day === firstDate.getUTCDay()) };
  const month = freq === 'YEARLY' ? [firstDate.getUTCMonth() + 1] : undefined;
  return { ...pattern, byMonth: byMonth ?? month, byMonthDay: [firstDate.getUTCDate()] };
}
