import * as pulumi from '@pulumi/pulumi';
import { createFunction, type TodoFunction } from '../common/function.ts';
import { allowActions } from '../common/policy.ts';
import type { Scope } from '../common/scope.ts';
import { allowObjectActions, type Storage } from '../common/storage.ts';
import type { WorkQueue } from './queue.ts';
import { scheduleFunction } from './schedule.ts';
import type { StreamReader } from './stream.ts';

export interface QueueConsumer {
  workQueue: WorkQueue;
  handler: TodoFunction;
}

export interface ReplaySources {
  readers: StreamReader[];
  consumers: QueueConsumer[];
  /** These queues' dead letters are discarded: each only names a job, which the sweeper dispatches again. */
  jobQueues: WorkQueue[];
}

/** Creates the function that replays dead letters and failed stream batches. */
export function createReplayer(
  scope: Scope,
  { failedBatches }: Storage,
  { readers, consumers, jobQueues }: ReplaySources,
): TodoFunction {
  const deadLetterQueues = [...consumers.map(({ workQueue }) => workQueue), ...jobQueues].map(
    ({ deadLetters }) => deadLetters,
  );
  const targets = [...readers.map(({ reader }) => reader), ...consumers.map(({ handler }) => handler)];
  const DEAD_LETTER_QUEUES = pulumi
    .output(
      deadLetterQueues.map(({ name, url }, index) => ({
        name,
        url,
        consumerName: consumers[index]?.handler.lambda.name ?? null,
      })),
    )
    .apply((queues) => ({
      urlPrefix: queues[0]?.url.replace(/[^/]+$/, '') ?? '',
      consumers: Object.fromEntries(queues.map(({ name, consumerName }) => [name, consumerName])),
    }));
  const replayer = createFunction(scope, 'replayer', {
    memorySize: 256,
    // Lambda's maximum, because the replayer synchronously invokes consumers, including user-defined ones.
    timeout: 900,
    environment: { FAILED_BATCH_BUCKET: failedBatches.bucket, DEAD_LETTER_QUEUES },
    grants: [
      allowActions('s3', failedBatches.arn, 'ListBucket'),
      allowObjectActions(failedBatches, 'GetObject', 'PutObject', 'DeleteObject'),
      { Action: ['sqs:ReceiveMessage', 'sqs:DeleteMessage'], Resource: deadLetterQueues.map(({ arn }) => arn) },
      { Action: ['lambda:InvokeFunction'], Resource: targets.map(({ lambda }) => lambda.arn) },
    ],
  });
  scheduleFunction(scope, replayer, 'rate(5 minutes)');
  return replayer;
}
