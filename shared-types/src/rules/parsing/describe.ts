import type { Repeat } from '../../contract/repeat.ts';
import { type Pattern, parseRule, WEEKDAYS } from '../recurrence/rule.ts';
import { DAY_NAMES, MONTH_NAMES, ORDINALS, UNITS, WORKING_DAYS } from './words.ts';

/** Returns English text that parses back to the same days, or undefined if the grammar cannot express `rule`. */
export function describeRepeat({ rule, from }: Pick<Repeat, 'rule' | 'from'>): string | undefined {
  const { pattern, count, until } = parseRule(rule);
  const days = describePattern(pattern);
  const untilDate = until && new Date(until.wallClock);
  const untilText = untilDate
    ? ` until ${untilDate.getUTCDate()} ${MONTH_NAMES[untilDate.getUTCMonth()]} ${untilDate.getUTCFullYear()}`
    : '';
  return days && `every${from === 'completion' ? '!' : ''} ${days}${count ? `, ${count} times` : untilText}`;
}

function describePattern(pattern: Pattern): string | undefined {
  const { freq, interval, byDay, byMonth, byMonthDay, bySetPos, wkst } = pattern;
  const [unit] = Object.entries(UNITS).find(([, name]) => name === freq) ?? [];
  const period = interval === 1 ? unit : `${interval} ${unit}s`;
  const parts = Object.entries({ byDay, byMonth, byMonthDay, bySetPos }).flatMap(([name, value]) =>
    value ? name : [],
  );
  if (parts.length === 0) return period;
  switch (`${freq} ${parts}`) {
    case 'WEEKLY byDay': {
      if (interval > 1 && wkst && wkst !== 'MO') return undefined;
      const names = formatList(byDay?.map(getWeekdayName));
      return interval > 1 ? `${period} on ${names}` : `${byDay}` === WORKING_DAYS ? 'weekday' : names;
    }
    case 'YEARLY byMonth,byMonthDay': {
      const isOneDay = interval === 1 && /^\d+ \d+$/.test(`${byMonth} ${byMonthDay}`);
      return isOneDay ? `${byMonthDay} ${MONTH_NAMES[Number(byMonth) - 1]}` : undefined;
    }
    default: {
      const days = freq === 'MONTHLY' && !byMonth ? describeDaysOfMonth(pattern) : undefined;
      return days && `${period} on the ${days}`;
    }
  }
}

function describeDaysOfMonth({ byDay, byMonthDay, bySetPos }: Pattern): string | undefined {
  const describePosition = (text: string): string | undefined => (text === '-1' ? 'last' : ORDINALS[Number(text) - 1]);
  if (byMonthDay) {
    if (byDay || bySetPos) return undefined;
    if (`${byMonthDay}` === '-1') return 'last day';
    return byMonthDay.every((day) => day > 0) ? formatList(byMonthDay.map(formatOrdinal)) : undefined;
  }
  if (bySetPos)
    return `${byDay}` === WORKING_DAYS && describePosition(`${bySetPos}`)
      ? `${describePosition(`${bySetPos}`)} working day`
      : undefined;
  const [, number = '', day = ''] = /^(-?\d)(\w\w)$/.exec(`${byDay}`) ?? [];
  return describePosition(number) && `${describePosition(number)} ${getWeekdayName(day)}`;
}

function getWeekdayName(code: string): string {
  return DAY_NAMES[WEEKDAYS.indexOf(code)] ?? code;
}

function formatOrdinal(day: number): string {
  return day + ((Math.floor(day / 10) !== 1 && ['th', 'st', 'nd', 'rd'][day % 10]) || 'th');
}

function formatList(items: string[] = []): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join();
}
