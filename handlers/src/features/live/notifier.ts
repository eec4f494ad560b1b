import { setTimeout as sleep } from 'node:timers/promises';
import { CHANGE_NOTIFICATION } from '@todo-stack/shared-types';
import type { Profile } from '../../access/profile.ts';
import type { SocketClient } from '../../platform/aws/sockets.ts';
import { awaitAll, BoundedMap } from '../../platform/collections.ts';
import { getSocketRange, type SocketItem } from '../../platform/items/live.ts';
import { log, toErrorFields } from '../../platform/log.ts';
import { equals } from '../../platform/table/conditions.ts';
import type { Table } from '../../platform/table/table.ts';
import { hasKeyListMembership, isCredentialStillValid } from './credential-checks.ts';

/** How long a batch waits for a socket call, and for a socket that was slow last time. A timeout does not cancel it. */
const TIMEOUT_MS = 500;
const SLOW_SOCKET_TIMEOUT_MS = 20;
/** A socket that is not open may still be connecting until it is this old. */
export const CONNECTING_MS = 10_000;

/** Describes an entry that was just appended to a user's change log. */
export interface ChangeNotification {
  userId: string;
  profile: Profile;
  placeId: string;
  origin?: string;
  hasLeft?: boolean;
}

/** Never rejects: a lost notification is harmless, and a retry of the batch would duplicate the log entry. */
export type NotifyChange = (notification: ChangeNotification) => Promise<void>;

export function createChangeNotifier(table: Table, sockets: SocketClient): NotifyChange {
  const slowConnections = new BoundedMap<string, true>(1000);

  async function notifySocket(socket: SocketItem, { profile, hasLeft }: ChangeNotification): Promise<void> {
    const { connectionId, listener, openedAt } = socket;
    const isAuthorized =
      (await isCredentialStillValid(table, profile, listener.credential)) &&
      (hasLeft || (await hasKeyListMembership(table, listener.credential)));
    const call = isAuthorized ? sockets.send(connectionId, CHANGE_NOTIFICATION) : sockets.close(connectionId);
    const wasOpen = await awaitWithTimeout(connectionId, call);
    const shouldDelete = wasOpen === false ? openedAt < Date.now() - CONNECTING_MS : wasOpen && !isAuthorized;
    if (shouldDelete) await table.delete(socket, { when: equals('connectionId', connectionId), repeatable: true });
  }

  /** Returns whether the socket was open, or undefined if `call` fails or times out. */
  async function awaitWithTimeout(connectionId: string, call: Promise<boolean>): Promise<boolean | undefined> {
    const timeout = sleep(slowConnections.has(connectionId) ? SLOW_SOCKET_TIMEOUT_MS : TIMEOUT_MS, undefined);
    slowConnections.set(connectionId, true);
    const response = call.then((wasOpen) => {
      slowConnections.delete(connectionId);
      return wasOpen;
    }, logFailure);
    return Promise.race([response, timeout]);
  }

  async function notifyUser(notification: ChangeNotification): Promise<void> {
    const subscribedSockets = (await table.queryAll(getSocketRange(notification.userId))).filter(
      ({ ttl = 0, listener: { placeId = notification.placeId, origin } }) =>
        ttl * 1000 > Date.now() && placeId === notification.placeId && !(origin && origin === notification.origin),
    );
    await awaitAll(subscribedSockets.map((socket) => notifySocket(socket, notification)));
  }

  return (notification) => notifyUser(notification).catch(logFailure);
}

function logFailure(error: unknown): undefined {
  log('warn', 'change notification failed', toErrorFields(error));
}
