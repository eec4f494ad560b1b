import type { Repeat, RepeatInput } from '../../contract/repeat.ts';
import { isTimeZone } from '../../time-zone.ts';
import { parseRule, RepeatError } from './rule.ts';

/**
 * Fills in the defaults of `input`, and validates all that can be checked without computing an occurrence.
 *
 * @throws RepeatError
 */
export function normalizeRepeat(input: RepeatInput, dueDate: string, userTimeZone: string): Repeat {
  const repeat = {
    rule: input.rule,
    from: input.from ?? 'due',
    start: input.start ?? dueDate,
    timeZone: input.timeZone ?? userTimeZone,
  };
  if (parseRule(repeat.rule).count && repeat.from === 'completion') {
    throw new RepeatError('COUNT cannot go with from: completion');
  }
  // Intl also accepts a fixed offset, which would not follow DST transitions.
  const isOffset = /^[+-]/.test(repeat.timeZone) && repeat.timeZone !== userTimeZone;
  if (isOffset || !isTimeZone(repeat.timeZone))
    throw new RepeatError('timeZone must be an IANA time zone, like Europe/Berlin');
  return repeat;
}
