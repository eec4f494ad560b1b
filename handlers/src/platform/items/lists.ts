import { type Invitation, type Role, TABLE } from '@todo-stack/shared-types';
import { asItemType, type Item, type StoredItem } from '../table/items.ts';
import { type ItemKey, type ItemRange, partitions } from '../table/keys.ts';
import type { Job } from './job.ts';

export interface StoredMember {
  id: string;
  role: Role;
  joinedAt: string;
  /** The id of the `ListPointerItem` in the member's partition. */
  pointer: string;
}

export interface StoredList {
  id: string;
  name: string;
  color?: string;
  createdAt: string;
  /** Incremented by each change. */
  revision: number;
  /** In the order in which they joined. */
  members: StoredMember[];
  invitations: (Invitation & { hash: string })[];
  /** Users who were removed or demoted, and when. Invitations created before `at` are invalid for that user. */
  barred: { id: string; at: string }[];
  /** The ids of recent former members, oldest first. */
  former: string[];
  /** While this is set, nobody has access. Without `isInTrash`, the list is being purged. */
  deletedAt?: string;
  isInTrash?: true;
  /** When the list last left the trash. */
  restoredAt?: string;
}

/** A shared list is one item, so that each membership or role change is one conditional write. */
export interface ListItem extends Job, StoredList {
  type: 'list';
  /** The purge's checkpoint: `visited` member partitions are done in this pass, and the next resumes from `after`. */
  visited?: number;
  after?: string;
}

export function getListKey(listId: string): ItemKey<ListItem> {
  return { type: 'list', pk: partitions.list(listId).pk, sk: TABLE.listKey };
}

export function asListItem(image: StoredItem | undefined): ListItem | undefined {
  return asItemType<ListItem>('list', image);
}

/** Points from a user's partition to one of their shared lists. */
export interface ListPointerItem extends Item {
  type: 'pointer';
  id: string;
  listId: string;
  createdAt: string;
}

export function getListPointerRange(userId: string): ItemRange<ListPointerItem> {
  return { type: 'pointer', pk: partitions.personal(userId).pk, prefix: 'MEMBER#' };
}

/** Points from a user's partition to a list that they have deleted. It is valid while that list is in the trash. */
export interface DeletedListPointerItem extends Item {
  type: 'deletedList';
  listId: string;
  ttl: number;
}

/** An item's position is the list's id. */
export function getDeletedListRange(userId: string): ItemRange<DeletedListPointerItem> {
  return { type: 'deletedList', pk: partitions.personal(userId).pk, prefix: 'DELETEDLIST#' };
}

/** Reserves a list id for one `Idempotency-Key` of a user. */
export interface ListReservationItem extends Item {
  type: 'listReservation';
  listId: string;
  /** Set once the list has been created, so that a retry cannot recreate it after its purge. */
  isCreated?: boolean;
}

export function getListReservationKey(userId: string, keyHash: string): ItemKey<ListReservationItem> {
  return { type: 'listReservation', pk: partitions.personal(userId).pk, sk: `NEWLIST#${keyHash}` };
}
