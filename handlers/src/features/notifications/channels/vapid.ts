import { generateKeyPairSync } from 'node:crypto';
import { VAPID_KEY, type VapidItem } from '../../../platform/items/notifications.ts';
import { ABSENT } from '../../../platform/table/conditions.ts';
import type { Table } from '../../../platform/table/table.ts';

export interface VapidKey {
  /** The uncompressed point, in base64url. */
  publicKey: string;
  jwk: VapidItem['jwk'];
}

/**
 * Returns a function that loads the stack's VAPID key, generating it on first use. Push subscriptions are bound to the
 * key, so it is stored in the same table: a deployment cannot change it, and a backup restores both.
 */
export function createVapidKeyLoader(table: Table): () => Promise<VapidKey> {
  let cachedKey: VapidKey | undefined;
  async function createKeyItem(): Promise<VapidItem | undefined> {
    const { x, y, d } = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ format: 'jwk' });
    if (!x || !y || !d) return undefined;
    await table.put(VAPID_KEY, { jwk: { kty: 'EC', crv: 'P-256', x, y, d } }, { when: ABSENT, repeatable: true });
    return table.get(VAPID_KEY);
  }
  return async () => {
    if (cachedKey) return cachedKey;
    const jwk = ((await table.get(VAPID_KEY)) ?? (await createKeyItem()))?.jwk;
    if (!jwk) throw new Error('Failed to create the VAPID key for Web Push');
    const point = Buffer.concat([Buffer.of(4), ...[jwk.x, jwk.y].map((part) => Buffer.from(part, 'base64url'))]);
    cachedKey = { jwk, publicKey: point.toString('base64url') };
    return cachedKey;
  };
}
