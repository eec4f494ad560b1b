import type { User } from '@todo-stack/shared-types';
import type { AccessConfig } from '../../access/profile.ts';
import { ApiError, notFound } from '../../platform/api-error.ts';
import { splitIntoChunks } from '../../platform/collections.ts';
import type { PageOptions } from '../../platform/http/paging.ts';
import { getProfileKey, type ProfileItem } from '../../platform/items/accounts.ts';
import { indexKeys, parseUserId, USERS_PARTITION } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { buildProfileView } from '../account/profile-view.ts';
import type { PoolUser, UserPool } from './user-pool.ts';

/** The two stores that hold a user. `pool` is undefined unless `auth` is `cognito`. */
export interface Directory {
  table: Table;
  pool: UserPool | undefined;
}

/** A user has a profile, an entry in the pool, or both. */
export interface Person {
  id: string;
  profile: ProfileItem | undefined;
  poolUser: PoolUser | undefined;
}

export async function requirePerson({ table, pool }: Directory, id: string): Promise<Person> {
  const profile = await table.get(getProfileKey(id));
  const poolUser = pool && (await findPoolUser(pool, id, profile?.poolSubject));
  if (!poolUser && profile?.gsi1pk !== USERS_PARTITION) throw notFound('user');
  return { id, profile, poolUser };
}

/** A user id is a hash of the subject. So without a stored `subject`, the pool is listed until the id matches. */
async function findPoolUser(pool: UserPool, id: string, subject: string | undefined): Promise<PoolUser | undefined> {
  const userWithSubject = subject ? await pool.findUser(subject) : undefined;
  if (userWithSubject?.id === id) return userWithSubject;
  for await (const user of pool.listUsers()) if (user.id === id) return user;
  return undefined;
}

/** Yields the union of the pool and the profiles, in id order. The pool has no such order, so it is read whole. */
export async function* listPeople(
  { table, pool }: Directory,
  { after, pageSize = 1000 }: PageOptions = {},
): AsyncGenerator<Person[]> {
  const poolUsers = new Map((await Array.fromAsync(pool?.listUsers() ?? [])).map((user) => [user.id, user]));
  let remainingPoolIds = [...poolUsers.keys()].filter((id) => id > (after ?? ''));

  async function* readPeople(ids: string[]): AsyncGenerator<Person[]> {
    for (const chunk of splitIntoChunks([...new Set(ids)].sort(), pageSize)) {
      const profiles = new Map(
        (await table.getMany(chunk.map(getProfileKey))).map((item) => [parseUserId(item), item]),
      );
      yield chunk.map((id) => ({ id, profile: profiles.get(id), poolUser: poolUsers.get(id) }));
    }
  }

  const startKey = after === undefined ? undefined : { ...getProfileKey(after), ...indexKeys.user(after) };
  for await (const page of table.queryIndex(USERS_PARTITION, { after: startKey, pageSize })) {
    const profileIds = page.map(parseUserId);
    const lastId = profileIds.at(-1) ?? '';
    yield* readPeople([...profileIds, ...remainingPoolIds.filter((id) => id <= lastId)]);
    remainingPoolIds = remainingPoolIds.filter((id) => id > lastId);
  }
  yield* readPeople(remainingPoolIds);
}

export function isPersonDisabled({ profile, poolUser }: Person): boolean {
  return profile?.disabled === true || poolUser?.enabled === false;
}

export function buildUserView(person: Person, admin: boolean, access: AccessConfig): User {
  const { id, profile, poolUser } = person;
  const disabled = isPersonDisabled(person);
  const view = buildProfileView(id, profile, access);
  const status = disabled ? 'disabled' : poolUser?.isInvited ? 'invited' : 'active';
  const name = view.name ?? poolUser?.name;
  return { ...view, name, email: poolUser?.email, status, admin, disabled, createdAt: profile?.createdAt };
}

export function requirePool({ pool }: Directory): UserPool {
  if (!pool) throw new ApiError('no_user_pool', 'This stack has no user pool. Do this at your identity provider.');
  return pool;
}

export function requirePoolUser({ poolUser }: Person): PoolUser {
  if (!poolUser) throw new ApiError('no_user_pool', "This account is not in the stack's user pool.");
  return poolUser;
}
