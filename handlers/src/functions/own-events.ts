import { OWN_ROUTE_VARIABLE, OwnEventSettings } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { serveOwnEvents } from '../features/own-routes/events.ts';
import type { EventHandler } from '../features/own-routes/index.ts';
import type { CommandSender } from '../features/own-routes/todos.ts';
import type { QueueHandler } from '../platform/aws/batch-handlers.ts';
import { createSignedDynamo } from '../platform/table/dynamo.ts';
import { Table } from '../platform/table/table.ts';

/** The bundler wraps a user's event handler with this function. */
export function wrapHandler(handler: EventHandler, send?: CommandSender): QueueHandler {
  const settings = v.parse(OwnEventSettings, JSON.parse(process.env[OWN_ROUTE_VARIABLE] ?? ''));
  return serveOwnEvents(new Table(settings.tableName, createSignedDynamo()), settings, handler, send);
}
