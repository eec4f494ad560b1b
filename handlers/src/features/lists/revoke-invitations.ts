import { findMember, readList } from '../../access/membership.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import type { Table } from '../../platform/table/table.ts';
import { readUserLists } from './pointers.ts';
import { saveList } from './update.ts';

/** Revokes the open invitations of every list that `userId` owns. Only a list's owner creates invitations. */
export async function revokeInvitations(table: Table, userId: string): Promise<void> {
  for (const { id } of await readUserLists(table, userId)) {
    await retryOnConflict(async () => {
      const list = await readList(table, id);
      if (!list || list.invitations.length === 0 || findMember(list, userId)?.role !== 'owner') return true;
      return (await saveList(table, { ...list, invitations: [] })) || undefined;
    });
  }
}
