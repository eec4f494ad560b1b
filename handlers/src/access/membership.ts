import {
  type AuthContext,
  canAccessAllLists,
  DAY_MS,
  ID_PATTERN,
  isRoleAtLeast,
  type Role,
  TRASH_DAYS,
} from '@todo-stack/shared-types';
import { ApiError, notFound } from '../platform/api-error.ts';
import { getListKey, type ListItem, type StoredList, type StoredMember } from '../platform/items/lists.ts';
import { type ListPartition, partitions } from '../platform/table/keys.ts';
import type { Table } from '../platform/table/table.ts';

/** Authorized access to a list. For a shared list, `list` is its state at the time of the check. */
export interface ListAccess {
  partition: ListPartition;
  list: StoredList | undefined;
}

/** Returns undefined for a deleted list, even while its purge is in progress. */
export function toActiveList(item: ListItem | undefined): StoredList | undefined {
  return item?.deletedAt ? undefined : item;
}

/** Never cached, so that removing a member takes effect on the next request. */
export async function readList(table: Table, listId: string): Promise<StoredList | undefined> {
  return ID_PATTERN.test(listId) ? toActiveList(await table.get(getListKey(listId))) : undefined;
}

/** Whether `list` is in the trash, and has been for less than `TRASH_DAYS`. */
export function isRestorableList({ isInTrash, deletedAt = '' }: StoredList): boolean {
  return isInTrash === true && Date.parse(deletedAt) + TRASH_DAYS * DAY_MS > Date.now();
}

/** Like `readList`, but also returns a deleted list that `userId` owns and can restore. */
export async function readListWithTrash(table: Table, listId: string, userId: string): Promise<StoredList | undefined> {
  const item = ID_PATTERN.test(listId) ? await table.get(getListKey(listId)) : undefined;
  return item && isRestorableList(item) && findMember(item, userId)?.role === 'owner' ? item : toActiveList(item);
}

export function findMember(list: StoredList | undefined, userId: string | undefined): StoredMember | undefined {
  return list?.members.find(({ id }) => id === userId);
}

/** Returns false if the user has left the list or it has been deleted since `time`, even if that was reversed. */
export function isMemberSince(list: StoredList | undefined, userId: string, time: string): boolean {
  const member = findMember(list, userId);
  return member !== undefined && member.joinedAt <= time && (list?.restoredAt ?? '') <= time;
}

/** Throws unless the user has `requiredRole`. A non-member gets 404 whether or not the list exists. */
export function requireRole(
  list: StoredList | undefined,
  userId: string,
  requiredRole: Role,
): asserts list is StoredList {
  const role = findMember(list, userId)?.role;
  if (!role) throw notFound('list');
  if (!isRoleAtLeast(role, requiredRole)) {
    throw new ApiError('missing_role', `This needs the role ${requiredRole} in the list, and yours is ${role}.`);
  }
}

/** Authorizes `credential` for the shared list `listId`, or, with no table read, for the personal list. */
export async function authorizeListAccess(
  table: Table,
  credential: AuthContext,
  listId: string | undefined,
  requiredRole: Role,
  acceptsDeletedList = false,
): Promise<ListAccess> {
  const { userId } = credential;
  if (!canAccessAllLists(credential) && listId !== credential.listId) throw notFound('list');
  if (listId === undefined) return { partition: partitions.personal(userId), list: undefined };
  const list = await (acceptsDeletedList ? readListWithTrash(table, listId, userId) : readList(table, listId));
  if (credential.keyCreatedAt && !isMemberSince(list, userId, credential.keyCreatedAt)) throw notFound('list');
  requireRole(list, userId, requiredRole);
  return { partition: partitions.list(list.id), list };
}
