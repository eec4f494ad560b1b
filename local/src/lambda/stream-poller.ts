import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Journal, StreamRecord } from '../dynamodb/journal.ts';
import { Loop } from '../lib/loop.ts';
import { matchesPattern } from '../lib/pattern.ts';
import type { S3 } from '../s3/s3.ts';
import { MAX_PAYLOAD_BYTES } from './instance.ts';
import { getFailedItemIds, type Mapping, type PollerServices } from './mapping.ts';

/** Lambda polls a shard four times a second. */
const POLL_INTERVAL_MS = 250;
const INITIAL_RETRY_DELAY_MS = 25;
const MAX_RETRY_DELAY_MS = 1000;
const SHARD_ID = 'shardId-00000000000000000000-00000000';

/** Delivers a table's stream to the mapping's function in order, as one shard, with Lambda's retry rules. */
export function pollStream(services: PollerServices & { journal: Journal; s3: S3 }, mapping: Mapping): AsyncDisposable {
  const { journal, lambda, activity } = services;
  const filters = mapping.filterCriteria?.filters;
  const matchesMapping = (record: StreamRecord): boolean =>
    record.eventSourceARN === mapping.eventSourceArn &&
    (!filters || filters.some(({ pattern }) => matchesPattern(pattern, record)));

  async function deliverBatch(loop: Loop, batch: StreamRecord[]): Promise<void> {
    let records = batch;
    for (let retries = 0; records.length > 0 && !loop.stopped; retries++) {
      const ids = records.map(({ dynamodb }) => dynamodb.SequenceNumber);
      const failedIds = getFailedItemIds(
        mapping,
        await lambda.invoke(mapping.functionName, JSON.stringify({ Records: records })),
        ids,
      );
      if (failedIds.length === 0 || loop.stopped) return;
      // The first failed record and all records after it are retried.
      records = records.slice(ids.findIndex((id) => failedIds.includes(id)));
      if (mapping.bisectBatchOnFunctionError && records.length > 1) {
        const half = Math.ceil(records.length / 2);
        await deliverBatch(loop, records.slice(0, half));
        return deliverBatch(loop, records.slice(half));
      }
      if (retries === mapping.maximumRetryAttempts) return storeFailedBatch(services, mapping, records, retries + 1);
      await sleep(Math.min(MAX_RETRY_DELAY_MS, INITIAL_RETRY_DELAY_MS * 2 ** retries));
    }
  }

  return new Loop(
    POLL_INTERVAL_MS,
    async (loop) => {
      const unreadRecords = truncateToPayloadLimit(await journal.getUnreadRecords(mapping.uuid, mapping.batchSize));
      const lastRecord = unreadRecords.at(-1);
      if (!lastRecord) return;
      await deliverBatch(loop, unreadRecords.filter(matchesMapping));
      if (loop.stopped) return;
      await journal.checkpoint(mapping.uuid, lastRecord);
      loop.wake();
    },
    activity.warn,
  );
}

function truncateToPayloadLimit(records: StreamRecord[]): StreamRecord[] {
  let bytes = 0;
  return records.filter(({ dynamodb }, index) => {
    bytes += dynamodb.SizeBytes + 1024;
    return index === 0 || bytes <= MAX_PAYLOAD_BYTES;
  });
}

/**
 * Stores a batch that has exhausted its retries in the on-failure bucket, in Lambda's format. If the mapping has no
 * such bucket, the batch is discarded.
 */
async function storeFailedBatch(
  { lambda, iam, activity, s3 }: PollerServices & { s3: S3 },
  mapping: Mapping,
  Records: StreamRecord[],
  approximateInvokeCount: number,
): Promise<void> {
  const { spec } = lambda.getPool(mapping.functionName);
  const bucket = mapping.destinationConfig?.onFailure.destinationArn.split(':::')[1];
  activity.warn(`${spec.logicalName} gave up on ${Records.length} stream record(s)`);
  if (!bucket) return;
  const timestamp = new Date().toISOString();
  const document = {
    version: '1.0',
    timestamp,
    requestContext: {
      requestId: randomUUID(),
      functionArn: spec.arn,
      condition: 'RetryAttemptsExhausted',
      approximateInvokeCount,
    },
    DDBStreamBatchInfo: { shardId: SHARD_ID, batchSize: Records.length, streamArn: mapping.eventSourceArn },
    payload: JSON.stringify({ Records }),
  };
  const [day, time] = [timestamp.slice(0, 10).replaceAll('-', '/'), timestamp.slice(0, 19).replaceAll(':', '.')];
  const key = `aws/lambda/${mapping.uuid}/${SHARD_ID}/${day}/${time}-${randomUUID()}`;
  const principal = iam.getFunctionPrincipal(spec);
  try {
    await s3.list(principal, bucket, key);
    await s3.put(principal, bucket, key, Buffer.from(JSON.stringify(document)));
  } catch (error) {
    activity.warn(error);
  }
}
