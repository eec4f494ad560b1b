import { randomInt } from 'node:crypto';
import { LIVE_LIMITS } from '@todo-stack/shared-types';
import { toProfile } from '../../access/profile.ts';
import type { SocketClient } from '../../platform/aws/sockets.ts';
import { getProfileKey } from '../../platform/items/accounts.ts';
import { getSocketRange, getTicketKey, type Listener, type SocketItem } from '../../platform/items/live.ts';
import { log, toErrorFields } from '../../platform/log.ts';
import { ABSENT, and, attributeNotExists, compareAttribute, equals } from '../../platform/table/conditions.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import { buildItemKey } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { hasKeyListMembership, isCredentialStillValid } from './credential-checks.ts';

const TICKET_PATTERN = /^([\da-f-]{36})\.([\da-f]{48})$/;
/** The maximum delay from the last write of `$connect` until API Gateway reports the socket as open. */
const HANDSHAKE_MS = 500;

/** The fields used from a `$connect` event, which has the shape of a REST API event. */
export interface ConnectEvent {
  queryStringParameters?: { ticket?: string } | null;
  requestContext: { connectionId: string; requestId: string };
}

/** Handles the WebSocket API's `$connect`. Any status other than 200 rejects the connection. */
export function createConnectHandler(
  table: Table,
  sockets: SocketClient,
): (event: ConnectEvent) => Promise<{ statusCode: number }> {
  return async ({ queryStringParameters, requestContext: { connectionId, requestId } }) => {
    const listener = await redeemTicket(table, queryStringParameters?.ticket ?? '');
    if (listener) await registerSocket(table, sockets, listener, connectionId);
    const { userId, clientId } = listener?.credential ?? {};
    const statusCode = listener ? 200 : 403;
    log('info', 'connect', { requestId, status: statusCode, userId, clientId });
    return { statusCode };
  };
}

async function redeemTicket(table: Table, ticket: string): Promise<Listener | undefined> {
  const [, userId, secret] = TICKET_PATTERN.exec(ticket) ?? [];
  if (!userId || !secret) return undefined;
  const item = await table.update(getTicketKey(userId, secret), {
    set: { used: true },
    when: and(compareAttribute('expiresAt', '>', Date.now()), attributeNotExists('used')),
  });
  if (!item) return undefined;
  const { credential } = item.listener;
  const profile = toProfile(await table.get(getProfileKey(userId)));
  const isValid =
    (await isCredentialStillValid(table, profile, credential)) && (await hasKeyListMembership(table, credential));
  return isValid ? item.listener : undefined;
}

/** A fixed range of numbered keys enforces `LIVE_LIMITS.sockets` under concurrent connects. */
async function registerSocket(
  table: Table,
  sockets: SocketClient,
  listener: Listener,
  connectionId: string,
): Promise<void> {
  const range = getSocketRange(listener.credential.userId);
  const slots = Array.from({ length: LIVE_LIMITS.sockets }, (_, slot) => buildItemKey(range, String(slot)));
  await retryOnConflict(async () => {
    const occupied = await table.queryAll(range);
    const freeSlots = slots.filter(({ sk }) => !occupied.some((socket) => socket.sk === sk));
    const expired = occupied.find(({ ttl = 0 }) => ttl * 1000 < Date.now());
    const evicted = expired ?? (freeSlots.length === 0 ? await selectSocketToEvict(sockets, occupied) : undefined);
    const slot = evicted ?? freeSlots[randomInt(freeSlots.length)];
    const openedAt = Date.now();
    const socket = { listener, connectionId, openedAt, ttl: Math.ceil(openedAt / 1000) + LIVE_LIMITS.minutes * 60 };
    if (
      !slot ||
      !(await table.put(slot, socket, { when: evicted ? equals('connectionId', evicted.connectionId) : ABSENT }))
    )
      return undefined;
    if (evicted && !expired) {
      await sockets
        .close(evicted.connectionId)
        .catch((error: unknown) => log('warn', 'close failed', toErrorFields(error)));
    }
    return true;
  });
}

/** Selects a closed socket, or else the oldest. There is no `$disconnect` route, as AWS does not always call it. */
async function selectSocketToEvict(sockets: SocketClient, occupied: SocketItem[]): Promise<SocketItem | undefined> {
  const byAge = occupied.toSorted((a, b) => a.openedAt - b.openedAt);
  const established = byAge.filter(({ openedAt }) => openedAt < Date.now() - HANDSHAKE_MS);
  const areOpen = await Promise.all(
    established.map(({ connectionId }) => sockets.isOpen(connectionId).catch(() => true)),
  );
  return established[areOpen.indexOf(false)] ?? byAge[0];
}
