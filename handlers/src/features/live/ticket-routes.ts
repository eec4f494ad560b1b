import { randomBytes } from 'node:crypto';
import { canAccessAllLists, LIVE_LIMITS, type Ticket } from '@todo-stack/shared-types';
import type { Handlers } from '../../access/authorize-request.ts';
import { ApiError } from '../../platform/api-error.ts';
import { json } from '../../platform/http/reply.ts';
import { parseRequestQuery } from '../../platform/http/request.ts';
import { getTicketKey } from '../../platform/items/live.ts';
import type { Table } from '../../platform/table/table.ts';
import { toIsoString } from '../../platform/time.ts';
import { computeDeviceOrigin } from './origin.ts';

/** Browsers cannot set WebSocket headers, and a long-lived credential must not be in a URL, so sockets use tickets. */
export function createTicketRoutes(table: Table, socketUrl: string | undefined): Handlers<'createTicket'> {
  return {
    async createTicket(request, { userId, credential, partition, list }) {
      if (!socketUrl) throw new ApiError('live_disabled', 'This stack has no live changes. Poll /sync.');
      const listener = {
        credential,
        placeId: canAccessAllLists(credential) && !list ? undefined : partition.id,
        origin: computeDeviceOrigin(userId, parseRequestQuery(request).device),
      };
      const secret = randomBytes(24).toString('hex');
      const expiresAt = Date.now() + LIVE_LIMITS.ticketSeconds * 1000;
      const ttl = Math.ceil(expiresAt / 1000);
      await table.put(getTicketKey(userId, secret), { listener, expiresAt, ttl }, { repeatable: true });
      return json(201, {
        url: `${socketUrl}?ticket=${userId}.${secret}`,
        expiresAt: toIsoString(expiresAt),
      } satisfies Ticket);
    },
  };
}
