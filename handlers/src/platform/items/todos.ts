import { type ArchivedTodo, type ReminderState, TABLE, type Todo } from '@todo-stack/shared-types';
import type { Cascade, DeletedTodoMetadata, RuleState } from '@todo-stack/shared-types/rules';
import { asItemType, type Item, type StoredItem } from '../table/items.ts';
import { buildItemKey, type ItemKey, type ItemRange, type Key, type ListPartition } from '../table/keys.ts';
import type { Job } from './job.ts';

/** The last write's author and time. They are stored on the item so that stream consumers can read them. */
export interface AuditFields {
  /** The same as `updatedAt`, except that an import keeps its file's times. */
  writtenAt: string;
  clientId: string;
  requestId: string;
  listId?: string;
  /** In a shared list, the member who wrote. */
  actorId?: string;
  /** Identifies the device that sent the command, if the request had a device id. */
  origin?: string;
}

/** The user, client and request that make a write. */
export interface Author {
  userId: string;
  clientId: string;
  requestId: string;
  origin?: string;
}

/** The part of a change that has yet to reach the todo's subtasks. */
export interface PendingCascade {
  id: string;
  steps: Cascade[];
  author: Author;
  timeZone: string;
  /** The partition of the subtasks. After a move, it differs from that of the todo. */
  pk: string;
  /** The todo's own `parentId`, which a tombstone lacks. */
  parentId?: string;
  startedAt: string;
  /** Set for a deletion. See `Deletion`. */
  deletionId?: string;
  /** When the worker takes over. */
  dueAt: number;
}

/** The attributes for subtasks, which a todo and its tombstone both have. */
export interface ParentFields {
  /** False if no todo has ever had this id as its `parentId`. Absent in items from before this attribute existed. */
  hasSubtasks?: boolean;
  cascade?: PendingCascade;
}

/**
 * `pending` is omitted while `remindAt` is the only reminder. The item's entry in the due index then shows whether that
 * reminder is still to fire.
 */
export interface TodoItem extends Item, Todo, RuleState, Partial<ReminderState>, AuditFields, ParentFields {
  type: 'todo';
  /** Idempotency keys, oldest first: digests of recent command and move ids, and recorded outcomes (with a colon). */
  commands?: string[];
  /** The archive entry or the deletion that the todo was restored from. */
  restoredFrom?: string;
  /** The version that a restore from the trash created. */
  undeletedVersion?: number;
  /** Set once archiving has been postponed because of the todo's tree. */
  archiveDeferred?: true;
  /** Set during a move: the move's id, the destination partition, and the time at which the worker takes over. */
  claimId?: string;
  claimedFor?: string;
  claimedUntil?: number;
  claimedBy?: Author;
  /** The cascade that the move's copy gets. */
  claimedCascade?: PendingCascade;
  /** Set on the copy that a move created: the move's id, and the source partition and version. */
  copyId?: string;
  copiedFrom?: string;
  copiedVersion?: number;
}

export function getTodoRange({ pk }: ListPartition): ItemRange<TodoItem> {
  return { type: 'todo', pk, prefix: TABLE.todoPrefix };
}

export function getTodoKey(partition: ListPartition, id: string): ItemKey<TodoItem> {
  return buildItemKey(getTodoRange(partition), id);
}

export function parseTodoId({ sk }: Pick<Key, 'sk'>): string {
  return sk.slice(TABLE.todoPrefix.length);
}

export function asTodoItem(image: StoredItem | undefined): TodoItem | undefined {
  return asItemType<TodoItem>('todo', image);
}

/**
 * Replaces a todo under the same key. With `commands`, it is kept for as long as one of those commands could be
 * retried. Otherwise it only tells the stream who deleted a shared list's todo, and the relay deletes it.
 */
