import type { SocketClient } from '../../platform/aws/sockets.ts';
import type { ProfileItem } from '../../platform/items/accounts.ts';
import { getImportRange } from '../../platform/items/imports.ts';
import { getSubscriptionRange } from '../../platform/items/notifications.ts';
import { clearRanges } from '../../platform/jobs/clear.ts';
import { Lease } from '../../platform/jobs/lease.ts';
import { log } from '../../platform/log.ts';
import type { Patch } from '../../platform/table/expressions.ts';
import { getPartitionRange, type ItemKey, parseListPartition } from '../../platform/table/keys.ts';
import { computeTtl, REPLAY_TTL_DAYS, toIsoString } from '../../platform/time.ts';
import { purgeDeletedLists } from '../lists/deleted-lists.ts';
import { leaveList } from '../lists/leave.ts';
import { readUserLists } from '../lists/pointers.ts';
import type { PurgeStores } from '../lists/purge.ts';
import { closeUserSockets } from '../live/close.ts';

/** Removes a user from their shared lists, and deletes all data in their personal partition. */
export async function purgeAccount(
  { table, archive, rows: rowStore, sockets }: PurgeStores & { sockets: SocketClient | null },
  key: ItemKey<ProfileItem>,
  deadline: number,
): Promise<void> {
  const lease = await Lease.acquire(table, key, deadline);
  if (!lease) return;
  const partition = parseListPartition(key);
  const userId = partition.id;
  // A device with an open socket rarely polls. It detects the deletion when it tries to reconnect.
  if (sockets) await closeUserSockets(table, sockets, userId);
  for (const list of await readUserLists(table, userId)) {
    await leaveList(table, userId, list.id);
    if (!(await lease.renewOrRelease())) return;
  }
  await purgeDeletedLists(table, userId);
  // Subscriptions and imports are deleted first, since their jobs create other items.
  const ranges = [
    [table, getSubscriptionRange(userId)],
    [table, getImportRange(partition)],
    [table, getPartitionRange(partition)],
    [archive, getPartitionRange(partition)],
  ] as const;
  if (!(await clearRanges(lease, ranges))) return;
  await rowStore.deleteAll(partition);
  // The usage meter is kept, so that deleting an account does not reset its quota.
  const clearedFields: Patch<ProfileItem> = { name: null, timeZone: null, plan: null, createdAt: null, deleting: null };
  await lease.release(undefined, {
    ...clearedFields,
    purgedAt: toIsoString(Date.now()),
    ttl: computeTtl(REPLAY_TTL_DAYS),
  });
  log('info', 'account purged', { userId });
}
