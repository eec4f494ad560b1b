import { SQSClient } from '@aws-sdk/client-sqs';
import { ReplayRequest, type ReplayResult } from '@todo-stack/shared-types';
import type { Context } from 'aws-lambda';
import * as v from 'valibot';
import { drainDeadLetters } from '../features/replay/dead-letters.ts';
import { FailedBatchStore } from '../features/replay/failed-batch-store.ts';
import { createConsumerInvoker } from '../features/replay/failure-record.ts';
import { replayFailedBatches } from '../features/replay/replay.ts';
import { buildSdkConfig } from '../platform/aws/sdk.ts';
import { createEnvironmentReader } from '../platform/environment.ts';

const env = createEnvironmentReader('replayer');
const sqs = new SQSClient(buildSdkConfig());
const store = new FailedBatchStore(env('FAILED_BATCH_BUCKET'));
const invoke = createConsumerInvoker();
const { urlPrefix, consumers } = env('DEAD_LETTER_QUEUES');
const queues = Object.entries(consumers).map(([name, consumerName]) => ({ name, url: urlPrefix + name, consumerName }));

/** Measured from the invocation's start. Both phases end within the schedule's five-minute interval. */
const DRAIN_MS = 60_000;
const REPLAY_MS = 240_000;
/** Reserved for deleting the last batch and publishing the metric. */
const MARGIN_MS = 10_000;

export async function handler(event: unknown, context: Context): Promise<ReplayResult> {
  const startedAt = Date.now();
  const { time, replayAll } = v.parse(ReplayRequest, event);
  const finishDeadline = startedAt + context.getRemainingTimeInMillis() - MARGIN_MS;
  const drains = await Promise.allSettled(
    queues.map((queue) => drainDeadLetters(sqs, store, queue, startedAt + DRAIN_MS)),
  );
  const run = { store, invoke, now: Date.parse(time), replayAll, startDeadline: startedAt + REPLAY_MS, finishDeadline };
  const result = await replayFailedBatches(run);
  // Thrown last, so that a queue that cannot be read delays no stored batch.
  for (const drain of drains) if (drain.status === 'rejected') throw drain.reason;
  return result;
}
