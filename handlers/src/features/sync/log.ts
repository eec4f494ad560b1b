import { SYNC_DAYS } from '@todo-stack/shared-types';
import { type Profile, toProfile } from '../../access/profile.ts';
import { computeSha256 } from '../../platform/hash.ts';
import { type ChangeItem, getChangeRange, getProfileKey, type ProfileItem } from '../../platform/items/accounts.ts';
import {
  ABSENT,
  and,
  attributeNotExists,
  attributeUnchanged,
  type Condition,
  compareAttribute,
  or,
} from '../../platform/table/conditions.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import type { ItemFields } from '../../platform/table/items.ts';
import { buildItemKey, getKeyPosition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl } from '../../platform/time.ts';

// Each user has a change log, numbered in order of arrival and without gaps. An entry holds only ids, and a reader
// looks up their current state, so entries may be late, duplicated or out of order.
//
// The profile's `lastChange` holds the last number, and outlives the entries. It is increased after an entry is
// written, and readers stop at it, so no reader can skip an entry that is still being written.

export type ChangeLogEntry = ItemFields<ChangeItem>;

/** The epoch changes when an account is purged or recreated, which invalidates all of its sync tokens. */
export function computeEpoch({ createdAt, purgedAt, deleting }: Profile): string {
  return computeSha256(`${createdAt} ${purgedAt} ${deleting}`).slice(0, 8);
}

/** Returns the profile as read before the append. `changedAt` is used only to keep a purged account's log empty. */
export function appendLogEntry(
  table: Table,
  userId: string,
  entry: ChangeLogEntry,
  changedAt: number,
): Promise<Profile> {
  const key = getProfileKey(userId);
  return retryOnConflict(async () => {
    const item = await table.get(key);
    const profile = toProfile(item);
    const predatesPurge = item?.ttl !== undefined && changedAt <= Date.parse(profile.purgedAt ?? '');
    if (profile.deleting || predatesPurge) return profile;

    const range = getChangeRange(userId, computeEpoch(profile));
    const fields: ChangeLogEntry = { ...entry, ttl: computeTtl(SYNC_DAYS + 1) };
    let number = profile.lastChange + 1;
    // If a response is lost, the retry also writes the next number. The duplicate entry is harmless.
    while (
      !(await table.put(buildItemKey(range, formatLogPosition(number)), fields, { when: ABSENT, repeatable: true }))
    ) {
      number++;
    }
    const updatedProfile = await table.update(key, {
      set: { lastChange: number },
      when: and(
        buildSameEpochCondition(profile),
        or(attributeNotExists('lastChange'), compareAttribute('lastChange', '<=', number)),
      ),
      repeatable: true,
    });
    // If the update failed, another writer has set a higher `lastChange`, or the epoch has changed.
    if (updatedProfile || computeEpoch(toProfile(await table.get(key))) === computeEpoch(profile)) return profile;
    await table.delete(buildItemKey(range, formatLogPosition(number)), { repeatable: true });
    return undefined;
  });
}

/** Yields the entries of `epoch` after `number`, reading `pageSize` entries per table call. */
export async function* queryLogEntries(
  table: Table,
  userId: string,
  { epoch, number }: { epoch: string; number: number },
  pageSize: number,
): AsyncGenerator<ChangeLogEntry & { number: number }> {
  const range = getChangeRange(userId, epoch);
  for await (const page of table.query(range, { after: formatLogPosition(number), pageSize })) {
    for (const item of page) yield { ...item, number: Number.parseInt(getKeyPosition(range, item), 10) };
  }
}

function buildSameEpochCondition({ createdAt, purgedAt }: Profile): Condition<ProfileItem> {
  return and(
    attributeNotExists('deleting'),
    attributeUnchanged('createdAt', createdAt),
    attributeUnchanged('purgedAt', purgedAt),
  );
}

function formatLogPosition(number: number): string {
  return String(number).padStart(12, '0');
}
