import { type FunctionRouteName, mcpRoutes } from '@todo-stack/shared-types';
import { serveMeteredRoutes } from '../access/serve-metered.ts';
import { countMcpRequestUnits, createMcpRoutes } from '../features/mcp/routes.ts';
import { createEnvironmentReader } from '../platform/environment.ts';

const env = createEnvironmentReader('mcp');

export const handler = serveMeteredRoutes<FunctionRouteName<'mcp'>>(
  env,
  mcpRoutes,
  ({ table }) => createMcpRoutes({ table, archiveAfterDays: env('ARCHIVE_AFTER_DAYS') }, env('ORIGINS')),
  countMcpRequestUnits,
);
