import type { Me, Usage } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import { type AccessConfig, resolvePlan, toProfile } from '../../access/profile.ts';
import { isAdministrator } from '../../access/token-overrides.ts';
import { getUsedQuota, readMeter } from '../../access/usage/meter.ts';
import { getQuotaPeriod } from '../../access/usage/periods.ts';
import type { PreferencesItem, ProfileItem } from '../../platform/items/accounts.ts';
import { toIsoString } from '../../platform/time.ts';
import { toPreferences } from './preferences.ts';

export interface ProfileView {
  id: string;
  plan: string;
  timeZone: string;
  name: string | undefined;
  usage: Usage;
}

/** Builds the fields common to `/me` and `/users`. `reservedQuota` is quota that is claimed but known to be unused. */
export function buildProfileView(
  userId: string,
  item: ProfileItem | undefined,
  access: AccessConfig,
  reservedQuota = 0,
): ProfileView {
  const now = Date.now();
  const profile = toProfile(item);
  const { name, plan } = resolvePlan(profile, access);
  const used = Math.max(0, getUsedQuota(readMeter(item, plan), plan, now) - reservedQuota);
  const resetsAt = toIsoString(getQuotaPeriod(plan.period, now).end);
  const usage = { ...plan, used, remaining: Math.max(0, plan.quota - used), resetsAt };
  return { id: userId, plan: name, timeZone: profile.timeZone, name: profile.name, usage };
}

export function buildMeView(
  { userId, credential }: Pick<Caller, 'userId' | 'credential'>,
  item: ProfileItem | undefined,
  preferences: PreferencesItem | undefined,
  access: AccessConfig,
  reservedQuota = 0,
): Me {
  return {
    ...buildProfileView(userId, item, access, reservedQuota),
    createdAt: item?.deleting ? undefined : item?.createdAt,
    admin: isAdministrator(credential, item),
    timeZoneChosen: item?.timeZone ? true : undefined,
    ...toPreferences(preferences),
  };
}
