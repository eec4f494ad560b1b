import { getArrayProperty, isObject, type JsonObject, type ParsedJson, toText } from '../text/json.ts';
import { toLookupKey, truncateSharedName } from '../text/strings.ts';
import type { ReadContext } from '../values/context.ts';
import { readDate } from '../values/dates.ts';
import { type ReaderEntry, warnUnreadValue } from '../values/draft.ts';
import { validateRepeat, warnUnsupportedRule } from '../values/repeats.ts';
import { readPriority } from '../values/words.ts';
import { formatWallClockTime, toUtcTimestamp } from '../values/zones.ts';

const ORDINALS: Partial<Record<string, number>> = { first: 1, second: 2, third: 3, fourth: 4, last: -1 };

const toObject = (value: unknown): JsonObject => (isObject(value) ? value : {});
const getStatusKey = (task: JsonObject): string => toLookupKey(toText(task.status));

/** Microsoft Graph's `value` holds lists with their tasks, or the tasks of one. */
function listTasks(root: unknown): { task: JsonObject; list: string }[] {
  return (Array.isArray(root) ? root : getArrayProperty(root, 'value')).filter(isObject).flatMap((item) => {
    const tasks = 'title' in item ? [item] : getArrayProperty(item, 'tasks').filter(isObject);
    return tasks.map((task) => ({ task, list: truncateSharedName(toText(item.displayName)) }));
  });
}

export function isMicrosoftToDo(root: unknown): boolean {
  const tasks = listTasks(root);
  return (
    tasks.length > 0 &&
    tasks.every(
      ({ task }) =>
        /^(notstarted|inprogress|completed|waitingonothers|deferred)$/.test(getStatusKey(task)) && 'importance' in task,
    )
  );
}

export function* readMicrosoftToDo({ root, getLine }: ParsedJson, context: ReadContext): Generator<ReaderEntry> {
  function readGraphTimestamp(value: unknown): string | undefined {
    const { dateTime = value, timeZone } = toObject(value);
    return toUtcTimestamp(readDate(toText(dateTime)), context.findZone(toText(timeZone)) ?? context.zone);
  }

  for (const { task, list } of listTasks(root)) {
    // Graph gives a due date as midnight, possibly converted to another zone, so round to the nearest day.
    const due = toText(toObject(task.dueDateTime).dateTime);
    const dueDate = formatWallClockTime(Date.parse(`${readDate(due)?.slice(0, 19)}Z`) + 12 * 3_600_000)?.slice(0, 10);
    const { pattern, range } = toObject(task.recurrence);
    const repeat = validateRepeat(
      { rule: buildRecurrenceRule(toObject(pattern), toObject(range)) },
      dueDate,
      context.zone,
    );
    const unsupportedRule = repeat ? undefined : toText(pattern);
    const stableKey = toText(task.id);
    yield {
      line: getLine(task),
      row: task,
      stableKey,
      description: toText(task.title),
      notes: toText(toObject(task.body).content),
      labels: [list],
      tags: getArrayProperty(task, 'categories').map(toText),
      priority: readPriority(toText(task.importance)),
      done: getStatusKey(task) === 'completed',
      dueDate,
      repeat,
      remindAt: task.isReminderOn === false ? undefined : readGraphTimestamp(task.reminderDateTime),
      createdAt: readGraphTimestamp(task.createdDateTime),
      completedAt: readGraphTimestamp(task.completedDateTime),
      extraFields: [
        ['Due', dueDate ? '' : due],
        ['Repeat', unsupportedRule],
        ['Status', /^(notstarted|completed)$/.test(getStatusKey(task)) ? '' : toText(task.status)],
      ],
      warnings: [...warnUnreadValue('A date', dueDate ? '' : due), ...warnUnsupportedRule(unsupportedRule, dueDate)],
    };
    for (const step of getArrayProperty(task, 'checklistItems').filter(isObject)) {
      const description = toText(step.displayName);
      const stepKey = `${stableKey || toText(task.title)} ${toText(step.id) || description}`;
      yield {
        line: getLine(step),
        row: step,
        parent: task,
        stableKey: stepKey,
        description,
        labels: [list],
        done: step.isChecked === true,
      };
    }
  }
}

function buildRecurrenceRule(pattern: JsonObject, range: JsonObject): string {
  const [, kind, frequency = ''] = /^(absolute|relative)?(\w+)$/.exec(toText(pattern.type)) ?? [];
  const days = getArrayProperty(pattern, 'daysOfWeek')
    .map((day) => toText(day).slice(0, 2))
    .join();
  const parts = {
    FREQ: frequency,
    INTERVAL: Number(pattern.interval) > 1 && pattern.interval,
    BYMONTH: frequency === 'Yearly' && pattern.month,
    BYMONTHDAY: kind === 'absolute' && pattern.dayOfMonth,
    BYDAY: (kind === 'relative' || frequency === 'weekly') && days,
    BYSETPOS: kind === 'relative' && ORDINALS[toText(pattern.index)],
    UNTIL: range.type === 'endDate' && toText(range.endDate).replaceAll('-', ''),
  };
  return Object.entries(parts)
    .flatMap(([name, value]) => (value ? `${name}=${toText(value).toUpperCase()}` : []))
    .join(';');
}