export interface TombstoneItem extends Item, AuditFields, ParentFields {
  type: 'deleted';
  commands?: string[];
  /** The partition that the todo was moved to. */
  movedTo?: string;
  /** Set when the todo was archived with its tree, and not deleted. */
  archived?: true;
  /** Data for undoing the deletion. `title` is a digest of the description, which detects a reused id. */
  remains?: DeletedTodoMetadata & Pick<ReminderState, 'remindedFor'> & { title: string };
}

export function getTombstoneKey({ pk, sk }: ItemKey<TodoItem>): ItemKey<TombstoneItem> {
  return { type: 'deleted', pk, sk };
}

export function asTombstoneItem(image: StoredItem | undefined): TombstoneItem | undefined {
  return asItemType<TombstoneItem>('deleted', image);
}

export const MAX_BASE_ID_LENGTH = 110;

/** In the archive table, under the key that the todo had. */
export interface ArchiveItem extends Item {
  type: 'archived';
  /** The sequence of the stream record that archived the todo. */
  sequence: string;
  /** Removed once the todo has been restored or deleted. */
  todo?: ArchivedTodo;
  hasSubtasks?: boolean;
}

/** The job that finishes restoring a tree from the archive or the trash, if the request is interrupted. */
export interface RestoreItem extends Job {
  type: 'restore';
  author: Author;
  startedAt: string;
}

/** The jobs for the archive. An item's position is the id of the tree's root. */
export function getRestoreRange({ pk }: ListPartition): ItemRange<RestoreItem> {
  return { type: 'restore', pk, prefix: 'RESTORE#' };
}

export function getArchiveRange({ pk }: ListPartition): ItemRange<ArchiveItem> {
  return { type: 'archived', pk, prefix: TABLE.todoPrefix };
}

export function getArchiveItemKey(partition: ListPartition, id: string): ItemKey<ArchiveItem> {
  return buildItemKey(getArchiveRange(partition), id);
}

/** Distinguishes todos that have had the same id: the truncated id, plus a suffix derived from `createdAt`. */
export function getUniqueTodoId(todo: Pick<Todo, 'id' | 'createdAt'>): string {
  return getBaseTodoId(todo).slice(0, MAX_BASE_ID_LENGTH) + getIdSuffix(todo);
}

/** Removes the suffix of `getUniqueTodoId`, which a todo's id has if a second todo was archived under the same id. */
export function getBaseTodoId(todo: Pick<Todo, 'id' | 'createdAt'>): string {
  const suffix = getIdSuffix(todo);
  return todo.id.endsWith(suffix) ? todo.id.slice(0, -suffix.length) : todo.id;
}

function getIdSuffix({ createdAt }: Pick<Todo, 'createdAt'>): string {
  return `.${Date.parse(createdAt).toString(36)}`;
}

export interface HistoryItem extends Item {
  type: 'event';
  /** As JSON, without the fields that its key and its data imply. */
  event: string;
  ttl: number;
}

export function historyRange({ pk }: ListPartition): ItemRange<HistoryItem> {
  return { type: 'event', pk, prefix: 'HISTORY#' };
}

/**
 * Marks a todo as permanently deleted, and is the job that erases its events. It has no TTL, because an event can be
 * replayed at any time.
 */
export interface ErasureItem extends Job {
  type: 'erasure';
  todoId: string;
  /** Distinguishes todos that have had the same id. */
  todoCreatedAt: string;
  /** Later events are kept, since an import can create the same todo again. */
  erasedAt: string;
}

export function getErasureRange({ pk }: ListPartition): ItemRange<ErasureItem> {
  return { type: 'erasure', pk, prefix: 'ERASED#' };
}

/** The job that reconciles the TTLs of a list's completed todos with their trees. */
export interface TreeExpiryItem extends Job {
  type: 'tree-expiry';
}

export function getTreeExpiryKey({ pk }: ListPartition): ItemKey<TreeExpiryItem> {
  return { type: 'tree-expiry', pk, sk: 'TREES' };
}
