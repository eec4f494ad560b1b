import type { AuthContext } from '@todo-stack/shared-types';
import { computeSha256 } from '../hash.ts';
import type { Item } from '../table/items.ts';
import { type ItemKey, type ItemRange, partitions } from '../table/keys.ts';

/** A socket's credential, and its filter on change notifications. */
export interface Listener {
  credential: AuthContext;
  /** The `id` of the only `ListPartition` to notify about. If absent, all of the user's lists are included. */
  placeId?: string;
  /** Identifies the device, which is not notified of its own commands. */
  origin?: string;
}

export interface TicketItem extends Item {
  type: 'ticket';
  listener: Listener;
  expiresAt: number;
  used?: true;
}

/** The table has only the secret's hash. */
export function getTicketKey(userId: string, secret: string): ItemKey<TicketItem> {
  return { type: 'ticket', pk: partitions.personal(userId).pk, sk: `TICKET#${computeSha256(secret)}` };
}

/** Stored in a numbered slot, until a call finds the socket closed or another socket takes the slot. */
export interface SocketItem extends Item {
  type: 'socket';
  listener: Listener;
  connectionId: string;
  openedAt: number;
}

export function getSocketRange(userId: string): ItemRange<SocketItem> {
  return { type: 'socket', pk: partitions.personal(userId).pk, prefix: 'SOCKET#' };
}
