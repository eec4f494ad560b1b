import { SQSClient } from '@aws-sdk/client-sqs';
import { parseStreamRecord } from '../features/events/change.ts';
import { createSnsPublisher } from '../features/events/publish.ts';
import { type Relay, relayChange } from '../features/events/relay.ts';
import { createChangeReporter } from '../features/sync/report.ts';
import { createStreamHandler } from '../platform/aws/batch-handlers.ts';
import { createQueueSender } from '../platform/aws/queue.ts';
import { buildSdkConfig } from '../platform/aws/sdk.ts';
import { createEnvironmentReader } from '../platform/environment.ts';
import { createJobDispatcher } from '../platform/jobs/dispatch.ts';
import { createSdkDynamo } from '../platform/table/sdk-dynamo.ts';
import { Table } from '../platform/table/table.ts';

const env = createEnvironmentReader('relay');
const sqs = new SQSClient(buildSdkConfig());
const table = new Table(env('TABLE_NAME'), createSdkDynamo());
const relay: Relay = {
  table,
  apiUrl: env('API_URL'),
  publish: createSnsPublisher(env('TOPIC_ARN')),
  report: createChangeReporter(table, createQueueSender(sqs, env('CHANGE_QUEUE_URL'))),
  dispatch: createJobDispatcher(sqs, env('JOB_QUEUES')),
};

export const handler = createStreamHandler(async (record) => relayChange(relay, parseStreamRecord(record)));
