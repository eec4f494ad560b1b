import { isObject, type JsonObject } from '../text/json.ts';

/** Fields that Taskwarrior recomputes for each export, or uses only internally. */
const IGNORED_FIELDS = ['id', 'urgency', 'modified', 'mask', 'imask', 'parent', 'rtype'];

export function isTaskwarrior(items: unknown[]): items is JsonObject[] {
  return items.length > 0 && items.every((item) => isObject(item) && 'uuid' in item && 'entry' in item);
}

/**
 * Mutates `tasks` so that the generic table reader can read them. A recurring task is a template plus its occurrences,
 * and only the last open occurrence keeps `recur`. Returns `tasks` without the templates that have an open occurrence.
 */
export function normalizeTaskwarriorTasks(tasks: JsonObject[]): JsonObject[] {
  const openOccurrences = tasks.filter(
    ({ status, parent }) => parent && (status === 'pending' || status === 'waiting'),
  );
  const lastOpen = new Map(
    openOccurrences.toSorted((a, b) => Number(a.imask) - Number(b.imask)).map((task) => [task.parent, task]),
  );
  const retained = tasks.filter(({ status, uuid }) => status !== 'recurring' || !lastOpen.has(uuid));
  for (const task of retained) {
    if (task.parent && lastOpen.get(task.parent) !== task) delete task.recur;
    if (task.status === 'completed') task.completedAt = task.end;
    for (const key of [...IGNORED_FIELDS, 'end']) delete task[key];
  }
  return retained;
}
