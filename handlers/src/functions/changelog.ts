import { SQSClient } from '@aws-sdk/client-sqs';
import { createChangeNotifier } from '../features/live/notifier.ts';
import { createChangeRecorder } from '../features/sync/record.ts';
import { ChangeReport } from '../features/sync/report.ts';
import { createQueueHandler } from '../platform/aws/batch-handlers.ts';
import { createQueueSender } from '../platform/aws/queue.ts';
import { buildSdkConfig } from '../platform/aws/sdk.ts';
import { createSocketClient } from '../platform/aws/sockets.ts';
import { createEnvironmentReader } from '../platform/environment.ts';
import { createSdkDynamo } from '../platform/table/sdk-dynamo.ts';
import { Table } from '../platform/table/table.ts';

const env = createEnvironmentReader('changelog');
const table = new Table(env('TABLE_NAME'), createSdkDynamo());
const stage = env('LIVE');
const live = stage && {
  notify: createChangeNotifier(table, createSocketClient(stage.callbackUrl)),
  requeue: createQueueSender(new SQSClient(buildSdkConfig()), env('CHANGE_QUEUE_URL')),
};

export const handler = createQueueHandler(ChangeReport, createChangeRecorder(table, live));
