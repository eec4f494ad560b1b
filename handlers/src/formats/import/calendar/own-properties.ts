import { formatBasicDateTime, parseInstant, parseIsoDateTime } from '@todo-stack/shared-types';
import { computeAlarmOffsets } from '../../export/alarms.ts';
import { UID_SUFFIX } from '../../export/calendar.ts';
import { getOwnPropertyName, STRUCTURE_FIELDS, type StructureField } from '../../export/fields.ts';
import type { ReadContext } from '../values/context.ts';
import type { Draft, StructureFields } from '../values/draft.ts';
import { readDuration } from '../values/duration.ts';
import { readStructureFields } from '../values/structure.ts';
import { type CalendarProperty, type CalendarTask, findProperty, getPropertyText } from './components.ts';

// Reads the properties that only a VTODO of our own export has.

/** The names of the properties whose values are in `structure`. */
export function listReadProperties(structure: StructureFields): string[] {
  return [
    ...STRUCTURE_FIELDS.filter((field) => field in structure).map(getOwnPropertyName),
    ...(structure.repeat ? ['RRULE'] : []),
    ...(structure.parentId ? ['RELATED-TO'] : []),
    getOwnPropertyName('category'),
  ];
}

/** Returns the todo's id in `uid`, or undefined if we did not export that UID. */
export function parseOwnUid(uid: string): string | undefined {
  return uid.endsWith(UID_SUFFIX.todo) ? uid.slice(0, -UID_SUFFIX.todo.length) : undefined;
}

export function readOwnStructure(
  task: CalendarTask,
  id: string,
  dueDate: string | undefined,
  context: ReadContext,
): StructureFields {
  function getValue(field: StructureField): unknown {
    if (field === 'parentId') return parseOwnUid(getPropertyText(task, 'RELATED-TO'));
    const text = getPropertyText(task, getOwnPropertyName(field));
    return field === 'repeat' ? tryParseJson(text) : text;
  }
  return readStructureFields(getValue, { id, dueDate }, context);
}

/** CATEGORIES holds the category and then the tags. It takes precedence, since another app may have edited it. */
export function readOwnLabels(task: CalendarTask, categories: string[]): Pick<Draft, 'labels' | 'tags'> {
  if (!findProperty(task, getOwnPropertyName('category'))) return { labels: categories, tags: categories.slice(1) };
  const category = getPropertyText(task, getOwnPropertyName('category')).trim();
  const categoryIndex = categories.findIndex((name) => name.trim() === category);
  return { labels: [categories[categoryIndex] ?? ''], tags: categories.filter((_, index) => index !== categoryIndex) };
}

/** Returns the task's triggers, excluding one for each value of `remindBefore` and one for `snoozedUntil`. */
export function findOtherTriggers(
  task: CalendarTask,
  { remindBefore, snoozedUntil }: StructureFields,
  due = '',
): CalendarProperty[] {
  const snooze = parseInstant(snoozedUntil);
  const knownTriggers = new Set<string | number>([
    ...(remindBefore ? computeAlarmOffsets(remindBefore, parseIsoDateTime(due)?.hasTime ?? false) : []),
    ...(snooze === undefined ? [] : [`${formatBasicDateTime(snooze)}Z`]),
  ]);
  return task.triggers.filter(({ value }) => !knownTriggers.delete(readDuration(value) ?? value.trim()));
}

function tryParseJson(text: string): unknown {
  try {
    return text && JSON.parse(text);
  } catch {
    return undefined;
  }
}
