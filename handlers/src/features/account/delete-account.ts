import { getApiKeyRange, getProfileKey, type ProfileItem } from '../../platform/items/accounts.ts';
import type { Patch } from '../../platform/table/expressions.ts';
import { indexKeys } from '../../platform/table/keys.ts';
import { buildSlotIdCondition } from '../../platform/table/slots.ts';
import type { Table } from '../../platform/table/table.ts';

/** Schedules the purge of an account and revokes its API keys. Returns the updated profile. */
export async function startAccountDeletion(table: Table, userId: string): Promise<ProfileItem | undefined> {
  // The new index keys remove the profile from the users index and schedule its purge job for now.
  const key = getProfileKey(userId);
  const set: Patch<ProfileItem> = { deleting: true, ttl: null, ...indexKeys.due(key, Date.now()) };
  const profile = await table.update(key, { set });
  // The purge also deletes API keys, but they must stop working even if the job queue has a backlog.
  for (const apiKey of await table.queryAll(getApiKeyRange(userId)))
    await table.delete(apiKey, { when: buildSlotIdCondition(apiKey.id), repeatable: true });
  return profile;
}
