import { type FunctionRouteName, routes } from '@todo-stack/shared-types';
import { serveMeteredRoutes } from '../access/serve-metered.ts';
import { createExportRoutes } from '../features/exports/routes.ts';
import { createEnvironmentReader } from '../platform/environment.ts';

export const handler = serveMeteredRoutes<FunctionRouteName<'exports'>>(
  createEnvironmentReader('exports'),
  routes,
  ({ table }) => createExportRoutes(table),
);
