import type { Todo } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import { notFound } from '../../platform/api-error.ts';
import { getArchiveItemKey } from '../../platform/items/todos.ts';
import { EXISTS } from '../../platform/table/conditions.ts';
import type { ListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { eraseHistory, findArchivedInHistory } from '../history/erase.ts';
import { restoreEntry } from '../restore/job.ts';
import type { TodoStore } from '../todos/commit.ts';
import { writeArchiveTombstone } from './entries.ts';
import { readRestorableArchiveEntry } from './restore.ts';

/** Restores the archived todo `id` with its subtasks, and returns it. */
export async function restoreFromArchive(
  store: TodoStore,
  archive: Table,
  caller: Caller,
  id: string,
  deadline: number,
): Promise<Todo> {
  const root = await readRestorableArchiveEntry(archive, caller.partition, id);
  if (!root) throw notFound('archived todo');
  return restoreEntry(store, caller, root, deadline);
}

/** Deletes the archived todo `id` permanently, with its events. */
export async function deleteFromArchive(
  table: Table,
  archive: Table,
  partition: ListPartition,
  id: string,
): Promise<void> {
  const key = getArchiveItemKey(partition, id);
  const todo = (await archive.get(key))?.todo ?? (await findArchivedInHistory(table, partition, id));
  if (todo) await eraseHistory(table, partition, todo);
  await writeArchiveTombstone(archive, key, EXISTS);
}
