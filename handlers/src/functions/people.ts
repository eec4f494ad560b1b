import { CognitoIdentityProviderClient } from '@aws-sdk/client-cognito-identity-provider';
import { type AdminInvitation, type FunctionRouteName, userRoutes } from '@todo-stack/shared-types';
import type { Context, ScheduledEvent } from 'aws-lambda';
import { serveMeteredRoutes } from '../access/serve-metered.ts';
import { inviteAdmin } from '../features/people/invite-admin.ts';
import { reconcileProfiles } from '../features/people/reconcile.ts';
import { createPeopleRoutes } from '../features/people/routes.ts';
import { UserPool } from '../features/people/user-pool.ts';
import { buildSdkConfig } from '../platform/aws/sdk.ts';
import { createEnvironmentReader } from '../platform/environment.ts';
import type { Reply } from '../platform/http/reply.ts';
import type { GatewayEvent } from '../platform/http/request.ts';
import { createSignedDynamo } from '../platform/table/dynamo.ts';
import { Table } from '../platform/table/table.ts';

const env = createEnvironmentReader('people');
const table = new Table(env('TABLE_NAME'), createSignedDynamo());
const poolSettings = env('USER_POOL');
const pool = poolSettings ? new UserPool(new CognitoIdentityProviderClient(buildSdkConfig()), poolSettings) : undefined;

const serveRequest = serveMeteredRoutes<FunctionRouteName<'people'>>(env, userRoutes, ({ access }) =>
  createPeopleRoutes({ table, pool }, access),
);

/** Only this function's role may call the pool, so the gateway, a schedule and the deployment all invoke it. */
export async function handler(
  event: GatewayEvent | AdminInvitation | ScheduledEvent,
  context: Context,
): Promise<Reply | undefined> {
  if ('routeKey' in event) return serveRequest(event, context);
  if (!pool) throw new Error('USER_POOL is null, so only HTTP requests can be handled');
  await ('inviteAdmin' in event ? inviteAdmin(table, pool, event.inviteAdmin) : reconcileProfiles(table, pool));
  return undefined;
}
