import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as pulumi from '@pulumi/pulumi';
import { type BundleFiles, buildOwnHandlerBundle } from '@todo-stack/handlers/bundler';
import { OWN_ROUTE_VARIABLE, type OwnSettings } from '@todo-stack/shared-types';
import type { RouteParts } from '../settings/args.ts';
import type { HandlerSettings } from '../settings/route-schema.ts';
import { createFunctionFromFiles, type TodoFunction } from './function.ts';
import type { Grant } from './policy.ts';
import type { Scope } from './scope.ts';
import { allowTableActions } from './storage.ts';

/** The table actions needed to read todos (`read`), and also to send commands (`write`). */
export const TODO_ACTIONS = {
  read: ['GetItem', 'Query'],
  write: ['GetItem', 'BatchGetItem', 'PutItem', 'UpdateItem', 'Query'],
} as const;

/** No command starts in the last 1.5 seconds before a function's timeout. */
const MIN_WRITE_SECONDS = 3;

export interface OwnFunctionArgs {
  name: string;
  /** The path of the setting that declares the function, like `routes.GET /notes`. */
  key: string;
  declared: HandlerSettings;
  wrapper: Parameters<typeof buildOwnHandlerBundle>[0];
  /** Wrapper-specific settings, which are merged into `OwnSettings`. */
  settings: object;
  grants: Grant[];
}

/** Creates the function for a user-defined route or event handler. */
export function createOwnFunction(
  scope: Scope,
  { table }: RouteParts,
  apiUrl: pulumi.Output<string>,
  args: OwnFunctionArgs,
): TodoFunction {
  const { memorySize, timeout, environment, grants, todos } = args.declared;
  if (todos === 'write' && timeout < MIN_WRITE_SECONDS) {
    throw new pulumi.RunError(`${args.key}.timeout must be at least ${MIN_WRITE_SECONDS} for sending commands.`);
  }
  const { archiveAfterDays } = scope.settings;
  const settings = pulumi
    .all([apiUrl, table.name])
    .apply(([apiUrl, tableName]): OwnSettings => ({ apiUrl, tableName, archiveAfterDays, ...args.settings }));
  return createFunctionFromFiles(scope, args.name, bundleOwnHandler(args), {
    memorySize,
    timeout,
    environment: { ...environment, [OWN_ROUTE_VARIABLE]: settings },
    grants: [
      ...args.grants,
      ...(todos ? [allowTableActions(table, ...TODO_ACTIONS[todos])] : []),
      ...grants.map(({ actions, resources }) => ({ Action: actions, Resource: resources })),
    ],
  });
}

async function bundleOwnHandler({ key, wrapper, declared: { handler, todos } }: OwnFunctionArgs): Promise<BundleFiles> {
  const file = String(handler).startsWith('file:') ? fileURLToPath(handler) : resolve(String(handler));
  if (!existsSync(file)) throw new pulumi.RunError(`${key}.handler must be a file, and there is no ${file}.`);
  return buildOwnHandlerBundle(wrapper, file, { sends: todos === 'write' }).catch((error: unknown) => {
    throw new pulumi.RunError(`${key}.handler cannot be bundled. ${error instanceof Error ? error.message : error}`);
  });
}
