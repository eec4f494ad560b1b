import type { Caller } from '../../access/authorize-request.ts';
import { readListWithTrash, requireRole } from '../../access/membership.ts';
import { wasPurged } from '../../access/purged.ts';
import { ApiError } from '../../platform/api-error.ts';
import { awaitAll } from '../../platform/collections.ts';
import type { StoredList, StoredMember } from '../../platform/items/lists.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import { partitions } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { toIsoString } from '../../platform/time.ts';
import { leaveList } from './leave.ts';
import { withoutMember } from './members.ts';
import { addPointer, removePointer } from './pointers.ts';
import { saveList } from './update.ts';

// A deleted list does not count toward its members' limit on lists, and their pointers may be removed at any time. So a
// restore gives each member a new pointer, as a join does.

/** Takes the request's list out of the trash, and returns it. A list that is not deleted is returned as it is. */
export function restoreList(table: Table, { userId, partition }: Caller): Promise<StoredList> {
  return retryOnConflict(async () => {
    const list = await readListWithTrash(table, partition.id, userId);
    requireRole(list, userId, 'owner');
    if (!list.deletedAt) return list;
    const restored = await buildRestoredList(table, list, userId);
    const isSaved = await saveList(table, restored);
    await awaitAll((isSaved ? list : restored).members.map(({ id, pointer }) => removePointer(table, id, pointer)));
    if (!isSaved) return undefined;
    await awaitAll(restored.members.map((member) => leaveIfAccountDeleted(table, list.id, member)));
    return restored;
  });
}

/**
 * Adds the pointers. It omits a member who has deleted their account or has reached the limit on lists.
 *
 * @throws `list_limit` if the owner has reached that limit.
 */
async function buildRestoredList(table: Table, list: StoredList, ownerId: string): Promise<StoredList> {
  const ownerPointer = await addPointer(table, ownerId, list.id);
  const pointers = await awaitAll(
    list.members.map(async (member) => (member.id === ownerId ? ownerPointer : addMemberPointer(table, list, member))),
  );
  const members = list.members.map((member, index) => ({ ...member, pointer: pointers[index] ?? '' }));
  const restoredAt = toIsoString(Date.now());
  return members
    .filter(({ pointer }) => !pointer)
    .reduce<StoredList>((current, { id }) => withoutMember(current, id), {
      ...list,
      members,
      restoredAt,
      deletedAt: undefined,
      isInTrash: undefined,
    });
}

async function addMemberPointer(table: Table, list: StoredList, member: StoredMember): Promise<string | undefined> {
  if (await isAccountDeleted(table, member)) return undefined;
  return addPointer(table, member.id, list.id).catch((error: unknown) => {
    if (error instanceof ApiError && error.reason === 'list_limit') return undefined;
    throw error;
  });
}

/** An account's purge that ran during the restore may have missed the list. */
async function leaveIfAccountDeleted(table: Table, listId: string, member: StoredMember): Promise<void> {
  if (!(await isAccountDeleted(table, member))) return;
  await leaveList(table, member.id, listId);
  await removePointer(table, member.id, member.pointer);
}

function isAccountDeleted(table: Table, { id, joinedAt }: StoredMember): Promise<boolean> {
  return wasPurged(table, partitions.personal(id), joinedAt);
}
