import type { Todo } from '@todo-stack/shared-types';
import {
  type ErasureItem,
  getBaseTodoId,
  getTodoKey,
  getUniqueTodoId,
  MAX_BASE_ID_LENGTH,
} from '../../platform/items/todos.ts';
import { buildWakeUpdate, Lease } from '../../platform/jobs/lease.ts';
import type { ItemFields } from '../../platform/table/items.ts';
import { type ItemKey, type ListPartition, parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { MAX_REQUEST_DURATION_MS, toIsoString } from '../../platform/time.ts';
import { getErasureKey } from './erasure-marker.ts';
import { createHistoryListing, parseEvent } from './store.ts';

const PAGE_SIZE = 100;

/**
 * Erases a permanently deleted todo's events from the history of `partition`. The marker is written first, so an event
 * that arrives later finds it. The marker is also a job, which repeats the erasure once the index has caught up.
 */
export async function eraseHistory(table: Table, partition: ListPartition, todo: Todo): Promise<void> {
  const key = getErasureKey(partition, todo);
  const marker = { todoId: todo.id, todoCreatedAt: todo.createdAt, erasedAt: toIsoString(Date.now()) };
  const { set, add } = buildWakeUpdate(key, Date.now() + MAX_REQUEST_DURATION_MS);
  await table.update(key, { set: { ...set, ...marker }, add, repeatable: true });
  await deleteEvents(table, partition, marker, async () => true);
}

export async function runErasureJob(table: Table, key: ItemKey<ErasureItem>, deadline: number): Promise<void> {
  const lease = await Lease.acquire(table, key, deadline);
  if (lease && (await deleteEvents(table, parseListPartition(key), lease.item, () => lease.renewOrRelease())))
    await lease.release(undefined);
}

/** Returns false if `shouldContinue`, which is called after each page, stopped it. */
async function deleteEvents(
  table: Table,
  partition: ListPartition,
  { todoId, todoCreatedAt, erasedAt }: ItemFields<ErasureItem>,
  shouldContinue: () => Promise<boolean>,
): Promise<boolean> {
  const todo = { id: todoId, createdAt: todoCreatedAt };
  const baseId = getBaseTodoId(todo);
  // A truncated id cannot be looked up in the index, so `undefined` reads the list's whole history.
  const isTruncated = baseId !== todoId && baseId.length === MAX_BASE_ID_LENGTH;
  for (const subject of isTruncated ? [undefined] : new Set([todoId, baseId])) {
    for await (const page of createHistoryListing(table, partition, subject).loadPages({ pageSize: PAGE_SIZE })) {
      const erased = page.filter((item) => {
        const { time, data } = parseEvent(item);
        return time <= erasedAt && getUniqueTodoId(data.todo) === getUniqueTodoId(todo);
      });
      await table.deleteMany(erased);
      if (!(await shouldContinue())) return false;
    }
  }
  return true;
}

/**
 * Returns the todo if its latest event is `todo.archived` and it has not been restored. In older data, such events
 * remain after the archive entry has been deleted.
 */
export async function findArchivedInHistory(
  table: Table,
  partition: ListPartition,
  todoId: string,
): Promise<Todo | undefined> {
  for await (const [item] of createHistoryListing(table, partition, todoId).loadPages({ pageSize: 1 })) {
    if (!item) continue;
    const { type, data } = parseEvent(item);
    if (type !== 'todo.archived') return undefined;
    const live = await table.get(getTodoKey(partition, todoId));
    return live?.createdAt === data.todo.createdAt ? undefined : data.todo;
  }
  return undefined;
}
