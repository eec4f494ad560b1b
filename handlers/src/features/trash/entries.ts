import { findMember, type ListAccess } from '../../access/membership.ts';
import { asTodoItem, asTombstoneItem, getArchiveItemKey, getTodoKey } from '../../platform/items/todos.ts';
import { getTrashKey, getTrashRange } from '../../platform/items/trash.ts';
import { parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { isTrashEntry, type TrashEntry } from '../todos/trash-entry.ts';

export interface TrashTables {
  table: Table;
  archive: Table;
}

/** Returns the earliest `deletedAt` that `userId` may see. A member sees nothing that was deleted before they joined. */
export function getVisibleSince({ list }: ListAccess, userId: string): string {
  return findMember(list, userId)?.joinedAt ?? '';
}

/** Returns undefined if there is no entry for `todoId`, or `userId` may not see it. */
export async function readTrashEntry(
  table: Table,
  listAccess: ListAccess,
  userId: string,
  todoId: string,
): Promise<TrashEntry | undefined> {
  const item = await table.get(getTrashKey(listAccess.partition, todoId));
  return isTrashEntry(item) && item.deletedAt >= getVisibleSince(listAccess, userId) ? item : undefined;
}

/** Returns all entries of the deletion that `entry` is part of. It reads the list's whole trash. */
export async function readDeletionEntries(table: Table, entry: TrashEntry): Promise<TrashEntry[]> {
  const entries: TrashEntry[] = [];
  for await (const page of table.query(getTrashRange(parseListPartition(entry))))
    entries.push(...page.filter(isTrashEntry).filter(({ deletionId }) => deletionId === entry.deletionId));
  return withCurrentParentIds(entries);
}

/** Points each subtask of one deletion to the id that its parent has in the trash. */
function withCurrentParentIds(entries: TrashEntry[]): TrashEntry[] {
  const idsByOriginalId = new Map(entries.map(({ originalId, todo }) => [originalId ?? todo.id, todo.id]));
  return entries.map((entry) => {
    const parentId = entry.todo.parentId && idsByOriginalId.get(entry.todo.parentId);
    return parentId ? { ...entry, todo: { ...entry.todo, parentId } } : entry;
  });
}

/**
 * Omits each entry whose todo is in its list or the archive, or has been moved. Such an entry is left by a deletion
 * that failed, or by a restore that is not finished.
 */
export async function omitExistingTodos({ table, archive }: TrashTables, entries: TrashEntry[]): Promise<TrashEntry[]> {
  const [items, archiveItems] = await Promise.all([
    table.findMany(entries.map((entry) => getTodoKey(parseListPartition(entry), entry.todo.id))),
    archive.getMany(entries.map((entry) => getArchiveItemKey(parseListPartition(entry), entry.todo.id))),
  ]);
  return entries.filter(({ pk, todo }, index) => {
    const tombstone = asTombstoneItem(items[index]);
    const existingTodos = [
      asTodoItem(items[index]),
      tombstone?.movedTo ? tombstone.remains : undefined,
      archiveItems.find((item) => item.pk === pk && item.todo?.id === todo.id)?.todo,
    ];
    return !existingTodos.some((existingTodo) => existingTodo?.createdAt === todo.createdAt);
  });
}
