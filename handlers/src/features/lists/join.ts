import { randomBytes } from 'node:crypto';
import { type InvitationPreview, LIST_LIMITS, parseInvitationListId } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import { findMember, readList } from '../../access/membership.ts';
import { isUserDisabled } from '../../access/profile.ts';
import { ApiError } from '../../platform/api-error.ts';
import { matchesHash } from '../../platform/hash.ts';
import type { StoredList } from '../../platform/items/lists.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import type { Table } from '../../platform/table/table.ts';
import { toIsoString } from '../../platform/time.ts';
import { leaveIfPurged } from './leave.ts';
import { readUserNames } from './member-profiles.ts';
import { addPointer, removePointer } from './pointers.ts';
import { getOpenInvitations, saveList } from './update.ts';

/** The code contains `listId`, so that accepting an invitation needs no index. */
export function generateInvitationCode(listId: string): string {
  return `tdi_${listId}_${randomBytes(32).toString('hex')}`;
}

/**
 * Returns the open invitation that matches `code`. Returns undefined if there is none, if the owner is disabled, or if
 * `userId` is not a member and was barred after the invitation was created.
 */
async function findUsableInvitation(
  table: Table,
  list: StoredList,
  userId: string,
  code: string,
): Promise<StoredList['invitations'][number] | undefined> {
  const invitation = getOpenInvitations(list).find(({ hash }) => matchesHash(code, hash));
  const owner = list.members.find(({ role }) => role === 'owner');
  if (!invitation || !owner || (await isUserDisabled(table, owner.id))) return undefined;
  if (findMember(list, userId)) return invitation;
  return list.barred.some(({ id, at: barredAt }) => id === userId && invitation.createdAt <= barredAt)
    ? undefined
    : invitation;
}

/** The inviter is the current owner: only an owner can invite, and a transfer of ownership revokes all invitations. */
export async function readInvitationPreview(
  table: Table,
  { userId }: Caller,
  code: string,
): Promise<InvitationPreview> {
  const list = await readList(table, parseInvitationListId(code));
  const invitation = list && (await findUsableInvitation(table, list, userId, code));
  if (!list || !invitation) throw createInvitationNotFoundError();
  const ownerIds = list.members.filter(({ role }) => role === 'owner').map(({ id }) => id);
  const [invitedBy] = (await readUserNames(table, ownerIds)).values();
  return { listName: list.name, role: invitation.role, invitedBy };
}

/** Consumes the invitation and adds the caller in one write. If the caller is already a member, it is not consumed. */
export async function joinList(table: Table, caller: Caller, code: string): Promise<StoredList> {
  const { userId } = caller;
  const listId = parseInvitationListId(code);
  const joinedAt = toIsoString(Date.now());
  let pointer: string | undefined;

  async function tryJoin(): Promise<StoredList | ApiError | undefined> {
    const list = await readList(table, listId);
    const invitation = list && (await findUsableInvitation(table, list, userId, code));
    if (!list || !invitation) return createInvitationNotFoundError();
    if (findMember(list, userId)) return list;
    if (list.members.length >= LIST_LIMITS.members) {
      return new ApiError('member_limit', `The list has ${LIST_LIMITS.members} members, which is the most.`);
    }
    pointer ??= await addPointer(table, userId, list.id);
    const joined = {
      ...list,
      members: [...list.members, { id: userId, role: invitation.role, joinedAt, pointer }],
      invitations: list.invitations.filter(({ id }) => id !== invitation.id),
    };
    return (await saveList(table, joined)) ? joined : undefined;
  }

  // If `tryJoin` throws, its write may have succeeded, so the pointer is kept.
  const outcome = await retryOnConflict(tryJoin);
  const isPointerUsed = !(outcome instanceof ApiError) && findMember(outcome, userId)?.pointer === pointer;
  if (pointer && isPointerUsed) await leaveIfPurged(table, caller, listId, { pointer, joinedAt });
  else if (pointer) await removePointer(table, userId, pointer);
  if (outcome instanceof ApiError) throw outcome;
  return outcome;
}

function createInvitationNotFoundError(): ApiError {
  return new ApiError('invitation_not_found', 'The invitation is wrong, used, revoked or expired. Ask for a new one.');
}
