import { hash } from 'node:crypto';
import * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import type { AdminInvitation } from '@todo-stack/shared-types';
import { USER_POOL_PROVIDER } from '@todo-stack/shared-types';
import { scheduleFunction } from './background/schedule.ts';
import { createFunction, type TodoFunction } from './common/function.ts';
import { allowActions } from './common/policy.ts';
import { type Scope, withDependencies } from './common/scope.ts';
import { allowIndexQuery, allowTableActions } from './common/storage.ts';
import { MAX_ROUTE_SECONDS } from './settings/route-schema.ts';
import { buildAccessConfig, getAdminAddresses } from './settings/schema.ts';

const POOL_ACTIONS = [
  'AdminAddUserToGroup',
  'AdminCreateUser',
  'AdminDeleteUser',
  'AdminDisableUser',
  'AdminEnableUser',
  'AdminGetUser',
  'AdminListGroupsForUser',
  'AdminRemoveUserFromGroup',
  'AdminSetUserPassword',
  'AdminUserGlobalSignOut',
  'ListUsers',
  'ListUsersInGroup',
];

/** Creates the only function whose role may call the user pool. A schedule has it compare the pool with the profiles. */
export function createPeopleFunction(
  scope: Scope,
  table: aws.dynamodb.Table,
  API_URL: pulumi.Output<string>,
  pool: aws.cognito.UserPool | undefined,
): TodoFunction {
  const { settings } = scope;
  const hasMfa = (settings.mfa ?? 'off') !== 'off';
  const poolActions = [...POOL_ACTIONS, ...(hasMfa ? ['AdminDeleteSoftwareToken'] : [])];
  const people = createFunction(scope, 'people', {
    memorySize: 512,
    timeout: MAX_ROUTE_SECONDS,
    environment: {
      API_URL,
      TABLE_NAME: table.name,
      ACCESS: buildAccessConfig(settings),
      USER_POOL: pool ? pulumi.output({ id: pool.id, providerName: USER_POOL_PROVIDER, hasMfa }) : null,
    },
    grants: [
      allowTableActions(table, 'GetItem', 'PutItem', 'UpdateItem', 'DeleteItem', 'Query', 'BatchGetItem'),
      allowIndexQuery(table),
      ...(pool ? [allowActions('cognito-idp', pool.arn, ...poolActions)] : []),
    ],
  });
  if (pool) scheduleFunction(scope, people, 'rate(15 minutes)');
  return people;
}

/**
 * Invokes `people` once for each address of the setting `admins`, after `dependencies` exist. An `aws.cognito.User`
 * would fail for an address that is in the pool, and would delete its user when the address is taken out.
 */
export function inviteAdmins(scope: Scope, people: TodoFunction, dependencies: pulumi.Resource[]): void {
  for (const address of getAdminAddresses(scope.settings)) {
    const event: AdminInvitation = { inviteAdmin: address };
    new aws.lambda.Invocation(
      scope.name(`admin-${hash('sha256', address).slice(0, 12)}`),
      { functionName: people.lambda.name, input: JSON.stringify(event) },
      withDependencies(scope, ...dependencies),
    );
  }
}
