import { createLocalJWKSet, errors, type JWTVerifyGetKey } from 'jose';
import * as v from 'valibot';
import { callProvider, discoverEndpoint, parseProviderResponse } from './provider-http.ts';

const REFRESH_MS = 10 * 60_000;
/** During a provider outage, keys fetched within this time are still trusted. */
const MAX_AGE_MS = 60 * 60_000;
/** The minimum interval between fetches, however many unknown key ids arrive. */
const COOLDOWN_MS = 5000;
const COOLDOWN_AFTER_FAILURE_MS = 1000;

const KeySet = v.object({ keys: v.array(v.looseObject({ kty: v.string() })) });

/** Caches an issuer's public keys, and refetches them when they are stale or a token has an unknown key id. */
export function createRemoteKeySet(
  provider: { issuer: string; jwksUri?: string },
  clock: () => number = Date.now,
): JWTVerifyGetKey {
  let url = provider.jwksUri;
  let cached: { getKey: JWTVerifyGetKey; fetchedAt: number } | undefined;
  let lastAttempt: { fetch: Promise<JWTVerifyGetKey>; retryAt: number } | undefined;

  async function fetchKeys(): Promise<JWTVerifyGetKey> {
    url ??= await discoverEndpoint(provider.issuer, 'jwks_uri');
    cached = { getKey: createLocalJWKSet(parseProviderResponse(KeySet, await callProvider(url))), fetchedAt: clock() };
    return cached.getKey;
  }

  /**
   * Within the cooldown, returns the last attempt's promise, so that an outage stays an error and is never a denial.
   */
  function refreshKeys(): Promise<JWTVerifyGetKey> {
    if (!lastAttempt || clock() >= lastAttempt.retryAt) {
      const attempt = { fetch: fetchKeys(), retryAt: clock() + COOLDOWN_MS };
      attempt.fetch.catch(() => {
        attempt.retryAt = clock() + COOLDOWN_AFTER_FAILURE_MS;
      });
      lastAttempt = attempt;
    }
    return lastAttempt.fetch;
  }

  async function getCurrentKeys(): Promise<JWTVerifyGetKey> {
    if (!cached || clock() - cached.fetchedAt >= MAX_AGE_MS) return refreshKeys();
    const { getKey, fetchedAt } = cached;
    return clock() - fetchedAt < REFRESH_MS ? getKey : refreshKeys().catch(() => getKey);
  }

  return async (header, token) => {
    const getKey = await getCurrentKeys();
    try {
      return await getKey(header, token);
    } catch (error) {
      if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
      return (await refreshKeys())(header, token);
    }
  };
}
