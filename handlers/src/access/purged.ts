import { getProfileKey } from '../platform/items/accounts.ts';
import { getListKey } from '../platform/items/lists.ts';
import type { ListPartition } from '../platform/table/keys.ts';
import type { Table } from '../platform/table/table.ts';
import { type Profile, toProfile } from './profile.ts';

/**
 * Whether data written at `writtenAt` belongs to an account or a list that has since been permanently deleted.
 *
 * A worker that calls this after its own write cannot race with a purge: either it detects the purge and undoes the
 * write, or the purge starts later and deletes the item.
 */
export async function wasPurged(table: Table, partition: ListPartition, writtenAt: string): Promise<boolean> {
  if (partition.listId) {
    // Unlike an account, a purged list is never recreated. A list in the trash keeps its data.
    const list = await table.get(getListKey(partition.listId));
    return !list || (list.deletedAt !== undefined && !list.isInTrash);
  }
  return isPurgedSince(toProfile(await table.get(getProfileKey(partition.id))), writtenAt);
}

/** Whether the account was deleted at or after `since`, even if it has been recreated. */
export function isPurgedSince({ deleting, purgedAt }: Profile, since: string): boolean {
  return deleting || (purgedAt !== undefined && since <= purgedAt);
}
