import { isRoleAtLeast, type Role } from '@todo-stack/shared-types';
import { findMember } from '../../access/membership.ts';
import type { StoredList } from '../../platform/items/lists.ts';
import { toIsoString } from '../../platform/time.ts';

// Each function preserves the invariant that a list has exactly one owner.

/** Above this limit, the open invitations are revoked instead, to bound the item's size. */
const MAX_BARRED_USERS = 200;
const MAX_FORMER_MEMBERS = 100;

export function withRole(list: StoredList, userId: string, role: Role): StoredList {
  const members = list.members.map((member) => {
    if (member.id === userId) return { ...member, role };
    return role === 'owner' && member.role === 'owner' ? { ...member, role: 'editor' as const } : member;
  });
  const previousRole = findMember(list, userId)?.role ?? role;
  if (previousRole === role) return list;
  // The previous owner knows the open invitations' codes, and is no longer allowed to invite.
  if (role === 'owner') return { ...list, members, invitations: [] };
  return isRoleAtLeast(role, previousRole) ? { ...list, members } : withBarredUser({ ...list, members }, userId);
}

/**
 * Removes `userId`. If that is the owner, ownership passes to the longest-standing editor, or else viewer. With no
 * other member, the list is purged.
 */
export function withoutMember(list: StoredList, userId: string): StoredList {
  const otherMembers = list.members.filter(({ id }) => id !== userId);
  if (findMember(list, userId)?.role !== 'owner') {
    const former = [...list.former.filter((id) => id !== userId), userId].slice(-MAX_FORMER_MEMBERS);
    return { ...list, members: otherMembers, former };
  }
  const successor = otherMembers.find(({ role }) => role === 'editor') ?? otherMembers[0];
  return successor ? withoutMember(withRole(list, successor.id, 'owner'), userId) : markListForPurge(list);
}

/** Prevents `userId` from reversing a removal or demotion with an existing invitation code. */
export function withBarredUser(list: StoredList, userId: string): StoredList {
  const barred = [...list.barred.filter(({ id }) => id !== userId), { id: userId, at: toIsoString(Date.now()) }];
  return barred.length > MAX_BARRED_USERS ? { ...list, invitations: [] } : { ...list, barred };
}

/** `members` is kept, since the purge has to clean up each member's partition. */
export function markListForPurge(list: StoredList): StoredList {
  return { ...list, name: '', invitations: [], deletedAt: toIsoString(Date.now()), isInTrash: undefined };
}
