import type { Plan, VariableValue } from '@todo-stack/shared-types';
import { ApiError } from '../platform/api-error.ts';
import { getProfileKey, type ProfileItem } from '../platform/items/accounts.ts';
import type { ItemFields } from '../platform/table/items.ts';
import { indexKeys } from '../platform/table/keys.ts';
import type { Table } from '../platform/table/table.ts';
import { toIsoString } from '../platform/time.ts';

export type AccessConfig = VariableValue<'ACCESS'>;

export interface Profile
  extends Pick<ProfileItem, 'plan' | 'name' | 'createdAt' | 'purgedAt' | 'signedOutAt' | 'adminChange'> {
  timeZone: string;
  disabled: boolean;
  deleting: boolean;
  lastChange: number;
}

export function toProfile(item: Partial<ProfileItem> = {}): Profile {
  const {
    plan,
    name,
    createdAt,
    purgedAt,
    signedOutAt,
    adminChange,
    timeZone = 'UTC',
    disabled = false,
    deleting = false,
    lastChange = 0,
  } = item;
  return { plan, name, createdAt, purgedAt, signedOutAt, adminChange, timeZone, disabled, deleting, lastChange };
}

/** The attributes that a user's first write initializes on the profile. */
export function buildProfileDefaults(userId: string): Partial<ItemFields<ProfileItem>> {
  return { createdAt: toIsoString(Date.now()), ...indexKeys.user(userId) };
}

/** `expectedCreatedAt` is the request's `ACCOUNT_HEADER`. Without one, any account matches. */
export function isSameAccount({ createdAt, deleting }: Profile, expectedCreatedAt: string | undefined): boolean {
  return !expectedCreatedAt || (!deleting && createdAt === expectedCreatedAt);
}

export function assertSameAccount(profile: Profile, expectedCreatedAt: string | undefined): void {
  if (!isSameAccount(profile, expectedCreatedAt))
    throw new ApiError('account_deleted', 'This account has been deleted.');
}

/** A user whose plan has been taken out of the configuration falls back to the default. */
export function resolvePlan(profile: Profile, { plans, defaultPlan }: AccessConfig): { name: string; plan: Plan } {
  const name = profile.plan !== undefined && Object.hasOwn(plans, profile.plan) ? profile.plan : defaultPlan;
  const plan = plans[name];
  if (!plan) throw new Error(`There is no plan named ${name}`);
  return { name, plan };
}

/** Reads the profile, bypassing any cache. */
export async function isUserDisabled(table: Table, userId: string): Promise<boolean> {
  return toProfile(await table.get(getProfileKey(userId))).disabled;
}
