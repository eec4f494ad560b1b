import { dependsOnTimeZone, rescheduleReminders, type Todo, type WriteSource } from '@todo-stack/shared-types';
import type { CommandError, RuleContext, TodoState } from '@todo-stack/shared-types/rules';
import { findMember, type ListAccess } from '../../access/membership.ts';
import { toProfile } from '../../access/profile.ts';
import { ApiError } from '../../platform/api-error.ts';
import { rejectReplacementCharacters } from '../../platform/http/encoding.ts';
import { getProfileKey } from '../../platform/items/accounts.ts';
import { type Author, asTodoItem, getTodoKey, type TodoItem } from '../../platform/items/todos.ts';
import type { ItemFields } from '../../platform/table/items.ts';
import { type ItemKey, parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl } from '../../platform/time.ts';
import { buildAuditFields, buildReminderFields, needsTtl, toTodo, withReminderState } from './item.ts';
import { markAsParent } from './parent-marker.ts';
import { appendIdempotencyKeys, buildUnchangedCondition, type StoredTodoEntry } from './stored-entry.ts';

export interface TodoStore {
  table: Table;
  archiveAfterDays: number;
}

/** Returns the time zone of the reminders of `todo`, or undefined if they do not depend on one. */
export type TimeZoneResolver = (todo: Todo) => Promise<string | undefined>;

export async function readTimeZone(table: Table, userId: string): Promise<string> {
  return toProfile(await table.get(getProfileKey(userId))).timeZone;
}

/**
 * Reads the time zone of `userId` lazily, at most once. It bypasses the profile cache, since a stale zone could undo
 * the work of `runTimeZoneJob`.
 */
export function createTimeZoneResolver(table: Table, userId: string): TimeZoneResolver {
  let zone: Promise<string> | undefined;
  return async (todo) => {
    if (!dependsOnTimeZone(todo)) return undefined;
    zone ??= readTimeZone(table, userId);
    return zone;
  };
}

/** The state that the writes of one request or job share. */
export interface TodoWriter extends TodoStore {
  author: Author;
  /** No further batch of subtasks is started after this time. */
  deadline: number;
  resolveAuthorZone: TimeZoneResolver;
  /** Sets `hasSubtasks` at the key of a parent, at most once. */
  markParent(key: ItemKey<TodoItem>): Promise<void>;
}

export function createTodoWriter(
  { table, archiveAfterDays }: TodoStore,
  { userId, clientId, requestId, origin }: Author,
  deadline: number,
): TodoWriter {
  const author = { userId, clientId, requestId, origin };
  const marks = new Map<string, Promise<void>>();
  return {
    table,
    archiveAfterDays,
    author,
    deadline,
    resolveAuthorZone: createTimeZoneResolver(table, userId),
    markParent: (key) => marks.getOrInsertComputed(key.pk + key.sk, () => markAsParent(table, key, author)),
  };
}

export function buildRuleContext({ partition, list }: ListAccess, { userId }: Author, timeZone: string): RuleContext {
  const isMember = (id: string): boolean => findMember(list, id) !== undefined;
  return { now: Date.now(), userId, timeZone, listId: partition.listId, isMember };
}

export function convertCommandError({ reason, detail, fieldErrors }: CommandError): ApiError {
  return new ApiError(reason, detail, { fieldErrors });
}

export interface CommitOptions {
  writeSource?: WriteSource;
  /** The idempotency keys and annotations to store. */
  newKeys?: string[];
  attributes?: Pick<TodoItem, 'hasSubtasks' | 'cascade' | 'restoredFrom' | 'undeletedVersion'>;
}

/**
 * Replaces `entry` with `next`, and appends the idempotency keys in `newKeys` in the same write. Returns undefined if
 * `entry` has changed since it was read; the caller retries.
 */
export async function commitTodo(
  { table, archiveAfterDays, author, resolveAuthorZone, markParent }: TodoWriter,
  key: ItemKey<TodoItem>,
  entry: StoredTodoEntry,
  next: TodoState,
  { writeSource = 'command', newKeys = [], attributes }: CommitOptions,
): Promise<Todo | undefined> {
  const previous = asTodoItem(entry);
  // Undoing a deletion restores text that was stored before.
  if (writeSource !== 'restore') rejectReplacementCharacters(toTodo(next), previous);
  const zone =
    previous?.reminderZone && shouldKeepReminderZone(previous, next)
      ? previous.reminderZone
      : await resolveAuthorZone(next);
  const now = Date.now();
  if (next.parentId && next.parentId !== previous?.parentId)
    await markParent(getTodoKey(parseListPartition(key), next.parentId));
  const hasSubtasks = entry?.hasSubtasks || (attributes?.hasSubtasks ?? (previous ? previous.hasSubtasks : false));
  const todo = { ...previous, ...next, ...attributes, hasSubtasks };
  const reminderState = rescheduleReminders(previous && withReminderState(previous), next, { now, zone, writeSource });
  const item: ItemFields<TodoItem> = {
    ...todo,
    ...buildAuditFields(key, author, now),
    ...buildReminderFields(key, todo, { ...reminderState, remindedFor: todo.remindedFor }),
    // `finishCascade` sets the TTL, so that a tree is not archived while it is being completed.
    ttl: needsTtl(next) && !todo.cascade ? (previous?.ttl ?? computeTtl(archiveAfterDays, now)) : undefined,
    commands: appendIdempotencyKeys(newKeys, entry),
  };
  return (await table.put(key, item, { when: buildUnchangedCondition(entry) })) ? toTodo(item) : undefined;
}

/** In a shared list, reminders keep the time zone of the member who set them, even if another advances the series. */
function shouldKeepReminderZone(previous: TodoItem, next: TodoState): boolean {
  const isSameDate = next.dueDate === previous.dueDate || next.lastCompletion !== previous.lastCompletion;
  const isSameRemindBefore = String(next.remindBefore) === String(previous.remindBefore);
  return next.listId !== undefined && isSameDate && isSameRemindBefore && dependsOnTimeZone(next);
}
