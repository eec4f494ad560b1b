import { Loop } from '../lib/loop.ts';
import type { Message, Queue } from '../sqs/queue.ts';
import { computeMd5 } from '../sqs/sqs.ts';
import { getFailedItemIds, type Mapping, type PollerServices } from './mapping.ts';
import { MAX_INSTANCES } from './pool.ts';

/** Beyond this many concurrent batches, another starts only after `SCALE_UP_DELAY_MS` without progress. */
const BASE_CONCURRENCY = 2;
const SCALE_UP_DELAY_MS = 200;
const MAX_CONCURRENCY = 32;

/** Delivers messages from `queue` to the mapping's function, raising concurrency while batches are slow. */
export function pollQueue(services: PollerServices, mapping: Mapping, queue: Queue): AsyncDisposable {
  const { lambda, activity } = services;
  const limit = Math.min(MAX_CONCURRENCY, mapping.scalingConfig?.maximumConcurrency ?? MAX_INSTANCES);
  lambda.getPool(mapping.functionName).limit = limit;
  let activeBatchCount = 0;
  let lastProgressAt = 0;

  async function deliverBatch(messages: Message[]): Promise<void> {
    const Records = messages.map((message) => buildSqsRecord(message, queue.spec.arn));
    const outcome = await lambda.invoke(mapping.functionName, JSON.stringify({ Records }));
    const ids = messages.map(({ id }) => id);
    const failedIds = getFailedItemIds(mapping, outcome, ids);
    await Promise.all(ids.filter((id) => !failedIds.includes(id)).map((id) => queue.delete(id)));
  }

  const loop: Loop = new Loop(
    SCALE_UP_DELAY_MS,
    async (self) => {
      while (
        !self.stopped &&
        activeBatchCount < limit &&
        (activeBatchCount < BASE_CONCURRENCY || Date.now() - lastProgressAt >= SCALE_UP_DELAY_MS)
      ) {
        const messages = await queue.receive(mapping.batchSize);
        if (messages.length === 0) return;
        activeBatchCount++;
        lastProgressAt = Date.now();
        deliverBatch(messages)
          .catch((error: unknown) => self.stopped || activity.warn(error))
          .finally(() => {
            activeBatchCount--;
            lastProgressAt = Date.now();
            self.wake();
          });
      }
    },
    activity.warn,
  );
  const wakeLoop = (): void => loop.wake();
  queue.on('sent', wakeLoop);
  return {
    [Symbol.asyncDispose]() {
      queue.off('sent', wakeLoop);
      return loop[Symbol.asyncDispose]();
    },
  };
}

function buildSqsRecord({ id, body, attributes, sentAt, receives }: Message, arn: string): object {
  return {
    messageId: id,
    receiptHandle: id,
    body,
    md5OfBody: computeMd5(body),
    attributes: { ApproximateReceiveCount: String(receives), SentTimestamp: String(sentAt) },
    messageAttributes: Object.fromEntries(
      Object.entries(attributes).map(([name, value]) => [
        name,
        { dataType: value.DataType, stringValue: value.StringValue },
      ]),
    ),
    eventSource: 'aws:sqs',
    eventSourceARN: arn,
    awsRegion: arn.split(':')[3],
  };
}
