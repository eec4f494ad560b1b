import * as aws from '@pulumi/aws';
import type * as pulumi from '@pulumi/pulumi';
import { TABLE, TTL_IDENTITY } from '@todo-stack/shared-types';
import type { LiveApi } from '../api/live.ts';
import { createFunction, type TodoFunction } from '../common/function.ts';
import { allowActions } from '../common/policy.ts';
import type { Scope } from '../common/scope.ts';
import { allowTableActions, type Storage } from '../common/storage.ts';
import type { JobPipeline } from './jobs.ts';
import { allowReceiveMessage, allowSendMessage, consumeQueue, createWorkQueue, subscribeQueue } from './queue.ts';
import type { QueueConsumer } from './replay.ts';
import { allowStreamRead, consumeStream, type StreamReader } from './stream.ts';

const TODO_FILTER = { dynamodb: { Keys: { [TABLE.sortKey]: { S: [{ prefix: TABLE.todoPrefix }] } } } };
const RECORD_FILTER = {
  dynamodb: { Keys: { [TABLE.sortKey]: { S: [TABLE.listKey, TABLE.preferencesKey, { prefix: TABLE.recordPrefix }] } } },
};
const CHANGED_PROFILE_FILTER = { dynamodb: { NewImage: { [TABLE.changeMarker]: { S: [{ exists: true }] } } } };
const SCHEDULED_JOB_FILTER = {
  dynamodb: { NewImage: { [TABLE.index.partitionKey]: { S: [{ prefix: TABLE.duePrefix }] } } },
};
const TTL_DELETION_FILTER = { userIdentity: { type: [TTL_IDENTITY.type], principalId: [TTL_IDENTITY.principalId] } };

export interface EventPipeline {
  topic: aws.sns.Topic;
  consumers: QueueConsumer[];
  functions: TodoFunction[];
  readers: StreamReader[];
}

/**
 * Creates the pipeline from the table's stream to the topic and its consumers, the change logs and the archive. A
 * DynamoDB stream supports at most two readers.
 */
export function createEventPipeline(
  scope: Scope,
  storage: Storage,
  jobs: JobPipeline,
  API_URL: pulumi.Output<string>,
  live: LiveApi | undefined,
): EventPipeline {
  const { table, archive } = storage;
  const TABLE_NAME = table.name;
  const topic = new aws.sns.Topic(scope.name('events'), { tags: scope.tags }, scope.options);

  const historyQueue = createWorkQueue(scope, 'history', 15);
  const history = createFunction(scope, 'history', {
    memorySize: 256,
    timeout: historyQueue.timeout,
    environment: { TABLE_NAME, HISTORY_DAYS: scope.settings.historyDays },
    grants: [allowReceiveMessage(historyQueue), allowTableActions(table, 'GetItem', 'PutItem', 'DeleteItem')],
  });
  consumeQueue(scope, historyQueue, history);

  const fanoutQueue = createWorkQueue(scope, 'fanout', 15);
  const fanout = createFunction(scope, 'fanout', {
    memorySize: 256,
    timeout: fanoutQueue.timeout,
    environment: { TABLE_NAME },
    grants: [
      allowReceiveMessage(fanoutQueue),
      allowTableActions(table, 'GetItem', 'Query', 'PutItem', 'UpdateItem', 'DeleteItem'),
    ],
  });
  consumeQueue(scope, fanoutQueue, fanout);

  const changelogQueue = createWorkQueue(scope, 'changelog', 15);
  const changelog = createFunction(scope, 'changelog', {
    memorySize: 256,
    timeout: changelogQueue.timeout,
    environment: { TABLE_NAME, CHANGE_QUEUE_URL: changelogQueue.queue.url, LIVE: live?.urls ?? null },
    grants: [
      allowReceiveMessage(changelogQueue),
      allowTableActions(table, 'GetItem', 'PutItem', 'UpdateItem', 'DeleteItem'),
      ...(live
        ? [allowTableActions(table, 'Query'), allowSendMessage(changelogQueue), ...live.notificationGrants]
        : []),
    ],
  });
  consumeQueue(scope, changelogQueue, changelog);
  if (live) {
    // During a burst of changes, `changelog` sends a delayed message to its own queue every five seconds, and Lambda's
    // loop detection would drop the 17th. The chain ends with the burst, because only new changes cause another
    // message.
    const args = { functionName: changelog.lambda.name, recursiveLoop: 'Allow' };
    new aws.lambda.FunctionRecursionConfig(scope.name('changelog'), args, scope.options);
  }

  const relay = createFunction(scope, 'relay', {
    memorySize: 256,
    timeout: 30,
    environment: {
      API_URL,
      TABLE_NAME,
      TOPIC_ARN: topic.arn,
      CHANGE_QUEUE_URL: changelogQueue.queue.url,
      JOB_QUEUES: jobs.urls,
    },
    grants: [
      ...allowStreamRead(storage),
      allowTableActions(table, 'GetItem', 'BatchGetItem', 'Query', 'UpdateItem', 'DeleteItem'),
      allowActions('sns', topic.arn, 'Publish'),
      ...[...jobs.queues, changelogQueue].map(allowSendMessage),
    ],
  });
  const archiver = createFunction(scope, 'archiver', {
    memorySize: 256,
    timeout: 30,
    environment: { API_URL, TABLE_NAME, ARCHIVE_TABLE_NAME: archive.name, TOPIC_ARN: topic.arn },
    grants: [
      ...allowStreamRead(storage),
      allowTableActions(table, 'GetItem', 'PutItem', 'DeleteItem', 'Query'),
      allowActions('sns', topic.arn, 'Publish'),
      allowTableActions(archive, 'GetItem', 'PutItem', 'DeleteItem'),
    ],
  });

  // A topic drops messages that are published before it has subscribers.
  const subscriptions = [historyQueue, fanoutQueue].map((queue) => subscribeQueue(scope, topic, queue));
  const readers = [
    consumeStream(
      scope,
      storage,
      relay,
      [TODO_FILTER, RECORD_FILTER, CHANGED_PROFILE_FILTER, SCHEDULED_JOB_FILTER],
      ...subscriptions,
    ),
    consumeStream(scope, storage, archiver, [{ ...TODO_FILTER, ...TTL_DELETION_FILTER }], ...subscriptions),
  ];
  const consumers = [
    { workQueue: historyQueue, handler: history },
    { workQueue: fanoutQueue, handler: fanout },
    { workQueue: changelogQueue, handler: changelog },
  ];
  return { topic, consumers, functions: [relay, archiver, history, fanout, changelog], readers };
}
