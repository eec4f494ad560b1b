import { randomBytes } from 'node:crypto';
import { ALL_LISTS, ApiKey, MAX_KEYS, type NewApiKey, parseInstant } from '@todo-stack/shared-types';
import type { Handlers } from '../../access/authorize-request.ts';
import { formatApiKey } from '../../access/keys/key-format.ts';
import { rejectIgnoredListId } from '../../access/list-id.ts';
import { isMemberSince, toActiveList } from '../../access/membership.ts';
import type { AccessConfig } from '../../access/profile.ts';
import { ApiError, invalid, notFound } from '../../platform/api-error.ts';
import { computeSha256 } from '../../platform/hash.ts';
import { rejectReplacementCharacters } from '../../platform/http/encoding.ts';
import { buildListReply, createInMemoryListing } from '../../platform/http/paging.ts';
import { empty, json } from '../../platform/http/reply.ts';
import { getPathParameter, parseRequestBody, parseRequestQuery } from '../../platform/http/request.ts';
import { type ApiKeyItem, getApiKeyRange } from '../../platform/items/accounts.ts';
import { getListKey } from '../../platform/items/lists.ts';
import { pickPublicFields } from '../../platform/public-fields.ts';
import { deleteFromSlot, putInSlot } from '../../platform/table/slots.ts';
import type { Table } from '../../platform/table/table.ts';
import { toIsoString } from '../../platform/time.ts';

export function createKeyRoutes(table: Table, access: AccessConfig): Handlers<'createKey' | 'listKeys' | 'deleteKey'> {
  /**
   * Returns the user's valid API keys. A key for one shared list is valid only during the membership in which it was
   * created, and is deleted here if that membership has ended.
   */
  async function pruneAndListKeys(userId: string): Promise<ApiKeyItem[]> {
    const keys = await table.queryAll(getApiKeyRange(userId));
    const listBoundKeys = keys.filter(({ list }) => list && list !== ALL_LISTS);
    const lists = await table.getMany([...new Set(listBoundKeys.flatMap(({ list }) => list ?? []))].map(getListKey));
    const staleKeys = listBoundKeys.filter(
      ({ list, createdAt }) => !isMemberSince(toActiveList(lists.find(({ id }) => id === list)), userId, createdAt),
    );
    for (const { id } of staleKeys) await deleteFromSlot(table, getApiKeyRange(userId), id);
    return keys.filter((key) => !staleKeys.includes(key));
  }

  return {
    async createKey(request, { userId, authorizeList: enter }) {
      if (access.open)
        throw new ApiError('keys_disabled', 'With auth: none nothing asks for a key, so none is issued.');
      const { name, scopes, expiresAt, list } = parseRequestBody(request);
      rejectReplacementCharacters({ name });
      if (!list) rejectIgnoredListId(request, undefined);
      if ((parseInstant(expiresAt ?? undefined) ?? Infinity) <= Date.now())
        throw invalid({ expiresAt: 'must be in the future' });
      if (list && list !== ALL_LISTS) await enter(list, 'viewer');
      await pruneAndListKeys(userId);
      // A 256-bit random secret cannot be brute-forced, so a fast hash is sufficient.
      const secret = randomBytes(32).toString('hex');
      const item = await putInSlot(table, getApiKeyRange(userId), MAX_KEYS, {
        name,
        scopes: [...new Set(scopes)],
        expiresAt: expiresAt ?? undefined,
        list: list ?? undefined,
        createdAt: toIsoString(Date.now()),
        hash: computeSha256(secret),
      });
      if (!item) throw new ApiError('key_limit', `You have ${MAX_KEYS} keys, which is the most. Revoke one first.`);
      const created: NewApiKey = {
        ...pickPublicFields(ApiKey, item),
        key: formatApiKey({ userId, keyId: item.id, secret }),
      };
      return json(201, created);
    },

    async listKeys(request, caller) {
      const query = parseRequestQuery(request);
      const items = await pruneAndListKeys(caller.userId);
      return buildListReply(
        request,
        caller,
        query,
        createInMemoryListing(items.map((item) => pickPublicFields(ApiKey, item))),
      );
    },

    async deleteKey(request, { userId }) {
      const id = getPathParameter(request, 'id');
      if (!(await deleteFromSlot(table, getApiKeyRange(userId), id))) throw notFound('key');
      return empty(204);
    },
  };
}
