import { applyCascade, planCascade, type SubtaskChange, type SubtaskNode } from '@todo-stack/shared-types/rules';
import type { ListAccess } from '../../access/membership.ts';
import { reauthorize } from '../../access/reauthorize.ts';
import { ApiError } from '../../platform/api-error.ts';
import { awaitAll, splitIntoChunks } from '../../platform/collections.ts';
import {
  asTodoItem,
  getTodoKey,
  getTodoRange,
  type PendingCascade,
  parseTodoId,
  type TodoItem,
} from '../../platform/items/todos.ts';
import type { Deletion } from '../../platform/items/trash.ts';
import { attributeUnchanged } from '../../platform/table/conditions.ts';
import { createThrottlingError, retryOnConflict } from '../../platform/table/contention.ts';
import { type ItemKey, parseListPartition } from '../../platform/table/keys.ts';
import { computeTtl } from '../../platform/time.ts';
import { buildRuleContext, createTodoWriter, type TodoStore, type TodoWriter } from './commit.ts';
import { buildDueIndexKeys, buildReminderFields, needsTtl, withReminderState } from './item.ts';
import { finishMove } from './move.ts';
import { buildUnchangedCondition, computeDigest, hasIdempotencyKey, readStoredEntry } from './stored-entry.ts';
import { storeResult } from './write.ts';

// Invariant: the write that changes a parent also stores its `PendingCascade`, which makes the item a scheduled job.
// The cascade is removed only after it has reached every subtask, and the parent is not changed again before that.
//
// The request runs the cascade itself, so that its later commands see the result. If it is interrupted, the next write
// to the parent finishes it, or else the worker. Each subtask stores an idempotency key, so none is changed twice.

const MAX_CONCURRENCY = 25;

/** The data that the subtasks of one cascade share. */
interface CascadeRun {
  writer: TodoWriter;
  timeZone: string;
  /** The list of the subtasks. */
  listAccess: ListAccess;
  /** Set for a move. */
  destinationAccess: ListAccess | undefined;
  /** Set for a deletion. */
  parentDeletion: Deletion | undefined;
}

/**
 * Finishes the cascade that is pending at `key`, if there is one.
 *
 * @throws A throttling error at `store.deadline`, after handing the cascade to the worker.
 */
export async function finishCascade(store: TodoStore & { deadline: number }, key: ItemKey<TodoItem>): Promise<void> {
  const { table } = store;
  const cascade = (await readStoredEntry(table, key))?.cascade;
  if (!cascade) return;
  const isFinished = await runCascade(createTodoWriter(store, cascade.author, store.deadline), key, cascade);
  await replaceCascade(store, key, cascade, isFinished ? undefined : { ...cascade, dueAt: Date.now() });
  if (!isFinished) throw createThrottlingError('The deadline passed before a cascade was finished');
}

/** Returns false if the writer's deadline has passed. */
async function runCascade(writer: TodoWriter, key: ItemKey<TodoItem>, pending: PendingCascade): Promise<boolean> {
  const { table } = writer;
  const { id, steps, author, timeZone, parentId, startedAt, deletionId } = pending;
  const partition = parseListPartition(pending);
  const isMove = pending.pk !== key.pk;
  // Only a move can disclose todos, so only a move ends with its author's access.
  const listAccess = isMove ? await reauthorize(table, author, partition, startedAt) : { partition, list: undefined };
  const destinationAccess = isMove ? await reauthorize(table, author, parseListPartition(key), startedAt) : undefined;
  if (!listAccess || (isMove && !destinationAccess)) return true;

  const parentDeletion = deletionId ? { deletionId, deletedAt: startedAt } : undefined;
  const run = { writer, timeZone, listAccess, destinationAccess, parentDeletion };
  const pages = table.queryProjection(getTodoRange(partition), ['id', 'parentId', 'createdAt', 'attachedAt']);
  const nodes = (await Array.fromAsync(pages)).flat();
  for (const [index, step] of steps.entries()) {
    const idempotencyKey = computeDigest(`${id} ${index}`);
    // The deepest subtasks go first, so that the rest is still connected to the parent if a move or a deletion resumes.
    const levels = planCascade({ id: parseTodoId(key), parentId }, nodes, step).reverse();
    for (const changes of levels.flatMap((level) => splitIntoChunks(level, MAX_CONCURRENCY))) {
      if (Date.now() > writer.deadline) return false;
      const items = await table.findMany(changes.map(({ subtask }) => getTodoKey(partition, subtask.id)));
      await awaitAll(
        changes.map((change, index) => updateSubtask(run, change, idempotencyKey, asTodoItem(items[index]))),
      );
    }
  }
  return true;
}

async function updateSubtask(
  { writer, timeZone, listAccess, destinationAccess, parentDeletion }: CascadeRun,
  { subtask, cascade }: SubtaskChange<SubtaskNode>,
  idempotencyKey: string,
  prefetchedTodo: TodoItem | undefined,
): Promise<void> {
  const key = getTodoKey(listAccess.partition, subtask.id);
  await retryOnConflict(async (attemptIndex) => {
    const todo = attemptIndex === 0 ? prefetchedTodo : await writer.table.get(key);
    if (todo?.claimId) return void (await finishMove(writer.table, todo));
    if (!todo || todo.parentId !== subtask.parentId || hasIdempotencyKey(todo, idempotencyKey)) return true;
    const result = applyCascade(
      todo,
      cascade,
      buildRuleContext(destinationAccess ?? listAccess, writer.author, timeZone),
    );
    if (result.outcome !== 'applied') return true;
    // A copy without `hasSubtasks` could be resolved against a read of its new list from before the move.
    const attributes = destinationAccess && { hasSubtasks: todo.hasSubtasks ?? true };
    const options = { newKeys: [idempotencyKey], timeZone, destinationAccess, parentDeletion, attributes };
    return storeResult(writer, { key, entry: todo }, result, options).catch((error: unknown) => {
      // The subtask stays where it is, as a top-level todo.
      if (error instanceof ApiError && error.reason === 'todo_id_taken') return true;
      throw error;
    });
  });
}

/** Replaces `previous` with `cascade`, unless another invocation has finished it. */
async function replaceCascade(
  { table, archiveAfterDays }: TodoStore,
  key: ItemKey<TodoItem>,
  previous: PendingCascade,
  cascade: PendingCascade | undefined,
): Promise<void> {
  await retryOnConflict(async () => {
    const entry = await readStoredEntry(table, key);
    if (entry?.cascade?.id !== previous.id) return true;
    if (entry.type === 'deleted') {
      const set = { cascade, ...buildDueIndexKeys(key, cascade?.dueAt) };
      return table.update(entry, { set, when: attributeUnchanged('writeId', entry.writeId) });
    }
    const { pending } = withReminderState(entry);
    const ttl = entry.ttl ?? (!cascade && needsTtl(entry) ? computeTtl(archiveAfterDays) : undefined);
    const set = { cascade, ttl, ...buildReminderFields(key, { ...entry, cascade }, { pending }) };
    return table.update(key, { set, when: buildUnchangedCondition(entry) });
  });
}
