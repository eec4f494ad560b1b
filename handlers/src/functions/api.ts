import { apiRoutes, type FunctionRouteName } from '@todo-stack/shared-types';
import { serveMeteredRoutes } from '../access/serve-metered.ts';
import { createMeRoutes } from '../features/account/me-routes.ts';
import { createArchiveRoutes } from '../features/archive/routes.ts';
import { createHistoryRoutes } from '../features/history/routes.ts';
import { createTicketRoutes } from '../features/live/ticket-routes.ts';
import { createSyncRoutes } from '../features/sync/routes.ts';
import { createTodoRoutes } from '../features/todos/routes.ts';
import { createTrashRoutes } from '../features/trash/routes.ts';
import { createEnvironmentReader } from '../platform/environment.ts';

const env = createEnvironmentReader('api');

export const handler = serveMeteredRoutes<FunctionRouteName<'api'>>(env, apiRoutes, (services) => {
  const { table } = services;
  const store = { table, archiveAfterDays: env('ARCHIVE_AFTER_DAYS') };
  const archive = table.withName(env('ARCHIVE_TABLE_NAME'));
  return {
    ...createTodoRoutes(store),
    ...createArchiveRoutes(store, archive),
    ...createTrashRoutes(store, archive),
    ...createHistoryRoutes(table, archive),
    ...createSyncRoutes(services),
    ...createTicketRoutes(table, env('LIVE')?.socketUrl),
    ...createMeRoutes(services),
  };
});
