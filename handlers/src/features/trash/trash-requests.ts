import { ALL_LISTS } from '@todo-stack/shared-types';
import type { Caller, Handlers } from '../../access/authorize-request.ts';
import type { ListAccess } from '../../access/membership.ts';
import { notFound } from '../../platform/api-error.ts';
import { awaitAll } from '../../platform/collections.ts';
import { buildListReply, PAGE_MARGIN_MS } from '../../platform/http/paging.ts';
import { empty } from '../../platform/http/reply.ts';
import { getPathParameter, parseRequestQuery } from '../../platform/http/request.ts';
import { getTodoKey } from '../../platform/items/todos.ts';
import { createThrottlingError } from '../../platform/table/contention.ts';
import { partitions } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { eraseHistory } from '../history/erase.ts';
import { ListScope } from '../lists/list-scope.ts';
import { restoreEntry } from '../restore/job.ts';
import { readSubtaskBatches } from '../restore/tree.ts';
import { finishCascade } from '../todos/cascade.ts';
import type { TodoStore } from '../todos/commit.ts';
import { buildTodoReply } from '../todos/reply.ts';
import { clearTrashEntry } from '../todos/trash-entry.ts';
import { omitExistingTodos, readDeletionEntries, readTrashEntry } from './entries.ts';
import { createTrashListing } from './listing.ts';
import { isLaterVersion, toRestorableEntry } from './restore.ts';

export type TrashHandlers = Handlers<'listTrash' | 'restoreTrashed' | 'deleteTrashed'>;

export function createTrashHandlers(store: TodoStore, archive: Table): TrashHandlers {
  const { table } = store;
  const tables = { table, archive };

  async function readAllLists(caller: Caller): Promise<ListAccess[]> {
    const scope = new ListScope(table, caller);
    if (!scope.coversAllLists) return [caller];
    return [caller, ...(await scope.readStoredLists()).map((list) => ({ partition: partitions.list(list.id), list }))];
  }

  return {
    async listTrash(request, caller) {
      const query = parseRequestQuery(request);
      const isForAllLists = request.event.queryStringParameters?.list === ALL_LISTS;
      const listing = createTrashListing(tables, isForAllLists ? await readAllLists(caller) : [caller], caller.userId);
      return buildListReply(request, caller, query, { ...listing, name: isForAllLists ? ALL_LISTS : undefined });
    },

    async restoreTrashed(request, caller) {
      const id = getPathParameter(request, 'id');
      const entry = await readTrashEntry(table, caller, caller.userId, id);
      // If a later version is in the list, this request resumes an interrupted restore.
      const isRestorable =
        entry &&
        ((await omitExistingTodos(tables, [entry])).length > 0 ||
          isLaterVersion(await table.get(getTodoKey(caller.partition, id)), entry));
      if (!entry || !isRestorable) throw notFound('trashed todo');
      return buildTodoReply(
        await restoreEntry(store, caller, toRestorableEntry(table, entry), request.deadline),
        caller,
      );
    },

    async deleteTrashed(request, caller) {
      const { partition, userId } = caller;
      const root = await readTrashEntry(table, caller, userId, getPathParameter(request, 'id'));
      if (!root || (await omitExistingTodos(tables, [root])).length === 0) return empty(204);
      const deadline = request.deadline - PAGE_MARGIN_MS;
      // An interrupted deletion would bring more subtasks to the trash afterwards.
      await finishCascade({ ...store, deadline }, getTodoKey(partition, root.todo.id));
      const subtaskBatches = await readSubtaskBatches(root, () => readDeletionEntries(table, root));
      // The root goes last, so that a retry finds the rest of the tree.
      for (const batch of [...subtaskBatches, [root]]) {
        if (Date.now() > deadline) throw createThrottlingError('The deadline passed before a tree was erased');
        await awaitAll(
          (await omitExistingTodos(tables, batch)).map(async (entry) => {
            await eraseHistory(table, partition, entry.todo);
            await clearTrashEntry(table, entry);
          }),
        );
      }
      return empty(204);
    },
  };
}
