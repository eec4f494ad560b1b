import { type ArchiveItem, getArchiveItemKey, getArchiveRange, getRestoreRange } from '../../platform/items/todos.ts';
import { equals } from '../../platform/table/conditions.ts';
import { buildItemKey, type ListPartition, parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import type { RestorableEntry } from '../restore/tree.ts';
import { toTodo } from '../todos/item.ts';
import { writeArchiveTombstone } from './entries.ts';

/** Returns undefined if the archive has no todo with `id`. */
export async function readRestorableArchiveEntry(
  archive: Table,
  partition: ListPartition,
  id: string,
): Promise<RestorableEntry | undefined> {
  const item = await archive.get(getArchiveItemKey(partition, id));
  return item && toRestorableEntry(archive, item);
}

function toRestorableEntry(archive: Table, item: ArchiveItem): RestorableEntry | undefined {
  const { todo, sequence, hasSubtasks } = item;
  if (!todo) return undefined;
  const partition = parseListPartition(item);
  return {
    todo: toTodo(todo),
    hasSubtasks,
    attributes: { restoredFrom: sequence },
    jobKey: buildItemKey(getRestoreRange(partition), todo.id),
    isRestored: ({ restoredFrom }) => restoredFrom === sequence,
    readCandidates: async () =>
      (await archive.queryAll(getArchiveRange(partition))).flatMap((other) => toRestorableEntry(archive, other) ?? []),
    clear: () => writeArchiveTombstone(archive, item, equals('sequence', sequence)),
  };
}
