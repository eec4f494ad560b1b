import { type Command, EDITABLE_FIELDS } from '@todo-stack/shared-types';
import { type DeletedTodoMetadata, matchesPatchField } from '@todo-stack/shared-types/rules';
import { asTombstoneItem, parseTodoId, type TodoItem } from '../../platform/items/todos.ts';
import { scheduleRestoreJob } from '../restore/job.ts';
import { finishRestore } from '../restore/tree.ts';
import type { StoredTodoEntry, TodoLocation } from '../todos/stored-entry.ts';
import type { StoredResult } from '../todos/write.ts';
import { readTrashEntry } from '../trash/entries.ts';
import { toRestorableEntry } from '../trash/restore.ts';
import { matchesDescription } from './locate.ts';
import type { CommandSession } from './session.ts';

/** Returns the metadata of the deleted todo at `entry`, if `command` is an `add` that undoes its deletion. */
export function getDeletedTodoMetadata(entry: StoredTodoEntry, command: Command): DeletedTodoMetadata | undefined {
  const tombstone = asTombstoneItem(entry);
  if (command.type !== 'add' || !tombstone?.remains || tombstone.movedTo) return undefined;
  const { title: _, ...deletedMetadata } = tombstone.remains;
  return matchesDescription(tombstone, command.todo.description) ? deletedMetadata : undefined;
}

/**
 * Whether `command` undoes a deletion of `todo`, which has since been restored from the trash and not changed. A device
 * sends such an `add` for each subtask that it knows. Its fields may be outdated only if it has `needs`, as an undo does:
 * the values of any other `add` must not be dropped.
 */
export function isUndoOfRestoredTodo(todo: TodoItem, command: Command): boolean {
  if (command.type !== 'add' || todo.undeletedVersion !== todo.version) return false;
  const { needs, todo: fields } = command;
  if (needs && todo.parentId) return fields.parentId === todo.parentId;
  if (needs) return fields.description === todo.description;
  return EDITABLE_FIELDS.every((field) => fields[field] === undefined || matchesPatchField(todo, field, fields));
}

/**
 * Calls `storeTodo`, which adds the deleted todo at `location` again. If that succeeds, it restores the subtasks that
 * were deleted with the todo, and takes the tree out of the trash.
 */
export async function undoDeletion(
  { writer, prefetched }: CommandSession,
  { listAccess, key }: TodoLocation,
  { createdAt, version }: DeletedTodoMetadata,
  storeTodo: () => Promise<StoredResult | undefined>,
): Promise<StoredResult | undefined> {
  const entry = await readTrashEntry(writer.table, listAccess, writer.author.userId, parseTodoId(key));
  if (entry?.todo.createdAt !== createdAt || entry.todo.version !== version) return storeTodo();
  const root = toRestorableEntry(writer.table, entry);
  // The worker deletes the job, since a function that runs commands has no permission to delete items.
  if (await scheduleRestoreJob(writer, root)) prefetched.clear();
  const stored = await storeTodo();
  if (stored) await finishRestore(writer, listAccess, root);
  return stored;
}
