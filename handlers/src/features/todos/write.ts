import type { Todo } from '@todo-stack/shared-types';
import type { AppliedResult, Cascade } from '@todo-stack/shared-types/rules';
import type { ListAccess } from '../../access/membership.ts';
import { asTodoItem, getTodoKey, type ParentFields, type TodoItem } from '../../platform/items/todos.ts';
import type { Deletion } from '../../platform/items/trash.ts';
import type { ItemKey } from '../../platform/table/keys.ts';
import { MAX_REQUEST_DURATION_MS, toIsoString } from '../../platform/time.ts';
import { type CommitOptions, commitTodo, type TodoWriter } from './commit.ts';
import { finishMove, startMove } from './move.ts';
import { resolveHasSubtasks } from './parent-marker.ts';
import { removeTodo } from './remove.ts';
import { generateIdempotencyKey, type TodoLocation } from './stored-entry.ts';
import { buildDeletion, putTrashEntry } from './trash-entry.ts';

interface WriteOptions extends CommitOptions {
  /** The time zone in which the rules were applied. */
  timeZone: string;
  /** Set if the result is that of a move. */
  destinationAccess?: ListAccess;
  /** Set if the todo is deleted as a subtask of another. */
  parentDeletion?: Deletion;
}

export interface StoredResult {
  /** Undefined after a deletion. */
  todo: Todo | undefined;
  /** The key of the item that has a pending cascade, for `finishCascade`. */
  cascadeKey: ItemKey<TodoItem> | undefined;
}

/**
 * Stores the result of the rules as a deletion, a move or a put. Every change of a todo's fields goes through this
 * function. Returns undefined if the item has changed since it was read; the caller retries.
 */
export async function storeResult(
  writer: TodoWriter,
  { key, entry }: Pick<TodoLocation, 'key' | 'entry'>,
  result: AppliedResult,
  { timeZone, destinationAccess, parentDeletion, ...options }: WriteOptions,
): Promise<StoredResult | undefined> {
  const { table, author } = writer;
  const previous = asTodoItem(entry);
  const parentFields = previous && (await buildParentFields(writer, previous, result.cascades, timeZone));
  const attributes = { ...parentFields, ...options.attributes };
  const { cascade, hasSubtasks = previous?.hasSubtasks } = attributes;
  // A move's copy would not take the cascade along.
  if (cascade && previous?.claimId) return void (await finishMove(table, previous));
  const { newKeys } = options;
  if (!result.todo) {
    if (!previous) return undefined;
    const deletion = parentDeletion ?? buildDeletion(previous, cascade?.startedAt ?? toIsoString(Date.now()));
    const removal = { newKeys, hasSubtasks, cascade: cascade && { ...cascade, deletionId: deletion.deletionId } };
    const isDeleted =
      (await putTrashEntry(table, previous, { ...deletion, deletedBy: author.userId, hasSubtasks })) &&
      (await removeTodo(table, previous, author, removal));
    return isDeleted ? { todo: undefined, cascadeKey: cascade && key } : undefined;
  }
  if (previous && destinationAccess) {
    const { partition } = destinationAccess;
    if (previous.parentId) await writer.markParent(getTodoKey(partition, previous.parentId));
    const todo = await startMove(writer, previous, destinationAccess, { newKeys, cascade, hasSubtasks });
    return todo && { todo, cascadeKey: cascade && getTodoKey(partition, todo.id) };
  }
  const todo = await commitTodo(writer, key, entry, result.todo, { ...options, attributes });
  return todo && { todo, cascadeKey: cascade && key };
}

async function buildParentFields(
  { table, author }: TodoWriter,
  todo: TodoItem,
  steps: Cascade[],
  timeZone: string,
): Promise<ParentFields> {
  if (steps.length === 0) return {};
  if (!(await resolveHasSubtasks(table, todo))) return { hasSubtasks: false };
  const { pk, parentId } = todo;
  const now = Date.now();
  const times = { startedAt: toIsoString(now), dueAt: now + MAX_REQUEST_DURATION_MS };
  // Without `origin`, the subtasks' changes also notify the device that sent the command.
  const cascade = {
    id: generateIdempotencyKey(),
    steps,
    author: { ...author, origin: undefined },
    timeZone,
    pk,
    parentId,
    ...times,
  };
  return { hasSubtasks: true, cascade };
}
