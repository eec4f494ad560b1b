import { Id, Instant, Position, parseIsoDateTime, RemindBefore, TodoInput } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { STRUCTURE_FIELDS, type StructureField } from '../../export/fields.ts';
import { parseListCell } from '../../export/list-cell.ts';
import { toText } from '../text/json.ts';
import type { ParseWarning } from '../text/parse-warning.ts';
import type { ReadContext } from './context.ts';
import { readExactDate } from './dates.ts';
import { type StructureFields, warnUnreadValue } from './draft.ts';
import { validateRepeat } from './repeats.ts';

const UserId = v.pipe(v.string(), v.uuid());

/** The row that a value belongs to, with the fields that have been parsed so far. */
interface ParsedRow extends StructureFields {
  id: string;
  dueDate: string | undefined;
}

interface FieldParser<Value> {
  /** `value` is a JSON value, or the text of a cell or a property. Returns undefined if it is invalid. */
  parse(value: unknown, row: ParsedRow, context: ReadContext): Value | undefined;
  /** Names the field in the warning for an invalid value. Without it, the value goes into the notes silently. */
  subject?: string;
  /** Whether a spreadsheet may reformat the value as a local date. */
  isDate?: true;
}

/** The parsers run in the order of a todo's fields. */
const FIELD_PARSERS: { [Field in StructureField]: FieldParser<StructureFields[Field]> } = {
  repeat: { parse: (value, { dueDate }, { zone }) => validateRepeat(value, dueDate, zone) },
  parentId: { parse: (value, { id }) => (value === id ? undefined : parseWith(Id, value)) },
  position: { parse: (value) => parseWith(Position, value) },
  assignee: { parse: (value) => parseWith(UserId, value) },
  remindBefore: { parse: (value) => parseWith(RemindBefore, parseMinutes(value)), subject: 'A reminder' },
  snoozedUntil: { parse: (value) => parseWith(Instant, parseDate(value)), subject: 'A reminder' },
  deadline: { parse: parseDeadline, subject: 'A deadline', isDate: true },
  duration: { parse: (value) => parseWith(TodoInput.entries.duration, parseInteger(value)), subject: 'A duration' },
  completedBy: { parse: (value) => parseWith(UserId, value) },
  movedFrom: { parse: (value, { repeat }) => repeat && parseDate(value), isDate: true },
  assignedBy: { parse: (value, { assignee }) => assignee && parseWith(UserId, value) },
};

export const STRUCTURE_DATE_FIELDS = STRUCTURE_FIELDS.filter((field) => FIELD_PARSERS[field].isDate);

/** Returns only the valid values. Another app may use the same field names, and its values belong in the notes. */
export function readStructureFields(
  getValue: (field: StructureField) => unknown,
  todo: { id: string; dueDate: string | undefined },
  context: ReadContext,
): StructureFields {
  const structure: StructureFields = {};
  function readField<Field extends StructureField>(field: Field): void {
    const value = FIELD_PARSERS[field].parse(getValue(field), { ...todo, ...structure }, context);
    if (value !== undefined) structure[field] = value;
  }
  for (const field of STRUCTURE_FIELDS) readField(field);
  return structure;
}

/** Returns a warning for each field that has text in the row, but is missing from `structure`. */
export function warnUnreadFields(
  structure: StructureFields,
  getFieldText: (field: StructureField) => string,
): ParseWarning[] {
  return STRUCTURE_FIELDS.flatMap((field) => {
    const { subject } = FIELD_PARSERS[field];
    return subject && !(field in structure) ? warnUnreadValue(subject, getFieldText(field)) : [];
  });
}

function parseWith<Value>(schema: v.GenericSchema<unknown, Value>, value: unknown): NonNullable<Value> | undefined {
  const result = v.safeParse(schema, value);
  return (result.success && value !== '' ? result.output : undefined) ?? undefined;
}

function parseDate(value: unknown): string | undefined {
  return readExactDate(toText(value).trim());
}

/** A spreadsheet may group the digits, as in "1,440" or "1.440". */
function parseInteger(value: unknown): number {
  if (typeof value === 'number') return value;
  const text = toText(value).normalize('NFKC').trim();
  return Number(/^\d{1,3}([\s,.'’]\d{3})+$/.test(text) ? text.replace(/\D/g, '') : text);
}

/** A spreadsheet may append the time 00:00 to a date. */
function parseDeadline(value: unknown): string | undefined {
  const date = parseDate(value);
  const day = date?.slice(0, 10);
  return date && day && parseIsoDateTime(date)?.wallClock === Date.parse(day) ? day : undefined;
}

/** `value` is an array, or the text of a list cell. Returns undefined if it has no items. */
function parseMinutes(value: unknown): unknown[] | undefined {
  const items = [value]
    .flat()
    .flatMap((item): unknown[] => (typeof item === 'string' ? parseListCell(item).map(Number) : [item]));
  return items.length > 0 ? [...new Set(items)] : undefined;
}
