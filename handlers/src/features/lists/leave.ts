import type { Caller } from '../../access/authorize-request.ts';
import { findMember, readList } from '../../access/membership.ts';
import { wasPurged } from '../../access/purged.ts';
import { createAccountDeletingError } from '../../platform/api-error.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import { partitions } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { withoutMember } from './members.ts';
import { removePointer } from './pointers.ts';
import { saveList } from './update.ts';

/** Removes a deleted account from a list, regardless of its role. */
export async function leaveList(table: Table, userId: string, listId: string): Promise<void> {
  await retryOnConflict(async () => {
    const list = await readList(table, listId);
    return !list || !findMember(list, userId) || (await saveList(table, withoutMember(list, userId))) || undefined;
  });
}

/** Reverts a join and throws if the caller's account was purged concurrently, since the purge may have missed it. */
export async function leaveIfPurged(
  table: Table,
  { userId }: Caller,
  listId: string,
  { pointer, joinedAt }: { pointer: string; joinedAt: string },
): Promise<void> {
  if (!(await wasPurged(table, partitions.personal(userId), joinedAt))) return;
  await leaveList(table, userId, listId);
  await removePointer(table, userId, pointer);
  throw createAccountDeletingError();
}
