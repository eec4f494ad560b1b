import type { Adapter, AdapterPayload } from 'oidc-provider';
import { getPrefixRange, type Store } from '../lib/store.ts';

/** Persists the issuer's sessions, codes and refresh tokens in `store`, so that sign-ins survive a restart. */
export function createStoreAdapter(store: Store, model: string): Adapter {
  const prefix = `oidc/${model}/`;

  async function findPayload(id: string): Promise<AdapterPayload | undefined> {
    const text = await store.get(prefix + id);
    return text ? JSON.parse(text) : undefined;
  }

  async function filterEntries(predicate: (payload: AdapterPayload) => boolean): Promise<[string, AdapterPayload][]> {
    const entries = await store.iterator(getPrefixRange(prefix)).all();
    return entries
      .map(([key, text]): [string, AdapterPayload] => [key, JSON.parse(text)])
      .filter(([, payload]) => predicate(payload));
  }

  return {
    find: findPayload,
    upsert: (id, payload) => store.put(prefix + id, JSON.stringify(payload)),
    destroy: (id) => store.del(prefix + id),
    findByUid: async (uid) => (await filterEntries((payload) => payload.uid === uid))[0]?.[1],
    findByUserCode: async (code) => (await filterEntries((payload) => payload.userCode === code))[0]?.[1],
    async consume(id) {
      await store.put(
        prefix + id,
        JSON.stringify({ ...(await findPayload(id)), consumed: Math.floor(Date.now() / 1000) }),
      );
    },
    async revokeByGrantId(grantId) {
      for (const [key] of await filterEntries((payload) => payload.grantId === grantId)) await store.del(key);
    },
  };
}

/** Deletes the sessions, grants, codes and refresh tokens of the user `accountId`. */
export async function revokeSignIns(store: Store, accountId: string): Promise<void> {
  for (const [key, text] of await store.iterator(getPrefixRange('oidc/')).all()) {
    const payload: AdapterPayload = JSON.parse(text);
    if (payload.accountId === accountId) await store.del(key);
  }
}
