import { COMMAND_LIMITS, IDEMPOTENCY_HEADER } from '@todo-stack/shared-types';
import { v7 as uuidv7 } from 'uuid';
import type { Caller } from '../../access/authorize-request.ts';
import { readList } from '../../access/membership.ts';
import { invalid } from '../../platform/api-error.ts';
import { computeSha256 } from '../../platform/hash.ts';
import { getListKey, getListReservationKey, type StoredList } from '../../platform/items/lists.ts';
import { EXISTS } from '../../platform/table/conditions.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl, toIsoString } from '../../platform/time.ts';
import { leaveIfPurged } from './leave.ts';
import { addPointer, removePointer } from './pointers.ts';
import { saveList } from './update.ts';

const MAX_KEY_LENGTH = 255;

type ListFields = Pick<StoredList, 'name' | 'color'>;

/**
 * Creates a list that the caller owns. With `idempotencyKey`, it first reserves the list's id, so that a retry or a
 * concurrent request uses the same one. Returns undefined if that key's list has since been deleted.
 */
export async function createList(
  table: Table,
  caller: Caller,
  fields: ListFields,
  idempotencyKey: string | undefined,
): Promise<StoredList | undefined> {
  const newId = uuidv7();
  if (!idempotencyKey) return insertList(table, caller, newId, fields);
  if (idempotencyKey.length > MAX_KEY_LENGTH)
    throw invalid({ [IDEMPOTENCY_HEADER]: `must be at most ${MAX_KEY_LENGTH} characters` });

  const key = getListReservationKey(caller.userId, computeSha256(idempotencyKey));
  const init = { listId: newId, ttl: computeTtl(COMMAND_LIMITS.days) };
  const { listId = newId, isCreated } = (await table.update(key, { init, repeatable: true })) ?? {};
  const exists = isCreated || (listId !== newId && (await table.get(getListKey(listId))) !== undefined);
  const list = exists ? await readList(table, listId) : await insertList(table, caller, listId, fields);
  if (!isCreated) await table.update(key, { set: { isCreated: true }, when: EXISTS, repeatable: true });
  return list;
}

/** If a concurrent request has created the list `id`, returns that one. */
async function insertList(
  table: Table,
  caller: Caller,
  id: string,
  fields: ListFields,
): Promise<StoredList | undefined> {
  const createdAt = toIsoString(Date.now());
  const pointer = await addPointer(table, caller.userId, id);
  const owner = { id: caller.userId, role: 'owner', joinedAt: createdAt, pointer } as const;
  const list = { ...fields, id, createdAt, revision: 0, members: [owner], invitations: [], barred: [], former: [] };
  if (await saveList(table, list)) {
    await leaveIfPurged(table, caller, id, owner);
    return list;
  }
  await removePointer(table, caller.userId, pointer);
  return readList(table, id);
}
