import type { Handlers } from '../../access/authorize-request.ts';
import { findMember } from '../../access/membership.ts';
import { ApiError, notFound } from '../../platform/api-error.ts';
import { buildListReply, createInMemoryListing } from '../../platform/http/paging.ts';
import { empty, json } from '../../platform/http/reply.ts';
import { getPathParameter, parseRequestBody, parseRequestQuery } from '../../platform/http/request.ts';
import type { StoredList, StoredMember } from '../../platform/items/lists.ts';
import type { Table } from '../../platform/table/table.ts';
import { readMembers } from './member-profiles.ts';
import { withBarredUser, withoutMember, withRole } from './members.ts';
import { removePointer } from './pointers.ts';
import { updateList } from './update.ts';

export function createMemberRoutes(table: Table): Handlers<'listMembers' | 'patchMember' | 'deleteMember'> {
  return {
    async listMembers(request, caller) {
      const query = parseRequestQuery(request);
      const stored = caller.list?.members ?? [];
      const members = await readMembers(table, stored);
      const rows = stored.map(({ id, joinedAt }, index) => ({ id, createdAt: joinedAt, member: members[index] }));
      return buildListReply(
        request,
        caller,
        query,
        createInMemoryListing(rows, ({ member }) => member),
      );
    },

    async patchMember(request, caller) {
      const id = getPathParameter(request, 'userId');
      const { role } = parseRequestBody(request);
      await updateList(table, caller, request.route.role, (list) => {
        if (requireListMember(list, id).role === 'owner' && role !== 'owner') throw createOwnerRequiredError();
        return withRole(list, id, role);
      });
      const [member] = await readMembers(table, [{ id, role }]);
      return json(200, member);
    },

    async deleteMember(request, caller) {
      const id = getPathParameter(request, 'userId');
      const isLeaving = id === caller.userId;
      let pointer = '';
      await updateList(table, caller, isLeaving ? request.route.role : 'owner', (list) => {
        const member = requireListMember(list, id);
        if (member.role === 'owner') throw createOwnerRequiredError();
        pointer = member.pointer;
        return isLeaving ? withoutMember(list, id) : withBarredUser(withoutMember(list, id), id);
      });
      await removePointer(table, id, pointer);
      return empty(204);
    },
  };
}

function requireListMember(list: StoredList, userId: string): StoredMember {
  const member = findMember(list, userId);
  if (!member) throw notFound('member');
  return member;
}

function createOwnerRequiredError(): ApiError {
  return new ApiError('owner_required', 'A list needs its owner. Hand it over first, or delete it.');
}
