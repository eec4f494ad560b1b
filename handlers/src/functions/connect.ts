import { createConnectHandler } from '../features/live/connect.ts';
import { createSocketClient } from '../platform/aws/sockets.ts';
import { createEnvironmentReader } from '../platform/environment.ts';
import { createSignedDynamo } from '../platform/table/dynamo.ts';
import { Table } from '../platform/table/table.ts';

const env = createEnvironmentReader('connect');

export const handler = createConnectHandler(
  new Table(env('TABLE_NAME'), createSignedDynamo()),
  createSocketClient(env('LIVE')?.callbackUrl ?? ''),
);
