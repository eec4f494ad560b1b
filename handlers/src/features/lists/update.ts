import { DAY_MS, type Role, TRASH_DAYS } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import { readList, requireRole } from '../../access/membership.ts';
import { getListKey, type StoredList } from '../../platform/items/lists.ts';
import { ABSENT, equals } from '../../platform/table/conditions.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import { indexKeys, NOT_INDEXED } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { toIsoString } from '../../platform/time.ts';

/**
 * Writes the next revision of `list`. Returns false if another writer has changed the list, so checks on the revision
 * that was read still hold after a successful write. If `deletedAt` is set, also schedules the purge job.
 */
export function saveList(table: Table, list: StoredList): Promise<boolean> {
  const key = getListKey(list.id);
  const invitations = getOpenInvitations(list);
  const barred = list.barred.filter(({ at: barredAt }) => invitations.some(({ createdAt }) => createdAt <= barredAt));
  const purgeDelayMs = list.isInTrash ? TRASH_DAYS * DAY_MS : 0;
  const purgeIndexKeys = list.deletedAt ? indexKeys.due(key, Date.parse(list.deletedAt) + purgeDelayMs) : NOT_INDEXED;
  return table.put(
    key,
    { ...list, invitations, barred, revision: list.revision + 1, ...purgeIndexKeys },
    { when: list.revision === 0 ? ABSENT : equals('revision', list.revision) },
  );
}

/** Applies `applyChange` to the request's list, retrying on conflict. Checks `role` on each revision that it reads. */
export function updateList(
  table: Table,
  caller: Caller,
  role: Role,
  applyChange: (list: StoredList) => StoredList,
): Promise<StoredList> {
  let { list } = caller;
  return retryOnConflict(async () => {
    list ??= await readList(table, caller.partition.id);
    requireRole(list, caller.userId, role);
    const updated = applyChange(list);
    list = undefined;
    return (await saveList(table, updated)) ? updated : undefined;
  });
}

export function getOpenInvitations({ invitations }: StoredList): StoredList['invitations'] {
  return invitations.filter(({ expiresAt }) => expiresAt > toIsoString(Date.now()));
}
