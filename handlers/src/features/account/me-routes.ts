import type { AccessServices, Caller, Handlers } from '../../access/authorize-request.ts';
import { withChangeMarker } from '../../access/change-marker.ts';
import { buildProfileDefaults } from '../../access/profile.ts';
import { countReplacementCharacters, rejectReplacementCharacters } from '../../platform/http/encoding.ts';
import { empty, json, type Reply } from '../../platform/http/reply.ts';
import { parseRequestBody } from '../../platform/http/request.ts';
import { getProfileKey, type PreferencesItem, type ProfileItem } from '../../platform/items/accounts.ts';
import type { Patch } from '../../platform/table/expressions.ts';
import { buildTimeZonePatch } from '../reminders/former-time-zones.ts';
import { startAccountDeletion } from './delete-account.ts';
import { readAccount, setPreferences } from './preferences.ts';
import { buildMeView } from './profile-view.ts';

export function createMeRoutes({
  table,
  access,
  profiles,
  metering,
}: AccessServices): Handlers<'getMe' | 'patchMe' | 'deleteMe'> {
  function buildMeReply(
    caller: Caller,
    item: ProfileItem | undefined,
    preferences: PreferencesItem | undefined,
  ): Reply {
    profiles.set(caller.userId, item);
    const me = buildMeView(caller, item, preferences, access, metering.getReservedQuota(caller.userId));
    return json(200, me);
  }

  return {
    async getMe(_request, caller) {
      return buildMeReply(caller, ...(await readAccount(table, caller.userId)));
    },

    async patchMe(request, caller) {
      const { name, timeZone, ...preferences } = parseRequestBody(request);
      if (countReplacementCharacters([name, preferences]) > 0) {
        const [storedProfile, storedPreferences] = await readAccount(table, caller.userId);
        rejectReplacementCharacters({ name, ...preferences }, { ...storedProfile, ...storedPreferences });
      }
      const set: Patch<ProfileItem> = {
        ...(name !== undefined && { name }),
        ...(timeZone !== undefined && (await buildTimeZonePatch(table, caller.userId, timeZone))),
        ttl: null,
      };
      const profile = await table.update(getProfileKey(caller.userId), {
        set: name === undefined && timeZone === undefined ? set : withChangeMarker(set),
        init: buildProfileDefaults(caller.userId),
      });
      return buildMeReply(
        caller,
        profile,
        await setPreferences(table, caller.userId, preferences, timeZone !== undefined),
      );
    },

    async deleteMe(_request, { userId }) {
      profiles.set(userId, await startAccountDeletion(table, userId));
      return empty(202);
    },
  };
}
