import { createExpiryHandler } from '../features/archive/archive-trees.ts';
import { parseStreamRecord } from '../features/events/change.ts';
import { createSnsPublisher } from '../features/events/publish.ts';
import { publishChangeEvent } from '../features/events/publish-change.ts';
import { createStreamHandler } from '../platform/aws/batch-handlers.ts';
import { createEnvironmentReader } from '../platform/environment.ts';
import { createSdkDynamo } from '../platform/table/sdk-dynamo.ts';
import { Table } from '../platform/table/table.ts';

const env = createEnvironmentReader('archiver');
const table = new Table(env('TABLE_NAME'), createSdkDynamo());
const events = { table, apiUrl: env('API_URL'), publish: createSnsPublisher(env('TOPIC_ARN')) };
const handleExpiry = createExpiryHandler({
  table,
  archive: table.withName(env('ARCHIVE_TABLE_NAME')),
  publishEvent: (change) => publishChangeEvent(events, change),
});

export const handler = createStreamHandler(async (record) => handleExpiry(parseStreamRecord(record)));
