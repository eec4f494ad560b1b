import { BoundedMap } from '../platform/collections.ts';
import { getProfileKey, type ProfileItem } from '../platform/items/accounts.ts';
import type { Table } from '../platform/table/table.ts';
import { assertSameAccount, buildProfileDefaults, isSameAccount, type Profile, toProfile } from './profile.ts';

/** The capacity of each per-instance cache of users or clients. */
export const MAX_CACHE_ENTRIES = 5000;

export interface CachedProfile {
  profile: Profile;
  /** The raw item, which also holds the sign-in's meter. */
  item: ProfileItem | undefined;
}

/** The profiles that this instance has recently read or written. */
export class ProfileCache {
  readonly #table: Table;
  readonly #maxAgeMs: number;
  readonly #entries = new BoundedMap<string, CachedProfile & { cachedAt: number }>(MAX_CACHE_ENTRIES);

  constructor(table: Table, maxAgeMs: number) {
    this.#table = table;
    this.#maxAgeMs = maxAgeMs;
  }

  /** Throws if the entry is older than `maxAgeMs` and the read fails, so that `disabled` is never assumed. */
  async get(userId: string, maxAgeMs = this.#maxAgeMs): Promise<CachedProfile> {
    const entry = this.#entries.get(userId);
    if (entry && !entry.profile.deleting && Date.now() - entry.cachedAt < maxAgeMs) return entry;
    return this.set(userId, await this.#table.get(getProfileKey(userId)));
  }

  /** Like `get`, but throws `account_deleted` unless the profile matches `expectedCreatedAt`. */
  async getExpected(userId: string, expectedCreatedAt: string | undefined): Promise<CachedProfile> {
    const cached = await this.get(userId);
    if (isSameAccount(cached.profile, expectedCreatedAt)) return cached;
    // The client erases its data on this error, so the mismatch is confirmed with a fresh read.
    const current = this.set(userId, await this.#table.get(getProfileKey(userId)));
    assertSameAccount(current.profile, expectedCreatedAt);
    return current;
  }

  /** Turns the expiring tombstone that a purge leaves into the profile of a new account. */
  async recreate(userId: string): Promise<Profile> {
    const update = { set: { ttl: null }, init: buildProfileDefaults(userId), repeatable: true };
    return this.set(userId, await this.#table.update(getProfileKey(userId), update)).profile;
  }

  /** Returns the cached profile regardless of its age. */
  peek(userId: string): Profile | undefined {
    return this.#entries.get(userId)?.profile;
  }

  set(userId: string, item: ProfileItem | undefined): CachedProfile {
    const entry = { item, profile: toProfile(item), cachedAt: Date.now() };
    this.#entries.set(userId, entry);
    return entry;
  }
}
