import { type FunctionRouteName, routes } from '@todo-stack/shared-types';
import { serveMeteredRoutes } from '../access/serve-metered.ts';
import { createImportRoutes } from '../features/imports/routes.ts';
import { RowStore } from '../features/imports/row-store.ts';
import { createEnvironmentReader } from '../platform/environment.ts';

const env = createEnvironmentReader('imports');

export const handler = serveMeteredRoutes<FunctionRouteName<'imports'>>(env, routes, ({ table }) =>
  createImportRoutes(table, new RowStore(env('IMPORT_BUCKET'))),
);
