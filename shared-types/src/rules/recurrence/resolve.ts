import type { Repeat, RepeatInput } from '../../contract/repeat.ts';
import { normalizeRepeat } from './normalize.ts';
import { RepeatError } from './rule.ts';
import { Series } from './series.ts';

/**
 * Like `normalizeRepeat`, and also rejects a rule that has no occurrence.
 *
 * @throws RepeatError
 */
export function resolveRepeat(input: RepeatInput, dueDate: string, userTimeZone: string): Repeat {
  const repeat = normalizeRepeat(input, dueDate, userTimeZone);
  const series = new Series(repeat, dueDate);
  const firstDay = series.days.findOnOrAfter(Number.NEGATIVE_INFINITY);
  if (firstDay === undefined) throw new RepeatError('rule never occurs, counted from its start');
  if (!series.isWithinEnd(firstDay)) throw new RepeatError('UNTIL is before the first occurrence');
  return repeat;
}
