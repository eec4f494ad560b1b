import type { Preferences } from '@todo-stack/shared-types';
import { toProfile } from '../../access/profile.ts';
import type { Table } from '../../platform/table/table.ts';
import { readAccount, toPreferences } from '../account/preferences.ts';

export type UserSettings = Preferences & { timeZone: string };

/**
 * Reads the settings that date parsing depends on. The cached profile's time zone may be two seconds old, so the same
 * table call reads it again.
 */
export async function readUserSettings(table: Table, userId: string): Promise<UserSettings> {
  const [profile, preferences] = await readAccount(table, userId);
  return { timeZone: toProfile(profile).timeZone, ...toPreferences(preferences) };
}
