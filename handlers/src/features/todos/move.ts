import type { Todo } from '@todo-stack/shared-types';
import type { ListAccess } from '../../access/membership.ts';
import { reauthorize } from '../../access/reauthorize.ts';
import { ApiError } from '../../platform/api-error.ts';
import { type Author, asTodoItem, getTodoKey, type ParentFields, type TodoItem } from '../../platform/items/todos.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import { type ListPartition, parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { MAX_REQUEST_DURATION_MS, toIsoString } from '../../platform/time.ts';
import type { TodoWriter } from './commit.ts';
import { buildReminderFields, toTodo, withReminderState } from './item.ts';
import { formatCopyAnnotation, writeCopy } from './move-copy.ts';
import { writeTombstone } from './remove.ts';
import {
  appendIdempotencyKeys,
  buildUnchangedCondition,
  generateIdempotencyKey,
  hasIdempotencyKey,
  readStoredEntry,
} from './stored-entry.ts';

// Invariant: a todo has at most one move in progress, and its source is replaced only after its current version has
// been copied. A move is three conditional writes, with no transaction:
//
//   1. Claim: `startMove` stores a `MoveClaim` on the source todo, which excludes other moves.
//   2. Copy: `writeCopy` writes the todo to the destination list.
//   3. Tombstone: `writeTombstone` replaces the copied version of the source, and sets `movedTo`.
//
// `finishMove` runs steps 2 and 3, and is idempotent. The claim holds all of its inputs, so an interrupted move is
// finished by a retry of the request, by any command for the todo, or by the worker at `claimedUntil`.

/**
 * Claims the unclaimed todo `source`, and moves it. The last of `newKeys` becomes the claim's id, and the others are
 * stored with the claim. Returns undefined if the caller must read the todo again and retry.
 */
export async function startMove(
  { table, author }: TodoWriter,
  source: TodoItem,
  destinationAccess: ListAccess,
  { newKeys = [], cascade, hasSubtasks }: ParentFields & { newKeys?: string[] },
): Promise<Todo | undefined> {
  const destinationItem = await table.get(getTodoKey(destinationAccess.partition, source.id));
  // `source` is the copy made by an interrupted move of `destinationItem`. Finish that move first.
  // A copy's `copyId` is the `claimId` of the move that created it.
  if (destinationItem?.claimId && destinationItem.claimId === source.copyId) {
    await finishMove(table, destinationItem);
    return undefined;
  }
  if (destinationItem) {
    // A concurrent duplicate of this request may have copied `source` since it was read.
    const currentSource = await table.get(source);
    const hasSourceChanged = currentSource?.writeId !== source.writeId;
    if (hasSourceChanged) return undefined;
    throw new ApiError('todo_id_taken', 'The other list has a todo with this id.');
  }
  const { userId, clientId, requestId } = author;
  const claimedBy = { userId, clientId, requestId };
  const claimedTodo = await setClaim(table, source, {
    claimId: newKeys.at(-1) ?? generateIdempotencyKey(),
    claimedFor: destinationAccess.partition.pk,
    claimedUntil: Date.now() + MAX_REQUEST_DURATION_MS,
    claimedBy,
    claimedCascade: cascade,
    hasSubtasks,
    commands: appendIdempotencyKeys(newKeys.slice(0, -1), source),
  });
  return claimedTodo && finishMove(table, claimedTodo, { author, destinationAccess });
}

/** `claimedFor` is the destination's partition key. `commands` lists the todo's idempotency keys and annotations. */
type MoveClaim = Pick<
  TodoItem,
  'claimId' | 'claimedFor' | 'claimedUntil' | 'claimedBy' | 'claimedCascade' | 'commands' | 'hasSubtasks'
>;

const NO_CLAIM: MoveClaim = {
  claimId: undefined,
  claimedFor: undefined,
  claimedUntil: undefined,
  claimedBy: undefined,
  claimedCascade: undefined,
};

/**
 * Sets or clears the claim, and returns undefined if `todo` has changed since it was read. A claimed todo keeps its
 * pending reminders for the copy, but fires none.
 */
function setClaim(table: Table, todo: TodoItem, claim: MoveClaim): Promise<TodoItem | undefined> {
  const { pending } = withReminderState(todo);
  return table.update(todo, {
    set: { ...claim, ...buildReminderFields(todo, { ...todo, ...claim }, { pending }) },
    when: buildUnchangedCondition(todo),
  });
}

/** The result of an attempt that needs no retry. It is an object because `retryOnConflict` retries on undefined. */
interface MoveResult {
  /** The copy in the destination list, if there is one to return. */
  todo: Todo | undefined;
}

