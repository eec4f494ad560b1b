import type { Member } from '@todo-stack/shared-types';
import type { NamedList } from '@todo-stack/shared-types/phrases';
import { getProfileKey } from '../../platform/items/accounts.ts';
import type { StoredList } from '../../platform/items/lists.ts';
import { parseUserId } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';

/** Reads names from the users' profiles in one call. A list stores no names, since they could become stale. */
export async function readUserNames(table: Table, userIds: string[]): Promise<Map<string, string | undefined>> {
  const profiles = await table.getMany(userIds.map(getProfileKey));
  return new Map(profiles.map((item) => [parseUserId(item), item.name]));
}

/** Completes stored members with the fields of their profiles, in one call. */
export async function readMembers(table: Table, members: readonly Pick<Member, 'id' | 'role'>[]): Promise<Member[]> {
  const profiles = await table.getMany(members.map(({ id }) => getProfileKey(id)));
  return members.map(({ id, role }) => {
    const profile = profiles.find((item) => parseUserId(item) === id);
    return { id, name: profile?.name, role, disabled: profile?.disabled || undefined };
  });
}

/** Returns the list with its members' names, for resolving "+name". Disabled members are omitted. */
export async function readNamedList(table: Table, { id, name, members }: StoredList): Promise<NamedList> {
  return { id, name, members: (await readMembers(table, members)).filter(({ disabled }) => !disabled) };
}
