import { type Command, getCommandTodoId, type Todo } from '@todo-stack/shared-types';
import { applyCommand } from '@todo-stack/shared-types/rules';
import { ApiError } from '../../platform/api-error.ts';
import { asTodoItem, asTombstoneItem, getTodoKey } from '../../platform/items/todos.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import { buildRuleContext, convertCommandError } from '../todos/commit.ts';
import { omitFormerAssignee } from '../todos/former-assignee.ts';
import { toTodo } from '../todos/item.ts';
import {
  computeIdempotencyKey,
  formatOutcomeAnnotation,
  readStoredEntry,
  type TodoLocation,
} from '../todos/stored-entry.ts';
import { type StoredResult, storeResult } from '../todos/write.ts';
import { formatContentAnnotation } from './content-digest.ts';
import { authorizeMoveDestination, locateTodo, MAX_MOVE_HOPS } from './locate.ts';
import { type CommandOutcome, type CommandSession, finishSessionCascade } from './session.ts';
import { getDeletedTodoMetadata, isUndoOfRestoredTodo, undoDeletion } from './undo-deletion.ts';

// Invariant: a command takes effect at most once, within `COMMAND_LIMITS`. Its idempotency key is stored by the same
// conditional write as its effect (see todos/stored-entry.ts). `runCommand` takes three steps:
//
//   1. `locateTodo` finds the todo, following the tombstones of its moves. If the todo or one of those tombstones
//      records the idempotency key, the command is a retry, and its previous outcome is returned.
//   2. `executeCommand` applies the rules, and writes the result on condition that the item is unchanged.
//      If that condition fails, the command restarts at step 1.
//   3. The outcome is added to `keysByTodoId`, so that the request's next write to the todo stores it too.

/** Runs `command` idempotently. An `ApiError` becomes a `refused` outcome; any other error is thrown. */
export async function runCommand(
  session: CommandSession,
  command: Command,
  contentDigest: string | undefined,
): Promise<CommandOutcome> {
  const idempotencyKey = computeIdempotencyKey(session.caller.userId, command.id);
  const todoId = getCommandTodoId(command);
  const earlierKeys = session.keysByTodoId.get(todoId) ?? [];
  const contentAnnotations = contentDigest ? [formatContentAnnotation(idempotencyKey, contentDigest)] : [];
  const result = await retryOnConflict(async () => {
    const locationOrOutcome = await locateTodo(session, command, idempotencyKey, contentDigest);
    if (!locationOrOutcome || 'outcome' in locationOrOutcome) return locationOrOutcome;
    return executeCommand(session, command, [...earlierKeys, ...contentAnnotations, idempotencyKey], locationOrOutcome);
  }).catch((error: unknown): CommandOutcome => {
    if (error instanceof ApiError) return { outcome: 'refused', error };
    throw error;
  });
  const newKeys =
    result.outcome === 'applied'
      ? [...contentAnnotations, idempotencyKey]
      : [formatOutcomeAnnotation(idempotencyKey, result.error?.reason ?? 'moot')];
  session.keysByTodoId.set(todoId, [...earlierKeys, ...newKeys]);
  return result.isCreated && result.todo ? { ...result, todo: await followMovedParent(session, result.todo) } : result;
}

/** Applies the rules, and stores the result. Returns undefined if the conditional write fails; the caller retries. */
async function executeCommand(
  session: CommandSession,
  originalCommand: Command,
  newKeys: string[],
  location: TodoLocation,
): Promise<CommandOutcome | undefined> {
  const { caller, writer, authorizeList } = session;
  const { listAccess, entry } = location;
  const { timeZone } = caller.profile;
  const todo = asTodoItem(entry);
  if (todo && isUndoOfRestoredTodo(todo, originalCommand)) {
    // The write stores only the idempotency key.
    const options = { newKeys, timeZone, attributes: { undeletedVersion: undefined } };
    const stored = await storeResult(writer, location, { outcome: 'applied', todo, cascades: [] }, options);
    return stored && { outcome: 'applied', todo: stored.todo };
  }
  const command =
    originalCommand.type === 'add'
      ? { ...originalCommand, todo: omitFormerAssignee(originalCommand.todo, listAccess) }
      : originalCommand;
  const destinationAccess = command.type === 'move' ? await authorizeList(command.to ?? undefined) : undefined;
  // Defined only if this `add` undoes a deletion.
  const deletedMetadata = getDeletedTodoMetadata(entry, command);
  const context = buildRuleContext(destinationAccess ?? listAccess, caller, timeZone);
  const result = applyCommand(todo, command, context, deletedMetadata);
  if (result.outcome === 'moot') return { outcome: 'moot', todo: todo && toTodo(todo) };
  if (result.outcome === 'refused')
    return { outcome: 'refused', error: convertCommandError(result.refusal), todo: todo && toTodo(todo) };
  // `restore` marks a restored todo, for which a `remindAt` in the past does not fire.
  const writeSource = deletedMetadata ? 'restore' : 'command';
  const storeTodo = (): Promise<StoredResult | undefined> =>
    storeResult(writer, location, result, { newKeys, writeSource, timeZone, destinationAccess });
  const stored = await (deletedMetadata ? undoDeletion(session, location, deletedMetadata, storeTodo) : storeTodo());
  if (stored?.cascadeKey) await finishSessionCascade(session, stored.cascadeKey);
  return stored && { outcome: 'applied', todo: stored.todo, isCreated: !todo && !deletedMetadata };
}

/** Moves a new subtask to where its parent has been moved, if the caller can write there, and returns it. */
async function followMovedParent(session: CommandSession, subtask: Todo): Promise<Todo> {
  let todo = subtask;
  for (let hopCount = 0; todo.parentId && hopCount < MAX_MOVE_HOPS; hopCount++) {
    const { partition } = await session.authorizeList(todo.listId);
    const parent = asTombstoneItem(await readStoredEntry(session.writer.table, getTodoKey(partition, todo.parentId)));
    const destinationAccess =
      parent?.movedTo && (await authorizeMoveDestination(session, parent.movedTo).catch(ignoreApiError));
    if (!destinationAccess) break;
    const to = destinationAccess.partition.listId ?? null;
    const command = { id: crypto.randomUUID(), type: 'move', todoId: todo.id, list: todo.listId, to } as const;
    const result = await runCommand(session, command, undefined);
    if (result.outcome !== 'applied' || !result.todo) break;
    todo = result.todo;
  }
  return todo;
}

function ignoreApiError(error: unknown): undefined {
  if (error instanceof ApiError) return undefined;
  throw error;
}