interface MoveAuthorization {
  author: Author;
  /** Undefined if `author` is no longer authorized to make the move. */
  destinationAccess: ListAccess | undefined;
}

/**
 * Copies `claimedTodo` to its destination, replaces it with a tombstone, and returns the copy. Returns undefined if the
 * move was aborted, another invocation ended it, or the copy no longer exists. If `authorization` is omitted, the
 * claim's author is authorized again.
 */
export async function finishMove(
  table: Table,
  claimedTodo: TodoItem,
  authorization?: MoveAuthorization,
): Promise<Todo | undefined> {
  const { claimId, claimedFor: movedTo } = claimedTodo;
  if (!claimId || !movedTo) return undefined;
  const destinationPartition = parseListPartition({ pk: movedTo });
  const { author, destinationAccess } =
    authorization ?? (await reauthorizeMove(table, claimedTodo, destinationPartition));

  /** Returns undefined if a conditional write fails. `moveId` is `claimId`, narrowed to a string. */
  async function attemptMove(source: TodoItem, moveId: string): Promise<MoveResult | undefined> {
    const destinationEntry = await readStoredEntry(table, getTodoKey(destinationPartition, source.id));
    const destinationTodo = asTodoItem(destinationEntry);
    const isCopyFromThisMove = destinationTodo?.copyId === moveId;
    // A copy that was since deleted or moved again must not be recreated, unless `source` has a newer version.
    const isAlreadyCopied = isCopyFromThisMove
      ? destinationTodo.copiedVersion === source.version
      : hasIdempotencyKey(destinationEntry, formatCopyAnnotation(source));
    // Only a key with no todo, or this move's unedited copy, may be overwritten.
    const isDestinationWritable = isCopyFromThisMove ? isUneditedCopy(destinationTodo) : !destinationTodo;
    let movedTodo: Todo | undefined = destinationTodo;
    if (!isAlreadyCopied) {
      if (!isDestinationWritable || !destinationAccess) {
        // Abort the move: release the claim, and keep the todo in each list.
        const releasedTodo = await setClaim(table, source, NO_CLAIM);
        return releasedTodo ? { todo: undefined } : undefined;
      }
      movedTodo = await writeCopy(table, source, destinationEntry, author, destinationAccess);
      if (!movedTodo) return undefined;
    }
    const isSourceReplaced = await writeTombstone(table, source, author, { newKeys: [moveId], movedTo });
    return isSourceReplaced ? { todo: movedTodo && toTodo(movedTodo) } : undefined;
  }

  // The first attempt uses `claimedTodo`. Each retry reads the source again.
  const { todo } = await retryOnConflict<MoveResult>(async (attemptIndex) => {
    const source = attemptIndex === 0 ? claimedTodo : await table.get(claimedTodo);
    // Another invocation has finished or aborted the move.
    if (source?.claimId !== claimId) return { todo: undefined };
    return attemptMove(source, claimId);
  });
  return todo;
}

/** `writeCopy` sets a copy's `version` to `copiedVersion + 1`, and each edit increments it. */
function isUneditedCopy({ version, copiedVersion }: TodoItem): boolean {
  return version - 1 === copiedVersion;
}

/**
 * Checks the current permissions of the claim's author. A claim in the older format has no `claimedBy`, so it gets no
 * `destinationAccess`, and its move is finished only if the copy already exists.
 */
async function reauthorizeMove(
  table: Table,
  todo: TodoItem,
  destinationPartition: ListPartition,
): Promise<MoveAuthorization> {
  const sourcePartition = parseListPartition(todo);
  const { claimedBy } = todo;
  if (!claimedBy) {
    // Use the author of the last write. A personal list has no `actorId`: its partition's `id` is the owner's user id.
    const { actorId: userId = sourcePartition.id, clientId, requestId } = todo;
    return { author: { userId, clientId, requestId }, destinationAccess: undefined };
  }
  // `startMove` sets `claimedUntil` to the time of the claim plus `MAX_REQUEST_DURATION_MS`.
  const claimedAt = toIsoString((todo.claimedUntil ?? 0) - MAX_REQUEST_DURATION_MS);
  // Check the source list too, or an author who has left it would receive its members' later edits.
  const sourceAccess = await reauthorize(table, claimedBy, sourcePartition, claimedAt);
  return {
    author: claimedBy,
    destinationAccess: sourceAccess && (await reauthorize(table, claimedBy, destinationPartition, claimedAt)),
  };
}
