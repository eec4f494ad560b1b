import { DAY_MS, type DeletedList, TRASH_DAYS } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import { findMember, isRestorableList, readListWithTrash, requireRole } from '../../access/membership.ts';
import { getDeletedListRange, getListKey, type StoredList } from '../../platform/items/lists.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import { buildItemKey } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl, toIsoString } from '../../platform/time.ts';
import { toListView } from './list-view.ts';
import { markListForPurge } from './members.ts';
import { saveList, updateList } from './update.ts';

/** Ends all access to the request's list, and keeps its data for `TRASH_DAYS`. */
export async function moveListToTrash(table: Table, caller: Caller): Promise<void> {
  const listId = caller.partition.id;
  // The pointer is written first, so that no deleted list is without one.
  const pointer = { listId, ttl: computeTtl(TRASH_DAYS, Date.now() + DAY_MS) };
  await table.put(buildItemKey(getDeletedListRange(caller.userId), listId), pointer, { repeatable: true });
  await updateList(table, caller, 'owner', (list) => ({
    ...list,
    invitations: [],
    deletedAt: toIsoString(Date.now()),
    isInTrash: true,
  }));
}

/** Starts the purge of the request's list, whether or not it is in the trash. */
export async function deleteListPermanently(table: Table, { userId, partition }: Caller): Promise<void> {
  await retryOnConflict(async () => {
    const list = await readListWithTrash(table, partition.id, userId);
    requireRole(list, userId, 'owner');
    return (await saveList(table, markListForPurge(list))) || undefined;
  });
}

/** Returns the lists that `userId` owns and can restore. */
export async function readDeletedLists(table: Table, userId: string): Promise<DeletedList[]> {
  return (await readOwnedListsInTrash(table, userId)).flatMap((list) =>
    list.deletedAt && isRestorableList(list) ? { ...toListView(list, userId), deletedAt: list.deletedAt } : [],
  );
}

/** Starts the purge of each list that `userId` owns and has deleted. */
export async function purgeDeletedLists(table: Table, userId: string): Promise<void> {
  await retryOnConflict(async () => {
    for (const list of await readOwnedListsInTrash(table, userId))
      if (!(await saveList(table, markListForPurge(list)))) return undefined;
    return true;
  });
}

async function readOwnedListsInTrash(table: Table, userId: string): Promise<StoredList[]> {
  const pointers = await table.queryAll(getDeletedListRange(userId));
  const lists = await table.getMany(pointers.map(({ listId }) => getListKey(listId)));
  return lists.filter((list) => list.isInTrash && findMember(list, userId)?.role === 'owner');
}
