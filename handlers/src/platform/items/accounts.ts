import { type ApiKey, type Preferences, type RecordRef, type StoredFilter, TABLE } from '@todo-stack/shared-types';
import type { Item } from '../table/items.ts';
import { type ItemKey, type ItemRange, partitions } from '../table/keys.ts';
import type { Job } from './job.ts';
import type { CollectionItem } from './records.ts';

/** A client's usage counters, whose attribute names depend on its plan. See `access/usage/meter.ts`. */
export interface Meter {
  [name: `${'taken' | 'start' | 'used'}_${string}`]: number | undefined;
}

/** Several different writes can create this item, so every attribute is optional. `toProfile` applies the defaults. */
export interface ProfileItem extends Job, Meter {
  type: 'profile';
  plan?: string;
  name?: string;
  timeZone?: string;
  /** The last few values of `timeZone`, for the job that makes personal series follow it. */
  formerTimeZones?: { timeZone: string; replacedAt: number }[];
  disabled?: boolean;
  createdAt?: string;
  /** The user's `sub` in the stack's pool, once the `people` function has seen them there. */
  poolSubject?: string;
  /** In seconds since the epoch. An access token that was issued before it is rejected. */
  signedOutAt?: number;
  /** `admin` overrides the claim of an access token that was issued before `at`, in seconds since the epoch. */
  adminChange?: { admin: boolean; at: number };
  /** Set from `DELETE /me` until the purge ends. */
  deleting?: boolean;
  /** When the last purge ended. */
  purgedAt?: string;
  /** The number of the last entry in the user's change log. */
  lastChange?: number;
  /** Set with a change that devices must sync, until the relay has read it. See `access/change-marker.ts`. */
  [TABLE.changeMarker]?: string;
}

export function getProfileKey(userId: string): ItemKey<ProfileItem> {
  return { type: 'profile', pk: partitions.personal(userId).pk, sk: TABLE.profileKey };
}

export interface ApiKeyItem extends Item, ApiKey, Meter {
  type: 'key';
  /** The SHA-256 of the secret. */
  hash: string;
}

export function getApiKeyRange(userId: string): ItemRange<ApiKeyItem> {
  return { type: 'key', pk: partitions.personal(userId).pk, prefix: TABLE.apiKeyPrefix };
}

/** The shared list that a quick-add command named. Its position in the range is the command's idempotency key. */
export interface TargetListItem extends Item {
  type: 'target-list';
  listId: string;
}

export function getTargetListRange(userId: string): ItemRange<TargetListItem> {
  return { type: 'target-list', pk: partitions.personal(userId).pk, prefix: 'TARGET#' };
}

/** An entry of a user's change log. Its position in the range is its sequence number. */
export interface ChangeItem extends Item {
  type: 'change';
  /** Absent for the personal list. */
  listId?: string;
  todoIds: string[];
  records?: Omit<RecordRef, 'listId'>[];
  /** The change to the user's own membership. `changed` means a new name, colour or role. */
  membership?: 'joined' | 'changed' | 'left';
}

export function getChangeRange(userId: string, epoch: string): ItemRange<ChangeItem> {
  return { type: 'change', pk: partitions.personal(userId).pk, prefix: `SYNC#${epoch}#` };
}

/**
 * Separate from the profile, which every metered request writes. It is also the job that reschedules reminders after a
 * time zone change.
 */
export interface PreferencesItem extends Job, CollectionItem, Partial<Preferences> {
  type: 'preferences';
  filters?: StoredFilter[];
  zoneSetAt?: number;
  /** When the last complete run of the job started. */
  zoneAppliedAt?: number;
}

export function getPreferencesKey(userId: string): ItemKey<PreferencesItem> {
  return { type: 'preferences', pk: partitions.personal(userId).pk, sk: TABLE.preferencesKey };
}
