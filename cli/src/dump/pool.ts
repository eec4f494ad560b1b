import {
  AdminAddUserToGroupCommand,
  AdminCreateUserCommand,
  AdminDisableUserCommand,
  paginateListUsers,
  paginateListUsersInGroup,
  type UserType,
} from '@aws-sdk/client-cognito-identity-provider';
import { ADMIN_GROUP } from '@todo-stack/shared-types';
import type { Stack } from './clients.ts';
import type { PoolUser } from './format.ts';

export interface ListedUser extends PoolUser {
  /** Whether the user has yet to set a password. */
  isInvited: boolean;
}

/** Returns no users for a stack that has no pool. */
export async function listPoolUsers({
  cognito: client,
  outputs: { userPoolId: UserPoolId },
}: Stack): Promise<ListedUser[]> {
  if (!UserPoolId) return [];
  const listAll = async (pages: AsyncIterable<{ Users?: UserType[] }>): Promise<UserType[]> =>
    (await Array.fromAsync(pages)).flatMap(({ Users = [] }) => Users);
  const admins = await listAll(paginateListUsersInGroup({ client }, { UserPoolId, GroupName: ADMIN_GROUP }));
  const adminNames = new Set(admins.map(({ Username }) => Username));
  return (await listAll(paginateListUsers({ client }, { UserPoolId }))).map((user) =>
    toListedUser(user, adminNames.has(user.Username)),
  );
}

/** Creates the user, unless `existing` is given, and applies their group and state. Sends no mail. Returns their `sub`. */
export async function ensurePoolUser(
  { cognito, outputs }: Stack,
  user: PoolUser,
  existing: PoolUser | undefined,
): Promise<string> {
  const target = { UserPoolId: outputs.userPoolId, Username: user.name };
  const UserAttributes = [
    { Name: 'email', Value: user.name },
    { Name: 'email_verified', Value: 'true' },
  ];
  const command = new AdminCreateUserCommand({ ...target, UserAttributes, MessageAction: 'SUPPRESS' });
  const current = existing ?? toListedUser((await cognito.send(command)).User ?? {}, false);
  if (user.admin && !current.admin)
    await cognito.send(new AdminAddUserToGroupCommand({ ...target, GroupName: ADMIN_GROUP }));
  if (!user.enabled && current.enabled) await cognito.send(new AdminDisableUserCommand(target));
  return current.sub;
}

export async function sendInvitation({ cognito, outputs }: Stack, Username: string): Promise<void> {
  const input = { UserPoolId: outputs.userPoolId, Username };
  await cognito.send(
    new AdminCreateUserCommand({ ...input, MessageAction: 'RESEND', DesiredDeliveryMediums: ['EMAIL'] }),
  );
}

function toListedUser(
  { Username = '', Attributes = [], Enabled = true, UserStatus }: UserType,
  admin: boolean,
): ListedUser {
  const getAttribute = (name: string): string | undefined => Attributes.find(({ Name }) => Name === name)?.Value;
  const isInvited = UserStatus === 'FORCE_CHANGE_PASSWORD';
  return {
    sub: getAttribute('sub') ?? Username,
    name: getAttribute('email') ?? Username,
    admin,
    enabled: Enabled,
    isInvited,
  };
}
