import type { TodoItem } from '../../platform/items/todos.ts';
import { getTrashKey, getTrashRestoreRange } from '../../platform/items/trash.ts';
import { buildItemKey, type ListPartition, parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import type { RestorableEntry } from '../restore/tree.ts';
import { clearTrashEntry, isTrashEntry, type TrashEntry } from '../todos/trash-entry.ts';
import { readDeletionEntries } from './entries.ts';

export function toRestorableEntry(table: Table, entry: TrashEntry): RestorableEntry {
  const { todo, deletionId, hasSubtasks } = entry;
  return {
    todo,
    hasSubtasks,
    attributes: { restoredFrom: deletionId, undeletedVersion: todo.version + 1 },
    jobKey: buildItemKey(getTrashRestoreRange(parseListPartition(entry)), `${todo.id}#${deletionId}`),
    isRestored: (existingTodo) => isLaterVersion(existingTodo, entry),
    readCandidates: async () =>
      (await readDeletionEntries(table, entry)).map((other) => toRestorableEntry(table, other)),
    clear: () => clearTrashEntry(table, entry),
  };
}

/** The same version does not count: its deletion may be in progress, and `entry` would then be the only copy. */
export function isLaterVersion(existingTodo: TodoItem | undefined, { todo }: TrashEntry): boolean {
  return existingTodo?.createdAt === todo.createdAt && existingTodo.version > todo.version;
}

/** Returns the root of the job at `jobPosition`, or undefined if that deletion is no longer in the trash. */
export async function readRestorableTrashEntry(
  table: Table,
  partition: ListPartition,
  jobPosition: string,
): Promise<RestorableEntry | undefined> {
  const [todoId = '', deletionId] = jobPosition.split('#');
  const item = await table.get(getTrashKey(partition, todoId));
  return isTrashEntry(item) && item.deletionId === deletionId ? toRestorableEntry(table, item) : undefined;
}
