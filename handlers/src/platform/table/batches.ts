import { setTimeout as sleep } from 'node:timers/promises';
import type { WriteRequest } from '@aws-sdk/client-dynamodb';
import { withRetries } from '../aws/retry.ts';
import { splitIntoChunks } from '../collections.ts';
import type { DynamoClient } from './dynamo.ts';
import { fromAttributes, type StoredItem, toKeyAttributes } from './items.ts';
import type { Key } from './keys.ts';

/** DynamoDB's limits on one call. */
const MAX_READS = 100;
const MAX_WRITES = 25;

const MAX_ATTEMPTS = 8;
const FIRST_BACKOFF_MS = 20;

/** Returns the item for each of `keys`, in order, with undefined for a missing item. */
export async function batchGetItems(
  dynamo: DynamoClient,
  tableName: string,
  keys: readonly Key[],
): Promise<(StoredItem | undefined)[]> {
  const itemsByKey = new Map<string, StoredItem>();
  for (const batch of splitIntoChunks(keys, MAX_READS)) {
    await retryUnprocessed(batch.map(toKeyAttributes), async (Keys, timeoutMs) => {
      const result = await dynamo.batchGetItem(
        { RequestItems: { [tableName]: { Keys, ConsistentRead: true } } },
        timeoutMs,
      );
      for (const item of result.Responses?.[tableName]?.map(fromAttributes) ?? [])
        itemsByKey.set(item.pk + item.sk, item);
      return result.UnprocessedKeys?.[tableName]?.Keys;
    });
  }
  return keys.map((key) => itemsByKey.get(key.pk + key.sk));
}

export async function batchDeleteItems(dynamo: DynamoClient, tableName: string, keys: readonly Key[]): Promise<void> {
  for (const batch of splitIntoChunks(keys, MAX_WRITES)) {
    const requests = batch.map((key): WriteRequest => ({ DeleteRequest: { Key: toKeyAttributes(key) } }));
    await retryUnprocessed(requests, async (unprocessed, timeoutMs) => {
      const result = await dynamo.batchWriteItem({ RequestItems: { [tableName]: unprocessed } }, timeoutMs);
      return result.UnprocessedItems?.[tableName];
    });
  }
}

/** A batch call succeeds even if DynamoDB throttled part of it, so the unprocessed entries are resent. */
async function retryUnprocessed<T>(
  batch: T[],
  send: (unprocessed: T[], timeoutMs: number) => Promise<T[] | undefined>,
): Promise<void> {
  let unprocessed = batch;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    unprocessed = (await withRetries({ repeatable: true }, (timeoutMs) => send(unprocessed, timeoutMs))) ?? [];
    if (unprocessed.length === 0) return;
    await sleep(Math.random() * FIRST_BACKOFF_MS * 2 ** attempt);
  }
  throw Object.assign(new Error('Batch retries were exhausted'), { name: 'ThrottlingException' });
}
