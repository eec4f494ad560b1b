import { isDeepStrictEqual } from 'node:util';
import type { PreferencesItem, ProfileItem } from '../../platform/items/accounts.ts';
import { asItemType } from '../../platform/table/items.ts';
import { parseListPartition } from '../../platform/table/keys.ts';
import { readAccount, toPreferences } from '../account/preferences.ts';
import { buildMeView } from '../account/profile-view.ts';
import { createBoundedReader, type RecordReader } from './reader.ts';

/** The user's own record, a projection of the profile and the preferences. */
export const ME_READER: RecordReader = {
  ...createBoundedReader(async ({ table, access, caller }) => {
    const [profile, preferences] = await readAccount(table, caller.userId);
    const { usage: _, ...fields } = buildMeView(caller, profile, preferences, access);
    return [{ kind: 'me', ...fields }];
  }),

  findChanges({ before, after }) {
    if (!after) return [];
    const [previous, next] = [before, after].map((image) => {
      const { name, timeZone, plan, adminChange } = asItemType<ProfileItem>('profile', image) ?? {};
      const preferences = asItemType<PreferencesItem>('preferences', image);
      return { fields: { name, timeZone, plan, adminChange, ...toPreferences(preferences) }, preferences };
    });
    if (isDeepStrictEqual(previous?.fields, next?.fields)) return [];
    const partition = parseListPartition(after);
    // `origin` describes only the write that made the current `revision`.
    const isNewRevision = previous?.preferences?.revision !== next?.preferences?.revision;
    return [{ partition, id: partition.id, origin: isNewRevision ? next?.preferences?.origin : undefined }];
  },
};
