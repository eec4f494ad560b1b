import type * as pulumi from '@pulumi/pulumi';
import type { BundleFiles } from '@todo-stack/handlers/bundler';
import { type Route, routes, VARIABLES } from '@todo-stack/shared-types';
import { createFunction, type TodoFunction } from '../common/function.ts';
import { TODO_ACTIONS } from '../common/own-function.ts';
import type { Scope } from '../common/scope.ts';
import { allowIndexQuery, allowObjectActions, allowTableActions, type Storage } from '../common/storage.ts';
import { MAX_ROUTE_SECONDS as timeout } from '../settings/route-schema.ts';
import { buildAccessConfig } from '../settings/schema.ts';
import type { Endpoint } from './gateway.ts';
import type { LiveApi } from './live.ts';

/** Creates the route functions, and returns each entry of the route table with its function. */
export function createEndpoints(
  scope: Scope,
  storage: Storage,
  apiUrl: pulumi.Output<string>,
  origins: pulumi.Output<string[]>,
  streamReaders: pulumi.Resource[],
  live: LiveApi | undefined,
  ownOpenApiFiles: BundleFiles,
  people: TodoFunction,
): Endpoint[] {
  const functions = { ...createRouteFunctions(scope, storage, apiUrl, origins, live, ownOpenApiFiles), people };
  return Object.entries(routes).map(([name, route]) => ({
    name,
    route,
    handler: functions[route.function],
    // During an upgrade, a sync token issued before the stream readers exist would miss changes.
    dependsOn: route === routes.sync ? streamReaders : [],
  }));
}

/** Each metered function needs GetItem and UpdateItem on the table, for the caller's usage counter. */
function createRouteFunctions(
  scope: Scope,
  { table, archive, imports }: Storage,
  API_URL: pulumi.Output<string>,
  ORIGINS: pulumi.Output<string[]>,
  live: LiveApi | undefined,
  ownOpenApiFiles: BundleFiles,
): Record<Exclude<Route['function'], 'people'>, TodoFunction> {
  const { settings } = scope;
  const meteredEnvironment = { API_URL, TABLE_NAME: table.name, ACCESS: buildAccessConfig(settings) };
  const tableGrant = allowTableActions(
    table,
    'GetItem',
    'PutItem',
    'UpdateItem',
    'DeleteItem',
    'Query',
    'BatchGetItem',
  );

  return {
    api: createFunction(scope, 'api', {
      memorySize: 512,
      timeout,
      environment: {
        ...meteredEnvironment,
        ARCHIVE_TABLE_NAME: archive.name,
        ARCHIVE_AFTER_DAYS: settings.archiveAfterDays,
        LIVE: live?.urls ?? null,
      },
      grants: [
        tableGrant,
        allowIndexQuery(table),
        allowTableActions(table, 'BatchWriteItem'),
        allowTableActions(archive, 'GetItem', 'BatchGetItem', 'UpdateItem', 'Query'),
      ],
    }),
    commands: createFunction(scope, 'commands', {
      memorySize: 512,
      timeout,
      environment: { ...meteredEnvironment, ARCHIVE_AFTER_DAYS: settings.archiveAfterDays },
      grants: [allowTableActions(table, ...TODO_ACTIONS.write)],
    }),
    account: createFunction(scope, 'account', {
      memorySize: 512,
      timeout,
      environment: {
        ...meteredEnvironment,
        CHANNELS: VARIABLES.CHANNELS.item.options.filter((channel) => channel === 'webhook' || settings[channel]),
        WEBHOOK_ALLOW_HOSTS: settings.webhookAllowHosts,
      },
      grants: [tableGrant],
    }),
    exports: createFunction(scope, 'exports', {
      memorySize: 512,
      timeout,
      environment: meteredEnvironment,
      grants: [allowTableActions(table, 'GetItem', 'UpdateItem', 'Query')],
    }),
    imports: createFunction(scope, 'imports', {
      memorySize: 1024,
      timeout,
      environment: { ...meteredEnvironment, IMPORT_BUCKET: imports.bucket },
      grants: [
        allowTableActions(table, 'GetItem', 'BatchGetItem', 'PutItem', 'UpdateItem'),
        allowObjectActions(imports, 'PutObject'),
      ],
    }),
    mcp: createFunction(scope, 'mcp', {
      memorySize: 512,
      timeout,
      environment: { ...meteredEnvironment, ARCHIVE_AFTER_DAYS: settings.archiveAfterDays, ORIGINS },
      grants: [allowTableActions(table, ...TODO_ACTIONS.write)],
    }),
    reference: createFunction(
      scope,
      'reference',
      {
        memorySize: 256,
        timeout: 10,
        environment: { API_URL },
        grants: [],
      },
      ownOpenApiFiles,
    ),
  };
}
