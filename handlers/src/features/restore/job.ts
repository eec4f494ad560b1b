import type { Todo } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import { reauthorize } from '../../access/reauthorize.ts';
import { ApiError } from '../../platform/api-error.ts';
import { PAGE_MARGIN_MS } from '../../platform/http/paging.ts';
import type { RestoreItem } from '../../platform/items/todos.ts';
import { type ItemKey, indexKeys, parseListPartition } from '../../platform/table/keys.ts';
import { MAX_REQUEST_DURATION_MS, toIsoString } from '../../platform/time.ts';
import { createTodoWriter, type TodoStore, type TodoWriter } from '../todos/commit.ts';
import { type RestorableEntry, restoreTree } from './tree.ts';

/** Stores the job that restores the tree of `root` if the request is interrupted. Returns false if it needs none. */
export async function scheduleRestoreJob({ table, author }: TodoWriter, root: RestorableEntry): Promise<boolean> {
  if (root.hasSubtasks === false) return false;
  const now = Date.now();
  const job = { author, startedAt: toIsoString(now), ...indexKeys.due(root.jobKey, now + MAX_REQUEST_DURATION_MS) };
  return table.put(root.jobKey, job, { repeatable: true });
}

/** Restores `root` with its subtasks for a request, and returns its todo. */
export async function restoreEntry(
  store: TodoStore,
  caller: Caller,
  root: RestorableEntry,
  deadline: number,
): Promise<Todo> {
  const writer = createTodoWriter(store, caller, deadline - PAGE_MARGIN_MS);
  const hasJob = await scheduleRestoreJob(writer, root);
  const { todo, isFinished } = await restoreTree(writer, caller, root);
  if (hasJob && isFinished) await store.table.delete(root.jobKey, { repeatable: true });
  if (!todo) throw new ApiError('todo_id_taken', 'A newer todo has this id. Delete it first, or keep it.');
  return todo;
}

/** An unfinished job stays due, so the sweeper dispatches it again. `readRoot` returns undefined if nothing is left. */
export async function runRestoreJob(
  store: TodoStore,
  key: ItemKey<RestoreItem>,
  readRoot: () => Promise<RestorableEntry | undefined>,
  deadline: number,
): Promise<void> {
  const { table } = store;
  const job = await table.get(key);
  if (!job) return;
  const root = await readRoot();
  const listAccess = root && (await reauthorize(table, job.author, parseListPartition(key), job.startedAt));
  const writer = createTodoWriter(store, job.author, deadline - PAGE_MARGIN_MS);
  const result = root && listAccess && (await restoreTree(writer, listAccess, root));
  if (result?.isFinished ?? true) await table.delete(key, { repeatable: true });
}
