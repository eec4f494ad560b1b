import { TodoEvent } from '@todo-stack/shared-types';
import { fanOutEvents } from '../features/notifications/deliveries/fan-out.ts';
import { putPendingEvent } from '../features/notifications/deliveries/pending-events.ts';
import { createQueueHandler } from '../platform/aws/batch-handlers.ts';
import { createEnvironmentReader } from '../platform/environment.ts';
import { partitions } from '../platform/table/keys.ts';
import { createSdkDynamo } from '../platform/table/sdk-dynamo.ts';
import { Table } from '../platform/table/table.ts';

const table = new Table(createEnvironmentReader('fanout')('TABLE_NAME'), createSdkDynamo());

export const handler = createQueueHandler(TodoEvent, (event) =>
  event.listid
    ? putPendingEvent(table, partitions.list(event.listid), event)
    : fanOutEvents(table, event.userid, [event]),
);
