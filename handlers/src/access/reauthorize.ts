import { ALL_LISTS, isRoleAtLeast, parseInstant } from '@todo-stack/shared-types';
import { getApiKeyRange, getProfileKey } from '../platform/items/accounts.ts';
import type { StoredList } from '../platform/items/lists.ts';
import type { Author } from '../platform/items/todos.ts';
import type { ListPartition } from '../platform/table/keys.ts';
import { getFromSlot } from '../platform/table/slots.ts';
import type { Table } from '../platform/table/table.ts';
import { isApiKeyId } from './keys/key-format.ts';
import { findMember, isMemberSince, type ListAccess, readList } from './membership.ts';
import { toProfile } from './profile.ts';
import { isPurgedSince } from './purged.ts';

/**
 * Repeats the access check for a job that outlives its request. Returns undefined if `author` may no longer write to
 * `partition`.
 */
export async function reauthorize(
  table: Table,
  author: Author,
  partition: ListPartition,
  startedAt: string,
): Promise<ListAccess | undefined> {
  const profile = toProfile(await table.get(getProfileKey(author.userId)));
  if (profile.disabled) return undefined;
  const list = partition.listId ? await readList(table, partition.listId) : undefined;
  const canWrite = partition.listId
    ? isRoleAtLeast(findMember(list, author.userId)?.role ?? 'viewer', 'editor')
    : !isPurgedSince(profile, startedAt);
  return canWrite && (await isClientValid(table, author, list)) ? { partition, list } : undefined;
}

/** False if `clientId` is an API key that is revoked, expired, or from an earlier membership of `list`. */
async function isClientValid(
  table: Table,
  { userId, clientId }: Author,
  list: StoredList | undefined,
): Promise<boolean> {
  if (!isApiKeyId(clientId)) return true;
  const key = await getFromSlot(table, getApiKeyRange(userId), clientId);
  if (!key || (parseInstant(key.expiresAt) ?? Number.POSITIVE_INFINITY) <= Date.now()) return false;
  return !key.list || key.list === ALL_LISTS || isMemberSince(list, userId, key.createdAt);
}
