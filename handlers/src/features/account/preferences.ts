import { randomUUID } from 'node:crypto';
import {
  DEFAULT_PREFERENCES,
  foldName,
  type Preferences,
  type StoredFilter,
  toFilterRecords,
} from '@todo-stack/shared-types';
import {
  getPreferencesKey,
  getProfileKey,
  type PreferencesItem,
  type ProfileItem,
} from '../../platform/items/accounts.ts';
import { buildWakeUpdate } from '../../platform/jobs/lease.ts';
import { attributeUnchanged } from '../../platform/table/conditions.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import type { Patch } from '../../platform/table/expressions.ts';
import { asItemType } from '../../platform/table/items.ts';
import type { Table } from '../../platform/table/table.ts';

/** Reads a user's current profile and preferences in one call. */
export async function readAccount(
  table: Table,
  userId: string,
): Promise<[ProfileItem | undefined, PreferencesItem | undefined]> {
  const [profile, preferences] = await table.findMany([getProfileKey(userId), getPreferencesKey(userId)]);
  return [asItemType<ProfileItem>('profile', profile), asItemType<PreferencesItem>('preferences', preferences)];
}

export function toPreferences(item: PreferencesItem | undefined): Preferences {
  const { dateOrder, remindBefore, weekStart, filters } = { ...DEFAULT_PREFERENCES, ...item };
  return { dateOrder, remindBefore, weekStart, filters: toFilterRecords(filters).map(({ name, q }) => ({ name, q })) };
}

/** Applies `set`. If `setsTimeZone`, also schedules the job that moves the user's reminders to the new time zone. */
export function setPreferences(
  table: Table,
  userId: string,
  { filters, ...fields }: Patch<PreferencesItem>,
  setsTimeZone: boolean,
): Promise<PreferencesItem | undefined> {
  const key = getPreferencesKey(userId);
  const jobUpdate = setsTimeZone ? buildWakeUpdate(key, Date.now()) : undefined;
  const set = { ...fields, ...(jobUpdate && { ...jobUpdate.set, zoneSetAt: Date.now() }) };
  if (filters === undefined)
    return Object.keys(set).length > 0 ? table.update(key, { ...jobUpdate, set }) : table.get(key);
  return retryOnConflict(async () => {
    const { filters: storedFilters, revision } = (await table.get(key)) ?? {};
    return table.update(key, {
      ...jobUpdate,
      set: {
        ...set,
        filters: assignFilterIds(filters ?? [], storedFilters),
        revision: (revision ?? 0) + 1,
        origin: null,
      },
      when: attributeUnchanged('revision', revision),
    });
  });
}

/** A filter keeps the id of the stored one with its name, so that a device's queued commands still find it. */
function assignFilterIds(filters: StoredFilter[], storedFilters: StoredFilter[] | undefined): StoredFilter[] {
  const idsByName = new Map(toFilterRecords(storedFilters).map(({ id, name }) => [foldName(name), id]));
  return filters.map(({ name, q }) => ({ id: idsByName.get(foldName(name)) ?? randomUUID(), name, q }));
}
