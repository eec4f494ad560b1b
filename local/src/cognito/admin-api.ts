import { ADMIN_GROUP } from '@todo-stack/shared-types';
import * as v from 'valibot';
import type { Iam } from '../iam/iam.ts';
import type { Activity } from '../lib/activity.ts';
import { AwsError } from '../lib/aws-error.ts';
import type { HttpResponse } from '../lib/http.ts';
import type { Deployment, Spec } from '../program/deployment.ts';
import { ACCOUNT } from '../program/provider.ts';
import { type AwsCall, buildAwsJsonResponse, createUnsupportedError, parseCallInput } from '../protocol/call.ts';
import { assertValidPassword, createUser } from './create-user.ts';
import { deriveSubject } from './tokens.ts';
import type { PoolUser, PoolUsers } from './users.ts';

const MAX_PAGE_SIZE = 60;

const PageInput = v.object({
  Limit: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(MAX_PAGE_SIZE))),
  PaginationToken: v.optional(v.string()),
  NextToken: v.optional(v.string()),
  Filter: v.optional(v.string()),
});
const PasswordInput = v.object({ Password: v.string(), Permanent: v.optional(v.boolean(), false) });

type Pool = Spec<'cognito/userPool'>;
type Operation = (call: AwsCall, pool: Pool) => Promise<object>;

/** The operations of Cognito's API that administer a pool's users. */
export class CognitoAdminApi {
  readonly #iam: Iam;
  readonly #operations: Map<string, Operation>;
  #pools: Pool[] = [];
  #region = '';

  constructor(users: PoolUsers, iam: Iam, activity: Activity) {
    this.#iam = iam;
    this.#operations = new Map(Object.entries(createOperations(users, activity)));
  }

  apply(deployment: Deployment): void {
    this.#pools = deployment.getSpecs('cognito/userPool');
    this.#region = deployment.region;
  }

  readonly serve = async (call: AwsCall): Promise<HttpResponse> => {
    const operation = this.#operations.get(call.operation);
    if (!operation) throw createUnsupportedError(`cognito-idp:${call.operation}`);
    const { UserPoolId } = parseCallInput(call, v.object({ UserPoolId: v.string() }));
    const arn = `arn:aws:cognito-idp:${this.#region}:${ACCOUNT}:userpool/${UserPoolId}`;
    this.#iam.assertAccess(call.principal, `cognito-idp:${call.operation}`, arn);
    const pool = this.#pools.find(({ id }) => id === UserPoolId);
    if (!pool) throw new AwsError('ResourceNotFoundException', `User pool ${UserPoolId} does not exist.`);
    return buildAwsJsonResponse(await operation(call, pool));
  };
}

function createOperations(users: PoolUsers, activity: Activity): Record<string, Operation> {
  /** `Username` is a subject, an address or a local name. */
  async function requireUser(call: AwsCall): Promise<PoolUser> {
    const { Username } = parseCallInput(call, v.object({ Username: v.pipe(v.string(), v.nonEmpty()) }));
    const user = (await users.find(Username)) ?? (await users.find(deriveSubject(Username)));
    if (!user) throw new AwsError('UserNotFoundException', 'User does not exist.');
    return user;
  }

  async function updateUser(call: AwsCall, changes: Partial<PoolUser>): Promise<object> {
    await users.save((await requireUser(call)).name, changes);
    return {};
  }

  async function signOutUser(call: AwsCall): Promise<object> {
    await users.signOut((await requireUser(call)).name);
    return {};
  }

  return {
    AdminCreateUser: async (call, pool) => ({ User: toUserType(await createUser(users, activity, pool, call)) }),
    async AdminGetUser(call) {
      const { Attributes, ...fields } = toUserType(await requireUser(call));
      return { ...fields, UserAttributes: Attributes };
    },
    async AdminDeleteUser(call) {
      await users.delete((await requireUser(call)).name);
      return {};
    },
    AdminDisableUser: (call) => updateUser(call, { disabled: true }).then(() => signOutUser(call)),
    AdminEnableUser: (call) => updateUser(call, { disabled: false }),
    AdminUserGlobalSignOut: signOutUser,
    AdminSetUserPassword(call, pool) {
      const { Password, Permanent } = parseCallInput(call, PasswordInput);
      assertValidPassword(pool, Password);
      return updateUser(call, { hasTemporaryPassword: !Permanent });
    },
    async AdminDeleteSoftwareToken(call, pool) {
      if (pool.mfaConfiguration === 'OFF') throw new AwsError('OperationNotEnabledException', 'MFA is off.');
      if (!(await requireUser(call)).totpKey)
        throw new AwsError('ResourceNotFoundException', 'The user has no software token.');
      return updateUser(call, { totpKey: undefined });
    },
    AdminAddUserToGroup(call) {
      assertAdminGroup(call);
      return updateUser(call, { admin: true });
    },
    AdminRemoveUserFromGroup(call) {
      assertAdminGroup(call);
      return updateUser(call, { admin: false });
    },
    AdminListGroupsForUser: async (call) => ({
      Groups: (await requireUser(call)).admin ? [{ GroupName: ADMIN_GROUP }] : [],
    }),
    ListUsers: async (call) => buildPage(call, await users.list(), 'PaginationToken'),
    async ListUsersInGroup(call) {
      assertAdminGroup(call);
      const members = (await users.list()).filter(({ admin }) => admin);
      return buildPage(call, members, 'NextToken');
    },
  };
}

function assertAdminGroup(call: AwsCall): void {
  const { GroupName } = parseCallInput(call, v.object({ GroupName: v.string() }));
  if (GroupName !== ADMIN_GROUP) throw new AwsError('ResourceNotFoundException', 'Group not found.');
}

/** The token is the last subject of the previous page. */
function buildPage(call: AwsCall, sortedUsers: PoolUser[], tokenName: 'PaginationToken' | 'NextToken'): object {
  const { Limit, Filter, [tokenName]: token = '' } = parseCallInput(call, PageInput);
  if (Filter) throw createUnsupportedError('the Filter of cognito-idp:ListUsers');
  const remaining = sortedUsers.filter(({ name }) => deriveSubject(name) > token);
  const page = remaining.slice(0, Limit || MAX_PAGE_SIZE);
  const lastUser = page.length < remaining.length ? page.at(-1) : undefined;
  return { Users: page.map(toUserType), [tokenName]: lastUser && deriveSubject(lastUser.name) };
}

interface UserType {
  Username: string;
  Enabled: boolean;
  UserStatus: string;
  Attributes: { Name: string; Value: string }[];
}

/** The local sign-in accepts any name. One that is not an address is the `Username` and the attribute `name`. */
function toUserType({ name, disabled, hasTemporaryPassword }: PoolUser): UserType {
  const sub = deriveSubject(name);
  const isAddress = name.includes('@');
  const attributes = isAddress ? { email: name, email_verified: 'true' } : { name };
  return {
    Username: isAddress ? sub : name,
    Enabled: !disabled,
    UserStatus: hasTemporaryPassword ? 'FORCE_CHANGE_PASSWORD' : 'CONFIRMED',
    Attributes: Object.entries({ sub, ...attributes }).map(([Name, Value]) => ({ Name, Value })),
  };
}
