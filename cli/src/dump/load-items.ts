import { setTimeout as delay } from 'node:timers/promises';
import { BatchWriteItemCommand, type WriteRequest } from '@aws-sdk/client-dynamodb';
import { formatLoadWriteId, TABLE } from '@todo-stack/shared-types';
import type { Stack } from './clients.ts';
import { getSortKey, type Item, type TableKey } from './format.ts';
import { LOAD_STATE_KEY } from './load-state.ts';

/** DynamoDB's limit. */
const BATCH_SIZE = 25;
const CONCURRENT_BATCHES = 8;
const MAX_RETRY_DELAY_MS = 5000;

/**
 * The stack is running while it is loaded, and starts a job as soon as its item is there. So the items are written in
 * passes: a todo that is due or expired needs its tree, and any other job may need all todos.
 */
export const PASSES = ['data', 'due todos', 'jobs'] as const;

/** Returns undefined for an item that is not loaded. */
export function selectPass(item: Item, loadedAt: number): (typeof PASSES)[number] | undefined {
  const sortKey = getSortKey(item);
  if (sortKey === LOAD_STATE_KEY[TABLE.sortKey] || TABLE.transientPrefixes.some((prefix) => sortKey.startsWith(prefix)))
    return undefined;
  const isJob = item[TABLE.index.partitionKey]?.S?.startsWith(TABLE.duePrefix) ?? false;
  if (!sortKey.startsWith(TABLE.todoPrefix)) return isJob ? 'jobs' : 'data';
  return isJob || Number(item[TABLE.timeToLive]?.N) * 1000 <= loadedAt ? 'due todos' : 'data';
}

export async function writeItems(
  stack: Stack,
  tableKey: TableKey,
  items: readonly Item[],
  loadedAt: number,
): Promise<void> {
  const writeId = { S: formatLoadWriteId(loadedAt) };
  const requests = items.map((item) => ({ PutRequest: { Item: { ...item, writeId } } }));
  const writeBatches = async (): Promise<void> => {
    while (requests.length > 0)
      await writeBatch(stack, stack.outputs.storage.tables[tableKey], requests.splice(0, BATCH_SIZE));
  };
  await Promise.all(Array.from({ length: CONCURRENT_BATCHES }, writeBatches));
}

/** Ends, since DynamoDB throws unless it has written at least one item. */
async function writeBatch({ dynamo }: Stack, tableName: string, batch: WriteRequest[]): Promise<void> {
  for (let [requests, attempt] = [batch, 0]; requests.length > 0; attempt++) {
    if (attempt > 0) await delay(Math.random() * Math.min(MAX_RETRY_DELAY_MS, 50 * 2 ** attempt));
    const { UnprocessedItems } = await dynamo.send(
      new BatchWriteItemCommand({ RequestItems: { [tableName]: requests } }),
    );
    requests = UnprocessedItems?.[tableName] ?? [];
  }
}
