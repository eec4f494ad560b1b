import type { SocketClient } from '../../platform/aws/sockets.ts';
import { getSocketRange } from '../../platform/items/live.ts';
import { log, toErrorFields } from '../../platform/log.ts';
import type { Table } from '../../platform/table/table.ts';

/** Closes all of a user's sockets. A failed call is only logged, because the client also polls. */
export async function closeUserSockets(table: Table, sockets: SocketClient, userId: string): Promise<void> {
  const items = await table.queryAll(getSocketRange(userId));
  await Promise.all(
    items.map(({ connectionId }) =>
      sockets.close(connectionId).catch((error: unknown) => log('warn', 'close failed', toErrorFields(error))),
    ),
  );
}
