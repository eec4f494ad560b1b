import { formatIsoDay, type Repeat, type TimeZone, type Todo, truncateToDay } from '@todo-stack/shared-types';
import { type DateOrder, describeRepeat, parseDateText } from '@todo-stack/shared-types/phrases';
import { RepeatError, resolveRepeat } from '@todo-stack/shared-types/recurrence';
import { findRuleChangeDay } from '@todo-stack/shared-types/rules';
import { toInputValue } from '../../platform/time/input-value';

export function formatRepeatText(repeat: Repeat): string {
  return describeRepeat(repeat) ?? repeat.rule;
}

/**
 * Parses a recurrence phrase or an RRULE for `todo`. The returned `dueDate` is the first match on or after that of `todo`.
 * If the rule replaces another, it may be earlier.
 */
export function parseRepeatText(
  text: string,
  todo: Pick<Todo, 'dueDate' | 'repeat'>,
  zone: TimeZone,
  dateOrder?: DateOrder,
): { repeat: Repeat; dueDate: string; duration?: number } | { problem: string } {
  const [{ dueDate }, now] = [todo, Date.now()];
  const [dueDay, today] = [zone.parseDay(dueDate), truncateToDay(zone.toWallClock(now))];
  const getRuleStartDay = (rule: string): number | undefined => findRuleChangeDay(todo, rule, today) ?? dueDay;
  const options = { now, timeZone: zone.name, dateOrder, getRuleStartDay };
  const schedule = /FREQ=/i.test(text)
    ? { dueDate: formatIsoDay(dueDay ?? today), repeat: { rule: text.trim() }, duration: undefined }
    : [text, `every ${text}`].map((phrase) => parseDateText(phrase, options)).find((parsed) => parsed?.repeat);
  if (!schedule?.repeat || !schedule.dueDate)
    return { problem: 'Not understood. Try “every week”, “every 2nd Monday” or “every last day”.' };
  const timeSuffix = toInputValue(dueDate, zone).slice(10);
  const firstDueDate =
    schedule.dueDate.includes('T') || !timeSuffix ? schedule.dueDate : `${schedule.dueDate}${timeSuffix}:00`;
  try {
    return {
      repeat: resolveRepeat(schedule.repeat, firstDueDate, zone.name),
      dueDate: firstDueDate,
      duration: schedule.duration,
    };
  } catch (error) {
    if (error instanceof RepeatError) return { problem: error.message };
    throw error;
  }
}
