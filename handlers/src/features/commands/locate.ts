import { type Command, getCommandTodoId } from '@todo-stack/shared-types';
import type { ListAccess } from '../../access/membership.ts';
import { ApiError, createReusedIdError, notFound } from '../../platform/api-error.ts';
import { asTodoItem, asTombstoneItem, getTodoKey, type TombstoneItem } from '../../platform/items/todos.ts';
import { parseListPartition } from '../../platform/table/keys.ts';
import { toTodo } from '../todos/item.ts';
import { finishMove } from '../todos/move.ts';
import {
  computeDigest,
  findRecordedOutcome,
  hasIdempotencyKey,
  readStoredEntry,
  type StoredTodoEntry,
  type TodoLocation,
} from '../todos/stored-entry.ts';
import { hasDifferentContent } from './content-digest.ts';
import {
  type CommandOutcome,
  type CommandSession,
  finishSessionCascade,
  formatCacheKey,
  getCommandListId,
} from './session.ts';

/** A moved todo leaves a tombstone in each list that held it, and a user belongs to at most 50 lists. */
export const MAX_MOVE_HOPS = 50;

/**
 * Follows `movedTo` from tombstone to tombstone, starting in the command's list. Returns:
 * - a `TodoLocation`, where the command is to be executed;
 * - a `CommandOutcome`, if the command has already run;
 * - undefined, if the todo had a move or a cascade in progress, which this function finishes; the caller retries.
 */
export async function locateTodo(
  session: CommandSession,
  command: Command,
  idempotencyKey: string,
  contentDigest: string | undefined,
): Promise<TodoLocation | CommandOutcome | undefined> {
  const { table } = session.writer;
  const todoId = getCommandTodoId(command);
  let listAccess = await session.authorizeList(getCommandListId(command, session.caller));
  let previousOutcome: CommandOutcome | undefined;
  /** The entry in the command's own list: the fallback if the chain of tombstones cannot be followed. */
  let initialLocation: TodoLocation | undefined;
  let previousTombstone: TombstoneItem | undefined;
  for (let hopCount = 0; hopCount < MAX_MOVE_HOPS; hopCount++) {
    const key = getTodoKey(listAccess.partition, todoId);
    const cachedEntry = session.prefetched.get(formatCacheKey(key));
    const entry = session.prefetched.delete(formatCacheKey(key)) ? cachedEntry : await readStoredEntry(table, key);
    initialLocation ??= { listAccess, key, entry };
    const [todo, tombstone] = [asTodoItem(entry), asTombstoneItem(entry)];
    // A tombstone's `remains` holds the metadata of the todo that it replaced. A different `createdAt` means that the
    // moved todo is no longer in this list, or another todo has reused its id.
    const createdAt = todo?.createdAt ?? tombstone?.remains?.createdAt;
    if (previousTombstone && createdAt !== previousTombstone.remains?.createdAt)
      return previousOutcome ?? initialLocation;
    // `claimId` is set while a move is in progress.
    if (todo?.claimId) {
      await finishMove(table, todo);
      return undefined;
    }
    if (entry?.cascade) return void (await finishSessionCascade(session, key));
    if (hasIdempotencyKey(entry, idempotencyKey) && hasDifferentContent(entry, command, idempotencyKey, contentDigest))
      throw createReusedIdError();
    previousOutcome ??= findPreviousOutcome(entry, idempotencyKey);
    // An `add` of a different todo reuses the id in the command's own list, so it does not follow the move.
    const addsDifferentTodo =
      command.type === 'add' && !previousTombstone && !matchesDescription(tombstone, command.todo.description);
    if (!tombstone?.movedTo || (addsDifferentTodo && !previousOutcome)) {
      return previousOutcome ? { ...previousOutcome, todo: todo && toTodo(todo) } : { listAccess, key, entry };
    }
    // If the destination is inaccessible, a retry returns `previousOutcome` and an `add` uses `initialLocation`.
    const hasFallback = previousOutcome !== undefined || command.type === 'add';
    const nextListAccess = await authorizeMoveDestination(session, tombstone.movedTo).catch((error: unknown) => {
      if (error instanceof ApiError && hasFallback) return undefined;
      throw error;
    });
    if (!nextListAccess) return previousOutcome ?? initialLocation;
    [listAccess, previousTombstone] = [nextListAccess, tombstone];
  }
  throw notFound('todo');
}

function findPreviousOutcome(entry: StoredTodoEntry, idempotencyKey: string): CommandOutcome | undefined {
  const recordedOutcome = hasIdempotencyKey(entry, idempotencyKey)
    ? 'applied'
    : findRecordedOutcome(entry, idempotencyKey);
  if (!recordedOutcome) return undefined;
  if (recordedOutcome === 'applied' || recordedOutcome === 'moot') return { outcome: recordedOutcome };
  // Any other `recordedOutcome` is a problem's reason.
  return { outcome: 'refused', error: new ApiError(recordedOutcome, 'It was refused when it was first sent.') };
}

/**
 * Authorizes the caller for the partition `movedTo`. An inaccessible shared list and another user's personal list throw
 * the same error, so that it does not disclose where the todo is.
 */
export async function authorizeMoveDestination(
  { caller, authorizeList }: CommandSession,
  movedTo: string,
): Promise<ListAccess> {
  const partition = parseListPartition({ pk: movedTo });
  const noAccessError = new ApiError('todo_moved', 'The todo has been moved to a list that you are not in.');
  const isOtherUsersPersonalList = !partition.listId && partition.id !== caller.userId;
  if (isOtherUsersPersonalList) throw noAccessError;
  return authorizeList(partition.listId).catch((error: unknown) => {
    throw error instanceof ApiError && error.code === 'not_found' ? noAccessError : error;
  });
}

/**
 * Whether `tombstone` replaced a todo with this `description`, whose digest is stored in `remains.title`. This
 * distinguishes the same todo, added again, from another that reuses its id.
 */
export function matchesDescription(tombstone: TombstoneItem | undefined, description: string): boolean {
  return tombstone?.remains?.title === computeDigest(description);
}
