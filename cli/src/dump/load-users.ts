import { formatUserName, USER_NAMESPACE, USER_POOL_PROVIDER } from '@todo-stack/shared-types';
import { v5 as uuidv5 } from 'uuid';
import * as v from 'valibot';
import { UserError } from '../../../local/src/lib/errors.ts';
import type { Stack } from './clients.ts';
import type { PoolUser } from './format.ts';
import { ensurePoolUser, listPoolUsers } from './pool.ts';
import { createProgressReporter, formatNames } from './progress.ts';

const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;
const EmailAddress = v.pipe(v.string(), v.rfcEmail());

/** Returns the users to create, after the `--email NAME=ADDRESS` flags. Throws a `UserError` if `stack` cannot have them. */
export function resolveUsers(
  stack: Stack,
  dumpedUsers: readonly PoolUser[],
  emailFlags: readonly string[],
): PoolUser[] {
  const addresses = new Map(
    emailFlags.map((flag) => [flag.replace(/=.*/, '').toLowerCase(), flag.replace(/^[^=]*=?/, '')]),
  );
  const dumpedNames = new Set(dumpedUsers.map(({ name }) => name.toLowerCase()));
  for (const [name, address] of addresses) {
    if (!v.is(EmailAddress, address)) throw new UserError('--email must be like alice=alice@example.com.');
    if (!dumpedNames.has(name)) throw new UserError(`The dump has no user ${formatNames([name])}.`);
  }
  const users = dumpedUsers.map((user) => ({ ...user, name: addresses.get(user.name.toLowerCase()) ?? user.name }));
  if (users.length > 0 && !stack.outputs.userPoolId)
    throw new UserError('The dump has users of a pool, and this stack has none. Set auth: cognito.');
  const namesWithoutAddress = users.map(({ name }) => name).filter((name): boolean => !v.is(EmailAddress, name));
  // A local stack signs in any name, and derives the same id from it.
  if (namesWithoutAddress.length > 0 && !stack.isLocal)
    throw new UserError(
      `These users have no e-mail address: ${formatNames(namesWithoutAddress)}. Give each one with --email NAME=ADDRESS.`,
    );
  const [duplicate] =
    Map.groupBy(users, ({ name }) => name.toLowerCase())
      .entries()
      .find(([, group]) => group.length > 1) ?? [];
  if (duplicate) throw new UserError(`Two users would have the address ${formatNames([duplicate])}.`);
  return users.filter(({ name }) => !namesWithoutAddress.includes(name));
}

/** Creates those of `users` whose address is not in the pool. Returns the new user ids by the dumped ones that differ. */
export async function createUsers(stack: Stack, users: readonly PoolUser[]): Promise<Map<string, string>> {
  const existingUsers = new Map((await listPoolUsers(stack)).map((user) => [user.name.toLowerCase(), user]));
  const toUserId = (sub: string): string => uuidv5(formatUserName(USER_POOL_PROVIDER, sub), USER_NAMESPACE);
  const reportProgress = createProgressReporter('Users', users.length);
  const userIds = new Map<string, string>();
  for (const [index, user] of users.entries()) {
    const sub = await ensurePoolUser(stack, user, existingUsers.get(user.name.toLowerCase()));
    if (sub !== user.sub) userIds.set(toUserId(user.sub), toUserId(sub));
    reportProgress(index + 1);
  }
  return userIds;
}

/** Replaces user ids wherever they are in `text`: in keys, in attributes, and in the JSON of events. */
export function replaceUserIds(text: string, userIds: ReadonlyMap<string, string>): string {
  return text.replace(UUID, (id) => userIds.get(id) ?? id);
}
