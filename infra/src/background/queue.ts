import * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import type { EventType } from '@todo-stack/shared-types';
import type { TodoFunction } from '../common/function.ts';
import { allowActions, buildPolicyDocument, type Grant, withServicePrincipal } from '../common/policy.ts';
import { type Scope, withDependencies } from '../common/scope.ts';

const DAY_SECONDS = 86_400;

export interface WorkQueue {
  name: string;
  /** The timeout of the queue's consumer function, in seconds. */
  timeout: number;
  queue: aws.sqs.Queue;
  deadLetters: aws.sqs.Queue;
}

export function createWorkQueue(scope: Scope, name: string, timeout: number): WorkQueue {
  // SNS can deliver to a queue with SQS-managed encryption, but not to one encrypted with the aws/sqs key.
  const commonArgs = { sqsManagedSseEnabled: true, tags: scope.tags };
  // A dead letter keeps its original enqueue time, so the dead-letter queue needs a longer retention period.
  const deadLetters = new aws.sqs.Queue(
    scope.name(`${name}-dead`),
    { ...commonArgs, messageRetentionSeconds: 14 * DAY_SECONDS },
    scope.options,
  );
  const queue = new aws.sqs.Queue(
    scope.name(name),
    {
      ...commonArgs,
      messageRetentionSeconds: 7 * DAY_SECONDS,
      // AWS's recommended multiple, which allows retries while the function is throttled.
      visibilityTimeoutSeconds: 6 * timeout,
      redrivePolicy: pulumi.jsonStringify({ deadLetterTargetArn: deadLetters.arn, maxReceiveCount: 5 }),
    },
    scope.options,
  );
  return { name, timeout, queue, deadLetters };
}

export function allowSendMessage({ queue }: WorkQueue): Grant {
  return allowActions('sqs', queue.arn, 'SendMessage');
}

export function allowReceiveMessage({ queue }: WorkQueue): Grant {
  return allowActions('sqs', queue.arn, 'ReceiveMessage', 'DeleteMessage', 'GetQueueAttributes');
}

/** Subscribes `workQueue` to `topic`. Failed SNS deliveries go to the same dead-letter queue as failed messages. */
export function subscribeQueue(
  scope: Scope,
  topic: aws.sns.Topic,
  workQueue: WorkQueue,
  eventTypes?: EventType[],
): aws.sns.TopicSubscription {
  const policies = Object.entries({
    [workQueue.name]: workQueue.queue,
    [`${workQueue.name}-dead`]: workQueue.deadLetters,
  }).map(([name, queue]) => {
    const grant = withServicePrincipal('sns.amazonaws.com', topic.arn, allowActions('sqs', queue.arn, 'SendMessage'));
    return new aws.sqs.QueuePolicy(
      scope.name(name),
      { queueUrl: queue.url, policy: buildPolicyDocument([grant]) },
      scope.options,
    );
  });
  return new aws.sns.TopicSubscription(
    scope.name(workQueue.name),
    {
      topic: topic.arn,
      protocol: 'sqs',
      endpoint: workQueue.queue.arn,
      rawMessageDelivery: true,
      filterPolicy: eventTypes && JSON.stringify({ type: eventTypes }),
      redrivePolicy: pulumi.jsonStringify({ deadLetterTargetArn: workQueue.deadLetters.arn }),
    },
    withDependencies(scope, ...policies),
  );
}

/**
 * Invokes `worker` with the queue's messages. Without `maximumConcurrency`, a backlog could use all of the account's
 * Lambda concurrency and leave none for the API.
 */
export function consumeQueue(
  scope: Scope,
  workQueue: WorkQueue,
  worker: TodoFunction,
  maximumConcurrency: number = scope.settings.queueConcurrency,
): void {
  new aws.lambda.EventSourceMapping(
    scope.name(worker.name),
    {
      eventSourceArn: workQueue.queue.arn,
      functionName: worker.lambda.arn,
      batchSize: 10,
      functionResponseTypes: ['ReportBatchItemFailures'],
      scalingConfig: { maximumConcurrency },
      tags: scope.tags,
    },
    withDependencies(scope, worker.policy),
  );
}
