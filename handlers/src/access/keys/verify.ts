import { ALL_LISTS, type AuthContext, parseInstant } from '@todo-stack/shared-types';
import { matchesHash } from '../../platform/hash.ts';
import { getApiKeyRange } from '../../platform/items/accounts.ts';
import { getFromSlot } from '../../platform/table/slots.ts';
import type { Table } from '../../platform/table/table.ts';
import type { ApiKeyParts } from './key-format.ts';

/** Resolves to undefined for an unknown key or a wrong secret. The caller checks the expiry. */
export type KeyVerifier = (key: ApiKeyParts) => Promise<AuthContext | undefined>;

export function createKeyVerifier(table: Table): KeyVerifier {
  return async ({ userId, keyId, secret }) => {
    const key = await getFromSlot(table, getApiKeyRange(userId), keyId);
    if (!key || !matchesHash(secret, key.hash)) return undefined;
    const expiry = parseInstant(key.expiresAt);
    return {
      userId,
      clientId: keyId,
      scopes: key.scopes.join(' '),
      expiresAt: expiry === undefined ? 'never' : String(expiry / 1000),
      ...(key.list === ALL_LISTS
        ? { allLists: 'true' }
        : { listId: key.list, keyCreatedAt: key.list && key.createdAt }),
    };
  };
}
