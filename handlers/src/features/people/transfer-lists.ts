import { findMember, readList } from '../../access/membership.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import type { Table } from '../../platform/table/table.ts';
import { withoutMember } from '../lists/members.ts';
import { readUserLists, removePointer } from '../lists/pointers.ts';
import { saveList } from '../lists/update.ts';

/**
 * Removes `userId` from each list that they own, which passes it to its next member, and returns the number of such
 * lists. A list with no other member is kept, since the user may be enabled again.
 */
export async function transferOwnedLists(table: Table, userId: string): Promise<number> {
  let transferCount = 0;
  for (const { id } of await readUserLists(table, userId)) {
    const { pointer } = await retryOnConflict<{ pointer?: string }>(async () => {
      const list = await readList(table, id);
      const member = findMember(list, userId);
      if (!list || member?.role !== 'owner' || list.members.length === 1) return {};
      return (await saveList(table, withoutMember(list, userId))) ? { pointer: member.pointer } : undefined;
    });
    if (pointer === undefined) continue;
    await removePointer(table, userId, pointer);
    transferCount++;
  }
  return transferCount;
}
