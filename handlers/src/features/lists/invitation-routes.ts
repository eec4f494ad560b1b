import { randomBytes } from 'node:crypto';
import { DAY_MS, Invitation, LIST_LIMITS, type NewInvitation } from '@todo-stack/shared-types';
import type { Handlers } from '../../access/authorize-request.ts';
import { ApiError, notFound } from '../../platform/api-error.ts';
import { computeSha256 } from '../../platform/hash.ts';
import { buildListReply, createInMemoryListing } from '../../platform/http/paging.ts';
import { empty, json } from '../../platform/http/reply.ts';
import { getPathParameter, parseRequestBody, parseRequestQuery } from '../../platform/http/request.ts';
import { pickPublicFields } from '../../platform/public-fields.ts';
import type { Table } from '../../platform/table/table.ts';
import { toIsoString } from '../../platform/time.ts';
import { generateInvitationCode, joinList, readInvitationPreview } from './join.ts';
import { toListView } from './list-view.ts';
import { getOpenInvitations, updateList } from './update.ts';

type InvitationRouteName =
  'createInvitation' | 'listInvitations' | 'deleteInvitation' | 'previewInvitation' | 'acceptInvitation';

export function createInvitationRoutes(table: Table): Handlers<InvitationRouteName> {
  return {
    async createInvitation(request, caller) {
      const { role } = parseRequestBody(request);
      const now = Date.now();
      const expiresAt = toIsoString(now + LIST_LIMITS.invitationDays * DAY_MS);
      const invitation = { id: randomBytes(8).toString('hex'), role, createdAt: toIsoString(now), expiresAt };
      const code = generateInvitationCode(caller.partition.id);
      await updateList(table, caller, request.route.role, (list) => {
        if (getOpenInvitations(list).length >= LIST_LIMITS.openInvitations) {
          const detail = `The list has ${LIST_LIMITS.openInvitations} open invitations, which is the most. Revoke one first.`;
          throw new ApiError('invitation_limit', detail);
        }
        return { ...list, invitations: [...list.invitations, { ...invitation, hash: computeSha256(code) }] };
      });
      const created: NewInvitation = { ...invitation, code };
      return json(201, created);
    },

    async listInvitations(request, caller) {
      const unexpired = caller.list ? getOpenInvitations(caller.list) : [];
      const invitations = unexpired.map((invitation) => pickPublicFields(Invitation, invitation));
      return buildListReply(request, caller, parseRequestQuery(request), createInMemoryListing(invitations));
    },

    async deleteInvitation(request, caller) {
      const id = getPathParameter(request, 'invitationId');
      await updateList(table, caller, request.route.role, (list) => {
        const invitations = list.invitations.filter((invitation) => invitation.id !== id);
        if (invitations.length === list.invitations.length) throw notFound('invitation');
        return { ...list, invitations };
      });
      return empty(204);
    },

    async previewInvitation(request, caller) {
      return json(200, await readInvitationPreview(table, caller, parseRequestBody(request).code.trim()));
    },

    async acceptInvitation(request, caller) {
      return json(200, toListView(await joinList(table, caller, parseRequestBody(request).code.trim()), caller.userId));
    },
  };
}
