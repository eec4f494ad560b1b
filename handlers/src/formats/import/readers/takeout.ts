import { TimeZone } from '@todo-stack/shared-types';
import { readNumber } from '../table/fields.ts';
import { checkRowCount, createUnreadableFileError } from '../text/errors.ts';
import { getArrayProperty, isObject, type JsonObject, type ParsedJson, toText } from '../text/json.ts';
import { quoteValue, splitWords, truncateSharedName } from '../text/strings.ts';
import type { ReadContext } from '../values/context.ts';
import { readDate } from '../values/dates.ts';
import { type Draft, type ExtraField, type ReaderEntry, warnUnreadValue } from '../values/draft.ts';
import { validateRepeat, warnUnsupportedRule } from '../values/repeats.ts';
import { formatWallClockTime, toUtcTimestamp } from '../values/zones.ts';
import { readTakeoutRule } from './takeout-schedule.ts';

const MAPPED_FIELDS = splitWords('id title notes status parent links deleted');
const IGNORED_FIELDS = splitWords('kind etag selfLink webViewLink position hidden updated task_type');

const UTC = new TimeZone('UTC');

export function isTakeout(root: unknown): boolean {
  const isTask = (task: unknown): boolean => isObject(task) && ('title' in task || task.kind === 'tasks#task');
  return (
    isObject(root) &&
    (root.kind === 'tasks#taskLists' || getArrayProperty(root).some((list) => getArrayProperty(list).some(isTask)))
  );
}

export function* readTakeout({ root, getItemLine }: ParsedJson, context: ReadContext): Generator<ReaderEntry> {
  if (!isTakeout(root))
    throw createUnreadableFileError("This is JSON, but it has no task lists, as Google Takeout's Tasks.json has.");
  const lists = getArrayProperty(root).filter(isObject);
  checkRowCount(lists.reduce((count, list) => count + getArrayProperty(list).length, 0));

  for (const list of lists) {
    const labels = [truncateSharedName(toText(list.title))];
    const tasks = getArrayProperty(list).filter(isObject);
    const byId = new Map(tasks.map((task) => [toText(task.id), task]));
    const schedules = mapTasksToSchedules(list, tasks);
    for (const [index, task] of getArrayProperty(list).entries()) {
      const line = getItemLine(getArrayProperty(list), index);
      if (!isObject(task)) yield { line, message: 'A task must be an object.' };
      else if (task.deleted === true)
        yield { line, message: `${quoteValue(toText(task.title))} was deleted in Google Tasks.` };
      else {
        const parent = task.parent ? byId.get(toText(task.parent)) : undefined;
        yield { line, labels, ...readTask(task, parent, schedules.get(task), context) };
      }
    }
  }
}

function readTask(
  task: JsonObject,
  parent: JsonObject | undefined,
  schedule: JsonObject | undefined,
  context: ReadContext,
): Omit<Draft, 'line'> {
  const readDateField = (field: string): string | undefined => readDate(toText(task[field]));
  const zone = context.findZone(toText(schedule?.time_zone)) ?? context.zone;
  const times = getArrayProperty(task, 'scheduled_time').filter(isObject);
  const start = readDate(toText((times.find(({ current }) => current) ?? times[0])?.start));
  // Google keeps only the day, and writes it as midnight UTC whatever the user's zone.
  const due = toDateIfMidnight(readDateField('due'), UTC);
  const dueDate = due ?? toDateIfMidnight(start, zone);
  const repeat = validateRepeat(schedule && readTakeoutRule(schedule), dueDate, zone);
  const unsupportedRule = repeat ? undefined : toText(schedule);
  const isDate = (field: string): boolean => ['due', 'created', 'completed'].includes(field) && !!readDateField(field);
  const extraKeys = Object.keys(task).filter(
    (field) => ![...MAPPED_FIELDS, ...IGNORED_FIELDS].includes(field) && !isDate(field),
  );
  const consumedKeys = ['task_recurrence_id', dueDate !== due && 'scheduled_time'];
  return {
    sourceId: toText(task.id),
    description: toText(task.title),
    notes: toText(task.notes),
    dueDate,
    repeat,
    done: toText(task.status).trim().toLowerCase() === 'completed',
    createdAt: toUtcTimestamp(readDateField('created'), context.zone),
    completedAt: toUtcTimestamp(readDateField('completed'), context.zone),
    row: task,
    parent,
    rank: readNumber(toText(task.position)),
    extraFields: [
      parent ? ['Parent', truncateSharedName(toText(parent.title)), true] : ['Parent', toText(task.parent)],
      ['Links', (Array.isArray(task.links) ? task.links : [task.links]).map(formatLink).join('\n')],
      ...extraKeys.toSorted().map((field): ExtraField => [field, toText(task[field]), consumedKeys.includes(field)]),
      ['Repeat', unsupportedRule],
    ],
    warnings: [
      ...warnUnreadValue('A date', dueDate ? undefined : toText(task.due) || toText(task.scheduled_time)),
      ...warnUnreadValue('A parent', parent ? undefined : toText(task.parent)),
      ...warnUnsupportedRule(unsupportedRule, dueDate),
    ],
  };
}

/** Each occurrence is a separate task. Maps the last open task of each active series to the series' schedule. */
function mapTasksToSchedules(list: JsonObject, tasks: JsonObject[]): Map<JsonObject | undefined, JsonObject> {
  const getDueText = (task: JsonObject): string => toText(task.due) || toText(task.scheduled_time);
  const openTasks = tasks.filter(({ status, deleted }) => status !== 'completed' && deleted !== true);
  const lastOpenTasks = new Map(
    openTasks
      .toSorted((a, b) => getDueText(a).localeCompare(getDueText(b)))
      .map((task) => [task.task_recurrence_id, task]),
  );
  const recurrences = getArrayProperty(list, 'recurrences').filter(isObject);
  return new Map(
    recurrences.flatMap(({ id, stopped, schedule }) =>
      id && !stopped && isObject(schedule) ? [[lastOpenTasks.get(id), schedule]] : [],
    ),
  );
}

function toDateIfMidnight(iso: string | undefined, zone: TimeZone): string | undefined {
  const instant = Date.parse(toUtcTimestamp(iso, zone) ?? '');
  const local = Number.isNaN(instant) ? undefined : formatWallClockTime(zone.toWallClock(instant));
  return local?.endsWith('T00:00:00') ? local.slice(0, 10) : iso;
}

function formatLink(link: unknown): string {
  return isObject(link) ? `${toText(link.description ?? link.desc)} ${toText(link.link)}` : toText(link);
}
