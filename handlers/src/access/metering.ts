import { ACCOUNT_HEADER, SIGN_IN_CLIENT } from '@todo-stack/shared-types';
import { ApiError } from '../platform/api-error.ts';
import { BoundedMap } from '../platform/collections.ts';
import type { HttpExchange } from '../platform/http/request.ts';
import { type ApiKeyItem, getApiKeyRange, getProfileKey, type ProfileItem } from '../platform/items/accounts.ts';
import { toErrorFields } from '../platform/log.ts';
import { and, attributeNotExists, type Condition, equals, or } from '../platform/table/conditions.ts';
import { buildSlotIdCondition, getFromSlot, getSlotKey } from '../platform/table/slots.ts';
import type { Table } from '../platform/table/table.ts';
import { toIsoString } from '../platform/time.ts';
import {
  type AccessConfig,
  assertSameAccount,
  buildProfileDefaults,
  type Profile,
  resolvePlan,
  toProfile,
} from './profile.ts';
import { type CachedProfile, MAX_CACHE_ENTRIES, type ProfileCache } from './profile-cache.ts';
import { buildRateLimitHeaders, createTooManyRequestsError } from './usage/headers.ts';
import { buildOptimisticUpdate } from './usage/meter.ts';
import { type MeterStore, RateLimiter } from './usage/rate-limiter.ts';

/** A slow meter write must not delay a request that will be served anyway. */
const METER_TIMEOUT_MS = 1500;

/** Disabling a user takes effect within this time, as revoking a key does. */
const PROFILE_MAX_AGE_MS = 2000;

export interface MeteredClient {
  userId: string;
  clientId: string;
}

/** Charges each request to its client's plan. The meter write also detects a revoked API key. */
export class Metering {
  readonly #table: Table;
  readonly #access: AccessConfig;
  readonly #profiles: ProfileCache;
  readonly #rateLimiters = new BoundedMap<string, RateLimiter>(MAX_CACHE_ENTRIES);
  readonly #revokedClients = new BoundedMap<string, true>(MAX_CACHE_ENTRIES);

  constructor(table: Table, access: AccessConfig, profiles: ProfileCache) {
    this.#table = table;
    this.#access = access;
    this.#profiles = profiles;
  }

