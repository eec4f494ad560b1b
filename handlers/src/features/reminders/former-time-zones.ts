import { toProfile } from '../../access/profile.ts';
import { getProfileKey, type ProfileItem } from '../../platform/items/accounts.ts';
import type { Patch } from '../../platform/table/expressions.ts';
import type { Table } from '../../platform/table/table.ts';

/** The job runs within seconds of a change, so it rarely finds more than one. */
const MAX_FORMER_TIME_ZONES = 3;

/** Builds the patch that sets the profile's `timeZone`, and records the one that it replaces. */
export async function buildTimeZonePatch(
  table: Table,
  userId: string,
  timeZone: string | null,
): Promise<Patch<ProfileItem>> {
  const item = await table.get(getProfileKey(userId));
  const former = { timeZone: toProfile(item).timeZone, replacedAt: Date.now() };
  if (former.timeZone === timeZone) return { timeZone };
  return { timeZone, formerTimeZones: [...(item?.formerTimeZones ?? []), former].slice(-MAX_FORMER_TIME_ZONES) };
}
