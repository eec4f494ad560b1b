import { commandRoutes, type FunctionRouteName } from '@todo-stack/shared-types';
import { serveMeteredRoutes } from '../access/serve-metered.ts';
import { countRequestUnits, createCommandRoutes } from '../features/commands/routes.ts';
import { createSearchRoutes } from '../features/search/routes.ts';
import { createEnvironmentReader } from '../platform/environment.ts';

const env = createEnvironmentReader('commands');

export const handler = serveMeteredRoutes<FunctionRouteName<'commands'>>(
  env,
  commandRoutes,
  ({ table }) => ({
    ...createCommandRoutes({ table, archiveAfterDays: env('ARCHIVE_AFTER_DAYS') }),
    ...createSearchRoutes(table),
  }),
  countRequestUnits,
);
