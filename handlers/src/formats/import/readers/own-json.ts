import { collectFieldErrors, ID_PATTERN, Todo, TodoInput } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { STRUCTURE_FIELDS } from '../../export/fields.ts';
import { matchColumns } from '../table/columns.ts';
import { isTaskList } from '../table/records.ts';
import { checkRowCount } from '../text/errors.ts';
import { isObject, type JsonObject, type ParsedJson, toText } from '../text/json.ts';
import { toLookupKey } from '../text/strings.ts';
import type { ReadContext } from '../values/context.ts';
import { readExactDate } from '../values/dates.ts';
import { type Draft, type ExtraField, type ReaderEntry, warnUnreadValue } from '../values/draft.ts';
import { warnUnsupportedRule } from '../values/repeats.ts';
import { readStructureFields, warnUnreadFields } from '../values/structure.ts';
import { readPriority } from '../values/words.ts';
import { toUtcTimestamp } from '../values/zones.ts';

/** An item with a bad value in one of these is still imported, with the value in its notes. */
const LENIENT_FIELDS = [...STRUCTURE_FIELDS, 'tags'] as const;

/** Fields that identify an item as ours, even if it also has unknown fields. */
const DISTINCTIVE_FIELDS = [
  'version',
  'remindAt',
  'repeat',
  'parentId',
  'position',
  'assignee',
  'remindBefore',
  'snoozedUntil',
];

const ALWAYS_EXPORTED = ['id', 'priority', 'done', 'version', 'createdAt', 'updatedAt'];

const StrictFields = v.pick(TodoInput, ['description', 'priority', 'dueDate', 'notes', 'category', 'done', 'remindAt']);

const StringArray = v.array(v.string());

/** Whether `items` are todos in the API's format: every key that maps to a field is our name for that field. */
export function isOwnJson(items: unknown[]): boolean {
  const keys = [...new Set(items.filter(isObject).flatMap(Object.keys))];
  if (keys.length === 0) return !items.some((item) => typeof item === 'string');
  const mapping = matchColumns(keys.map(toLookupKey));
  // Many apps have "tags", and the first of theirs may be the category.
  const hasOwnTags = keys.includes('remindBefore') || ALWAYS_EXPORTED.every((key) => keys.includes(key));
  // In many apps, "deadline" is the due date.
  const hasOwnDeadline = hasOwnTags || keys.includes('dueDate');
  const isOwnField = (key = ''): boolean =>
    Object.hasOwn(Todo.entries, key) && (key !== 'tags' || hasOwnTags) && (key !== 'deadline' || hasOwnDeadline);
  const hasForeignField = (item: JsonObject): boolean =>
    Object.entries(item).some(([key, value]) => !isOwnField(key) && looksLikeField(key, value));
  const isPlausible =
    keys.some((key) => DISTINCTIVE_FIELDS.includes(key)) || !items.filter(isObject).some(hasForeignField);
  return keys.includes('description') && isPlausible && mapping.values().every((index) => isOwnField(keys[index]));
}

/** Whether `value` is subtasks, a date or a true flag, which only the table reader would read or warn of. */
function looksLikeField(key: string, value: unknown): boolean {
  return isTaskList(key, value) || value === true || (typeof value === 'string' && /^\d+[-/.]\d+[-/.]\d/.test(value));
}

/** Our export, or any array of todos as `POST /todos` takes them. */
export function* readOwnJson(
  items: unknown[],
  { getItemLine }: ParsedJson,
  context: ReadContext,
): Generator<ReaderEntry> {
  checkRowCount(items.length);
  for (const [index, item] of items.entries()) {
    const line = getItemLine(items, index);
    const draft = isObject(item) ? readOwnItem(item, line, context) : 'must be an object';
    // An export is a single line, so the line alone would not find the item.
    yield typeof draft === 'string' ? { line, message: `Item ${index + 1}: ${draft}.` } : draft;
  }
}

/** Returns a draft, or a validation error message. */
export function readOwnItem(item: JsonObject, line: number, context: ReadContext): Draft | string {
  const { zone } = context;
  const input = v.safeParse(StrictFields, {
    ...item,
    priority: readPriority(toText(item.priority)) ?? (item.priority || 'normal'),
    dueDate: readExactDate(toText(item.dueDate)) ?? item.dueDate,
  });
  if (!input.success) {
    const errors = Object.entries(collectFieldErrors(input.issues));
    return errors.map(([field, message]) => `${field}: ${message}`).join('; ');
  }
  const { description, priority, dueDate, notes, category, done, remindAt } = input.output;
  const id = typeof item.id === 'string' && ID_PATTERN.test(item.id) ? item.id : '';
  const readTimestamp = (field: string): string | undefined => toUtcTimestamp(readExactDate(toText(item[field])), zone);
  const structure = readStructureFields((field) => item[field], { id, dueDate: dueDate ?? undefined }, context);
  const otherFields = Object.entries(item)
    .filter(([field]) => !Object.hasOwn(Todo.entries, field) || [...LENIENT_FIELDS, 'listId'].includes(field))
    .map(([field, value]): ExtraField => [field, toText(value)]);
  const invalidIdField: ExtraField = ['id', id ? '' : toText(item.id)];
  const tags = v.is(StringArray, item.tags) ? item.tags : undefined;
  // An export's `listId` is the source list, which does not affect the destination list.
  const isRead = (field: string): boolean =>
    Object.hasOwn(structure, field) ||
    (field === 'tags' && tags !== undefined) ||
    (field === 'listId' && 'version' in item);
  return {
    line,
    description,
    priority,
    dueDate: dueDate ?? undefined,
    notes: notes ?? undefined,
    labels: [category ?? ''],
    done: done ?? false,
    remindAt: remindAt ?? undefined,
    createdAt: readTimestamp('createdAt'),
    completedAt: readTimestamp('completedAt'),
    own: { id, version: Number(toText(item.version)), updatedAt: readTimestamp('updatedAt'), structure },
    tags,
    extraFields: [invalidIdField, ...otherFields.map(([field, value]): ExtraField => [field, value, isRead(field)])],
    warnings: [
      ...warnUnreadFields(structure, (field) => toText(item[field])),
      ...(structure.repeat ? [] : warnUnsupportedRule(toText(item.repeat), dueDate ?? undefined)),
      ...(structure.parentId ? [] : warnUnreadValue('A parent', toText(item.parentId))),
    ],
  };
}
