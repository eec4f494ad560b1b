import { readList, toActiveList } from '../../access/membership.ts';
import type { ProfileItem } from '../../platform/items/accounts.ts';
import { asListItem } from '../../platform/items/lists.ts';
import { asItemType } from '../../platform/table/items.ts';
import { parseUserId, partitions } from '../../platform/table/keys.ts';
import { readMembers } from '../lists/member-profiles.ts';
import { readUserLists } from '../lists/pointers.ts';
import { createBoundedReader, findChangedIds, type RecordReader } from './reader.ts';

/** A shared list's members, a projection of the list and of each member's profile. */
export const MEMBER_READER: RecordReader = {
  ...createBoundedReader(async ({ table }, { listId }) => {
    const list = listId ? await readList(table, listId) : undefined;
    return (await readMembers(table, list?.members ?? [])).map((member) => ({ kind: 'member', ...member, listId }));
  }),

  async findChanges({ before, after }, table) {
    const [previousList, list] = [before, after].map((image) => toActiveList(asListItem(image)));
    // A new list's owner reads a snapshot, and a deleted list's members drop all of its records.
    if (previousList && list)
      return findChangedIds(previousList.members, list.members).map((id) => ({
        partition: partitions.list(list.id),
        id,
      }));

    const [previous, profile] = [before, after].map((image) => asItemType<ProfileItem>('profile', image));
    if (!profile || (previous?.name === profile.name && !previous?.disabled === !profile.disabled)) return [];
    const userId = parseUserId(profile);
    return (await readUserLists(table, userId)).map(({ id }) => ({ partition: partitions.list(id), id: userId }));
  },
};
