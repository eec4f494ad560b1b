import type { Priority } from '../../contract/todo-fields.ts';
import type { TimeZone } from '../../time-zone.ts';
import { parsePriorityNumber } from '../parsing/markers.ts';
import { type PeriodContext, parsePeriod } from './periods.ts';

const STATES = ['open', 'done', 'repeating', 'subtask'] as const;
const DATE_FIELDS = ['due', 'deadline', 'completed', 'created'] as const;

export type StateFilter = (typeof STATES)[number];
export type DateField = (typeof DATE_FIELDS)[number];

/** The start of a day in the user's zone, in both forms, so that no todo's date has to be converted. */
export interface DayBound {
  wallClock: number;
  instant: number;
}

export type Term =
  | { kind: 'text' | 'listOrCategory' | 'tag'; text: string }
  | { kind: 'unassigned' }
  /** `name` is the start of a member's name. It is absent for the user who searches. */
  | { kind: 'assignee' | 'completer'; name?: string }
  | { kind: 'undated'; field: DateField }
  | { kind: 'priority'; priority: Priority }
  | { kind: 'state'; state: StateFilter }
  | { kind: 'date'; field: DateField; from?: DayBound; before?: DayBound };

/** A term as it was typed. */
export interface RawTerm {
  /** In lower case and without spaces: `#`, `@`, `+`, `is:`, `by:`, a date prefix such as `due:<=`, or empty. */
  prefix: string;
  value: string;
  isQuoted: boolean;
}

export interface DateContext extends PeriodContext {
  zone: TimeZone;
}

/** Returns the term, or an error message. */
export function parseTerm({ prefix, value, isQuoted }: RawTerm, dateContext: DateContext): Term | string {
  const word = value.trim().toLowerCase();
  const field = findDateField(prefix);
  if (field) return parseDateTerm(field, prefix.slice(field.length + 1), word.replace(/\s+/g, ' '), dateContext);
  if (prefix === 'is:') {
    const state = STATES.find((name) => name === word);
    return state ? { kind: 'state', state } : `must be one of ${STATES.map((name) => `is:${name}`).join(', ')}`;
  }
  if (prefix === 'by:' && word === '') return 'must name a member, like by:me or by:sam';
  if (word === '') return isQuoted ? 'is empty' : { kind: 'text', text: prefix };
  if (prefix === '#') return { kind: 'listOrCategory', text: value };
  if (prefix === '@') return { kind: 'tag', text: value };
  if (prefix === '+' && word === 'nobody' && !isQuoted) return { kind: 'unassigned' };
  if (prefix) {
    return { kind: prefix === '+' ? 'assignee' : 'completer', name: word === 'me' && !isQuoted ? undefined : value };
  }
  const priority = !isQuoted && word.startsWith('p') ? parsePriorityNumber(word.slice(1)) : undefined;
  return priority ? { kind: 'priority', priority } : { kind: 'text', text: value };
}

export function findDateField(prefix: string): DateField | undefined {
  return DATE_FIELDS.find((field) => prefix.startsWith(`${field}:`));
}

function parseDateTerm(field: DateField, comparison: string, words: string, context: DateContext): Term | string {
  const toDayBound = (wallClock: number): DayBound => ({ wallClock, instant: context.zone.toInstant(wallClock) });
  if (words === 'none' && !comparison) return { kind: 'undated', field };
  if (words === 'overdue' && !comparison) return { kind: 'date', field, before: toDayBound(context.today) };
  const period = parsePeriod(words, field === 'completed' || field === 'created' ? 'past' : 'future', context);
  if (!period)
    return `must name a day or a period, like ${field}:today, ${field}:<=friday, ${field}:january or ${field}:2027-01-27`;
  const [start, end] = [toDayBound(period.start), toDayBound(period.end)];
  if (comparison.startsWith('<')) return { kind: 'date', field, before: comparison === '<' ? start : end };
  if (comparison.startsWith('>')) return { kind: 'date', field, from: comparison === '>' ? end : start };
  return { kind: 'date', field, from: start, before: end };
}
