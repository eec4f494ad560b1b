import { LIST_LIMITS } from '@todo-stack/shared-types';
import { findMember, toActiveList } from '../../access/membership.ts';
import { ApiError } from '../../platform/api-error.ts';
import { getListKey, getListPointerRange, type ListPointerItem, type StoredList } from '../../platform/items/lists.ts';
import { deleteFromSlot, putInSlot } from '../../platform/table/slots.ts';
import type { Table } from '../../platform/table/table.ts';
import { MAX_REQUEST_DURATION_MS, toIsoString } from '../../platform/time.ts';

// A user's partition holds one pointer item for each of their lists, and the fixed number of slots enforces the limit
// on lists. A pointer is written before a join and removed after a leave, so it may be stale: it is valid only while
// the list's member entry has its id.

interface ResolvedPointer {
  pointer: ListPointerItem;
  /** Undefined if the pointer is stale. */
  list: StoredList | undefined;
  /** Whether it was valid when its list was deleted. */
  isDeleted: boolean;
}

export async function readUserLists(table: Table, userId: string): Promise<StoredList[]> {
  return (await resolvePointers(table, userId)).flatMap(({ list }) => list ?? []);
}

/** Returns the new pointer's id. Throws `limit_reached` if the user already has the maximum number of lists. */
export async function addPointer(table: Table, userId: string, listId: string): Promise<string> {
  const createdAt = toIsoString(Date.now());
  const putPointer = (): Promise<ListPointerItem | undefined> =>
    putInSlot(table, getListPointerRange(userId), LIST_LIMITS.listsOfUser, { listId, createdAt });
  const item = (await putPointer()) ?? (await removeStalePointers(table, userId).then(putPointer));
  if (item) return item.id;
  throw new ApiError('list_limit', `You are in ${LIST_LIMITS.listsOfUser} lists, which is the most. Leave one first.`);
}

export async function removePointer(table: Table, userId: string, pointerId: string): Promise<void> {
  await deleteFromSlot(table, getListPointerRange(userId), pointerId);
}

/** Keeps a pointer younger than `REQUEST_MS` unless its list is deleted, since a join or a restore may be in progress. */
async function removeStalePointers(table: Table, userId: string): Promise<void> {
  for (const { pointer, list, isDeleted } of await resolvePointers(table, userId)) {
    const isOld = Date.parse(pointer.createdAt) < Date.now() - MAX_REQUEST_DURATION_MS;
    if (isDeleted || (!list && isOld)) await removePointer(table, userId, pointer.id);
  }
}

async function resolvePointers(table: Table, userId: string): Promise<ResolvedPointer[]> {
  const pointers = await table.queryAll(getListPointerRange(userId));
  const items = await table.getMany([...new Set(pointers.map(({ listId }) => listId))].map(getListKey));
  return pointers.map((pointer) => {
    const item = items.find(({ id }) => id === pointer.listId);
    const list = findMember(item, userId)?.pointer === pointer.id ? item : undefined;
    return { pointer, list: toActiveList(list), isDeleted: list?.deletedAt !== undefined };
  });
}
