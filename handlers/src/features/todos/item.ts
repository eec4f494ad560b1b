import { parseInstant, type ReminderState, Repeat, Todo } from '@todo-stack/shared-types';
import type { AuditFields, Author, TodoItem } from '../../platform/items/todos.ts';
import { pickPublicFields } from '../../platform/public-fields.ts';
import { attributeExists, attributeNotExists, type Condition } from '../../platform/table/conditions.ts';
import type { ItemFields } from '../../platform/table/items.ts';
import { type IndexKey, indexKeys, type Key, NOT_INDEXED, parseListPartition } from '../../platform/table/keys.ts';
import { toIsoString } from '../../platform/time.ts';

// A todo's key may also hold a tombstone, which has no version.
export const IS_TODO: Condition<TodoItem> = attributeExists('version');
export const NO_TODO: Condition<TodoItem> = attributeNotExists('version');

/** Returns the public fields of `item`, without its keys and internal attributes. */
export function toTodo(item: Todo): Todo {
  const todo = pickPublicFields(Todo, item);
  // DynamoDB returns a map's fields in any order.
  if (todo.repeat) todo.repeat = pickPublicFields(Repeat, todo.repeat);
  // In a personal list this is the owner's zone, which changes without a new version of the todo.
  if (!todo.listId) delete todo.reminderZone;
  return todo;
}

/** TTL starts the archiving of a completed todo. A subtask has none, since it is archived with the root of its tree. */
export function needsTtl({ done, parentId }: Pick<Todo, 'done' | 'parentId'>): boolean {
  return done && parentId === undefined;
}

export function buildAuditFields(key: Key, { userId, clientId, requestId, origin }: Author, now: number): AuditFields {
  const { listId } = parseListPartition(key);
  return { writtenAt: toIsoString(now), clientId, requestId, origin, ...(listId && { listId, actorId: userId }) };
}

/** The todo's own item carries the due index keys, so saving a todo with a reminder is a single write. */
export function buildDueIndexKeys(key: Key, dueAt: number | undefined): Partial<IndexKey> {
  return dueAt === undefined ? NOT_INDEXED : indexKeys.due(key, dueAt);
}

export function withReminderState(item: TodoItem): ItemFields<TodoItem> & ReminderState {
  const remindAt = item.gsi1pk ? parseInstant(item.remindAt) : undefined;
  return {
    ...item,
    pending: item.pending ?? (remindAt === undefined || remindAt === item.remindedFor ? [] : [remindAt]),
  };
}

/**
 * Builds the attributes that store a todo's reminder state. The item has one due index entry: at `claimedUntil` during
 * a move, and otherwise at the next pending reminder or the cascade's `dueAt`.
 */
export function buildReminderFields(
  key: Key,
  todo: Pick<TodoItem, 'remindAt' | 'remindedFor' | 'remindBefore' | 'snoozedUntil' | 'claimedUntil' | 'cascade'>,
  { pending, ...reminderState }: ReminderState,
): Partial<ReminderState & IndexKey> {
  const { remindBefore, snoozedUntil, claimedUntil, cascade } = todo;
  const dueTimes = cascade ? [...pending, cascade.dueAt] : pending;
  const remindAt = parseInstant(todo.remindAt);
  // A suppressed `remindAt` needs an explicit `pending`, since the index entry may be that of another reminder.
  const isSuppressed =
    remindAt !== undefined &&
    !pending.includes(remindAt) &&
    remindAt !== (reminderState.remindedFor ?? todo.remindedFor);
  const hasOtherReminders = remindBefore || snoozedUntil || pending.some((instant) => instant !== remindAt);
  return {
    ...reminderState,
    pending: hasOtherReminders || claimedUntil || cascade || isSuppressed ? pending : undefined,
    ...buildDueIndexKeys(key, claimedUntil ?? (dueTimes.length > 0 ? Math.min(...dueTimes) : undefined)),
  };
}