  /**
   * Charges the request and returns the user's profile, or throws an `ApiError` to reject it. If the meter is
   * unavailable, the request is not counted.
   */
  async charge(client: MeteredClient, request: HttpExchange, units = 1): Promise<Profile> {
    const { userId, clientId } = client;
    const isUncachedSignIn = clientId === SIGN_IN_CLIENT && !this.#profiles.peek(userId);
    const expectedCreatedAt = request.event.headers[ACCOUNT_HEADER];
    if (!(isUncachedSignIn && units === 1 && (await this.#chargeWithoutRead(client, request, expectedCreatedAt)))) {
      await this.#chargeWithProfile(
        client,
        await this.#profiles.getExpected(userId, expectedCreatedAt),
        request,
        units,
      );
    }
    // A sign-in's meter is stored on the profile item, so charging may have refreshed the cached profile.
    const { profile } = await this.#profiles.get(userId, PROFILE_MAX_AGE_MS);
    assertSameAccount(profile, expectedCreatedAt);
    return profile;
  }

  /** Returns the sign-in quota that the table counts as used, but that is still in this instance's token cache. */
  getReservedQuota(userId: string): number {
    return (
      this.#rateLimiters.get(toCacheKey({ userId, clientId: SIGN_IN_CLIENT }))?.tokenCache.getQuota(Date.now()) ?? 0
    );
  }

  /**
   * Avoids the profile read in the common case: a user on the default plan who is far from its limits. The write's
   * condition verifies that, and the write returns the profile. Returns false, with nothing counted, if the condition
   * fails.
   */
  async #chargeWithoutRead(
    client: MeteredClient,
    request: HttpExchange,
    expectedCreatedAt: string | undefined,
  ): Promise<boolean> {
    const { name, plan } = resolvePlan(toProfile(), this.#access);
    const update = buildOptimisticUpdate(plan, Date.now());
    const meter = this.#createProfileMeter(this.#table.withDeadline(Date.now() + METER_TIMEOUT_MS), client, true);
    // Only the tombstone that a purge leaves has a `ttl`.
    const isLive: Condition<ProfileItem> = expectedCreatedAt
      ? equals('createdAt', expectedCreatedAt)
      : attributeNotExists('ttl');
    try {
      const item = await meter.write({
        ...update,
        when: and(update.when, isLive, or(attributeNotExists('plan'), equals('plan', name))),
      });
      if (!item) return false;
      const rateLimiter = new RateLimiter(plan, item);
      this.#rateLimiters.set(toCacheKey(client), rateLimiter);
      Object.assign(request.responseHeaders, buildRateLimitHeaders(rateLimiter, Date.now()));
    } catch (error) {
      request.logFields.meterError = toErrorFields(error).error;
    }
    return true;
  }

  async #chargeWithProfile(
    client: MeteredClient,
    cached: CachedProfile,
    request: HttpExchange,
    units: number,
  ): Promise<void> {
    if (this.#revokedClients.has(toCacheKey(client))) throw createKeyRevokedError();
    const isSignIn = client.clientId === SIGN_IN_CLIENT;
    const rateLimiter = this.#getRateLimiter(client, cached, isSignIn);
    const table = this.#table.withDeadline(Date.now() + METER_TIMEOUT_MS);
    const isNew = !cached.profile.createdAt && !cached.profile.purgedAt;
    const meter = isSignIn ? this.#createProfileMeter(table, client, isNew) : this.#createKeyMeter(table, client);
    try {
      const limitError = await rateLimiter.admit(meter, { pastQuota: request.route.pastQuota, units });
      const now = Date.now();
      Object.assign(request.responseHeaders, buildRateLimitHeaders(rateLimiter, now));
      if (limitError) throw createTooManyRequestsError(limitError, rateLimiter, now);
    } catch (error) {
      if (error instanceof ApiError) throw error;
      request.logFields.meterError = toErrorFields(error).error;
      // Only the counting may be skipped. The failed write would also have verified that the key exists.
      if (!isSignIn) await this.#readKey(this.#table, client);
    }
  }

  #getRateLimiter(client: MeteredClient, { profile, item }: CachedProfile, isSignIn: boolean): RateLimiter {
    const { plan } = resolvePlan(profile, this.#access);
    const existing = this.#rateLimiters.get(toCacheKey(client));
    const rateLimiter = existing?.plan === plan ? existing : new RateLimiter(plan, isSignIn ? item : undefined);
    this.#rateLimiters.set(toCacheKey(client), rateLimiter);
    return rateLimiter;
  }

  /** A sign-in's meter is stored on the profile item. With `mayCreate`, a write also initializes the profile. */
  #createProfileMeter(table: Table, { userId }: MeteredClient, mayCreate: boolean): MeterStore<ProfileItem> {
    const key = getProfileKey(userId);
    const cacheProfile = (item: ProfileItem | undefined): ProfileItem | undefined =>
      item && this.#profiles.set(userId, item).item;
    return {
      read: () => table.get(key).then(cacheProfile),
      write: (update) =>
        table.update(key, { ...update, init: mayCreate ? buildProfileDefaults(userId) : undefined }).then(cacheProfile),
    };
  }

  /** The meter is stored on the key's item, so a write fails after revocation, whatever API Gateway has cached. */
  #createKeyMeter(table: Table, client: MeteredClient): MeterStore {
    return {
      read: () => this.#readKey(table, client),
      write: ({ set, add, when }) =>
        table.update(getSlotKey(getApiKeyRange(client.userId), client.clientId), {
          set: { ...set, lastUsedAt: toIsoString(Date.now()) },
          add,
          when: and(buildSlotIdCondition(client.clientId), when),
        }),
    };
  }

  async #readKey(table: Table, client: MeteredClient): Promise<ApiKeyItem> {
    const item = await getFromSlot(table, getApiKeyRange(client.userId), client.clientId);
    if (item) return item;
    this.#revokedClients.set(toCacheKey(client), true);
    throw createKeyRevokedError();
  }
}

function toCacheKey({ userId, clientId }: MeteredClient): string {
  return `${userId} ${clientId}`;
}

function createKeyRevokedError(): ApiError {
  return new ApiError('key_revoked', 'This API key has been revoked.');
}
