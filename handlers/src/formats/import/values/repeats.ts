import { type Repeat, RepeatInput, type TimeZone, type Todo } from '@todo-stack/shared-types';
import { normalizeRepeat, RepeatError, resolveRepeat } from '@todo-stack/shared-types/recurrence';
import * as v from 'valibot';
import type { ParseWarning } from '../text/parse-warning.ts';
import type { ReadContext } from './context.ts';

/** "2w" in todo.txt, "3days" in Taskwarrior, and "P1M" in ISO 8601. */
const SHORT_FORM = /^p?(\d*) ?(?:(d|days?)|(w|wks?|weeks?)|(m|mos?|months?)|(y|yrs?|years?))$/;
const FREQUENCIES = ['DAILY', 'WEEKLY', 'MONTHLY', 'YEARLY'];

/** Maps other apps' recurrence words to quick add's phrases. */
const SYNONYMS = new Map([
  ['biweekly', 'every 2 weeks'],
  ['bimonthly', 'every 2 months'],
  ['semiannual', 'every 6 months'],
  ['annual', 'every year'],
  ['weekdays', 'every weekday'],
  ['1b', 'every weekday'],
]);

const WHEN_DONE = / when done$/;

/** Reads an RRULE, a short form or a phrase. Returns undefined for an unsupported rule, or without a `dueDate`. */
export function readRepeatRule(
  text: string,
  dueDate: string | undefined,
  context: ReadContext,
  zone: TimeZone = context.zone,
): Repeat | undefined {
  const normalized = text.trim().toLowerCase();
  if (normalized === '' || !dueDate) return undefined;
  if (normalized.includes('freq=')) return validateRepeat({ rule: text.trim().replace(/^RRULE:/i, '') }, dueDate, zone);
  const from = WHEN_DONE.test(normalized) ? { from: 'completion' } : {};
  return validateRepeat({ ...readRulePhrase(normalized.replace(WHEN_DONE, ''), context), ...from }, dueDate, zone);
}

function readRulePhrase(normalized: string, context: ReadContext): Partial<Repeat> | undefined {
  const [isShort, count, ...units] = SHORT_FORM.exec(normalized) ?? [];
  if (isShort) {
    const interval = count && count !== '1' ? `;INTERVAL=${count}` : '';
    return { rule: `FREQ=${FREQUENCIES[units.findIndex(Boolean)]}${interval}` };
  }
  const phrase = context.resolveDatePhrase(SYNONYMS.get(normalized) ?? normalized, context.zone);
  // A time of day is no part of a rule, and would be lost.
  return phrase?.dueDate.includes('T') ? undefined : phrase?.repeat;
}

/** Returns undefined if `value` is invalid. Does not check that the rule ever occurs, since that can be slow. */
export function validateRepeat(value: unknown, dueDate: string | undefined, zone: TimeZone): Repeat | undefined {
  const input = v.safeParse(RepeatInput, value);
  try {
    return input.success && dueDate ? normalizeRepeat(input.output, dueDate, zone.name) : undefined;
  } catch (error) {
    if (error instanceof RepeatError) return undefined;
    throw error;
  }
}

/** Returns a warning that the rule in `text` was not read, or none if `text` is blank. */
export function warnUnsupportedRule(text: string | undefined, dueDate: string | undefined): ParseWarning[] {
  const cause = dueDate ? 'A repeat rule cannot be held here' : 'A repeat rule has no due date to start from';
  return text?.trim() ? [{ cause: `${cause}, and went into the notes`, value: text.trim() }] : [];
}

export function warnIfNeverOccurs(
  { repeat, dueDate = '' }: Pick<Todo, 'repeat' | 'dueDate'>,
  context: ReadContext,
): ParseWarning[] {
  try {
    if (repeat && /BY|UNTIL/i.test(repeat.rule))
      context.runWithinBudget(() => resolveRepeat(repeat, dueDate, repeat.timeZone));
    return [];
  } catch (error) {
    if (!(error instanceof RepeatError)) throw error;
    return [{ cause: 'A repeat rule never occurs, so its todo will not come again', value: repeat?.rule }];
  }
}
