import { isRestorableList } from '../../access/membership.ts';
import { getImportRange } from '../../platform/items/imports.ts';
import { getDeletedListRange, type ListItem } from '../../platform/items/lists.ts';
import { getAllDeliveriesRange } from '../../platform/items/notifications.ts';
import { clearRanges } from '../../platform/jobs/clear.ts';
import { Lease } from '../../platform/jobs/lease.ts';
import { log } from '../../platform/log.ts';
import {
  buildItemKey,
  getKeyPosition,
  getPartitionRange,
  type ItemKey,
  parseListPartition,
} from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { MAX_REQUEST_DURATION_MS } from '../../platform/time.ts';
import type { RowStore } from '../imports/row-store.ts';
import { markListForPurge } from './members.ts';
import { removePointer } from './pointers.ts';
import { saveList } from './update.ts';

export interface PurgeStores {
  table: Table;
  archive: Table;
  rows: RowStore;
}

/**
 * Deletes a deleted list's data, and then the list item. A request authorized just before the deletion may still write,
 * so the purge runs immediately, and again once `REQUEST_MS` has elapsed.
 */
export async function purgeList(
  { table, archive, rows: rowStore }: PurgeStores,
  key: ItemKey<ListItem>,
  deadline: number,
): Promise<void> {
  const list = await table.get(key);
  if (!list?.deletedAt || isRestorableList(list)) return;
  // This conditional write excludes a concurrent restore, and makes the job due again.
  if (list.isInTrash) return void (await saveList(table, markListForPurge(list)));
  const startedAt = Date.now();
  const lease = await Lease.acquire(table, key, deadline);
  if (!lease) return;
  const partition = parseListPartition(key);
  // Imports are deleted first, since their jobs create other items.
  const ranges = [
    [table, getImportRange(partition)],
    [table, getPartitionRange(partition)],
    [archive, getPartitionRange(partition)],
  ] as const;
  if (!(await clearRanges(lease, ranges)) || !(await clearMemberPartitions(table, lease))) return;
  await rowStore.deleteAll(partition);

  const finalPassAt = Date.parse(list.deletedAt) + MAX_REQUEST_DURATION_MS;
  if (startedAt < finalPassAt) return lease.release(finalPassAt, { visited: null });
  await table.delete(key, { repeatable: true });
  log('info', 'list purged', { listId: partition.id });
}

/**
 * Deletes each member's pointers to the list, and their deliveries that contain its todos. Returns false if the job has
 * to stop before it finishes.
 */
async function clearMemberPartitions(table: Table, lease: Lease<ListItem>): Promise<boolean> {
  const { visited = 0, ...job } = lease.item;
  for (const [index, member] of [...job.members.entries()].slice(visited)) {
    await removePointer(table, member.id, member.pointer);
    await table.delete(buildItemKey(getDeletedListRange(member.id), job.id), { repeatable: true });
    const range = getAllDeliveriesRange(member.id);
    for await (const page of table.query(range, { after: index === visited ? job.after : undefined })) {
      await table.deleteMany(page.filter(({ listId }) => listId === job.id));
      const last = page.at(-1);
      if (last && !(await lease.renewOrRelease({ after: getKeyPosition(range, last) }))) return false;
    }
    if (!(await lease.renewOrRelease({ visited: index + 1, after: null }))) return false;
  }
  return true;
}
