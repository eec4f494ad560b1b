import { TodoEvent } from '@todo-stack/shared-types';
import { recordEvent } from '../features/history/store.ts';
import { createQueueHandler } from '../platform/aws/batch-handlers.ts';
import { createEnvironmentReader } from '../platform/environment.ts';
import { createSdkDynamo } from '../platform/table/sdk-dynamo.ts';
import { Table } from '../platform/table/table.ts';

const env = createEnvironmentReader('history');
const table = new Table(env('TABLE_NAME'), createSdkDynamo());
const historyDays = env('HISTORY_DAYS');

export const handler = createQueueHandler(TodoEvent, (event) => recordEvent(table, event, historyDays));
