import type { Todo } from '@todo-stack/shared-types';
import { planCascade, type TodoState } from '@todo-stack/shared-types/rules';
import type { ListAccess } from '../../access/membership.ts';
import { awaitAll, splitIntoChunks } from '../../platform/collections.ts';
import type { RestoreItem, TodoItem } from '../../platform/items/todos.ts';
import type { ItemKey } from '../../platform/table/keys.ts';
import { toIsoString } from '../../platform/time.ts';
import type { TodoWriter } from '../todos/commit.ts';
import { insertTodo } from '../todos/insert.ts';
import { toTodo } from '../todos/item.ts';

// Invariant: an entry of the archive or the trash loses its todo only after that todo is in the list, and after all
// entries below it. So an interrupted restore of a tree can be repeated, by a retry or by its job (see job.ts).

const MAX_CONCURRENCY = 25;

/** An entry of the archive or the trash. */
export interface RestorableEntry {
  todo: TodoState;
  hasSubtasks?: boolean;
  /** Stored on the restored todo. */
  attributes: Pick<TodoItem, 'restoredFrom' | 'undeletedVersion'>;
  jobKey: ItemKey<RestoreItem>;
  /** Whether `existingTodo`, which has the entry's id, is the result of restoring it. */
  isRestored(existingTodo: TodoItem): boolean;
  /** Returns entries that include all of this one's subtasks. */
  readCandidates(): Promise<RestorableEntry[]>;
  /** Removes the todo from the entry. */
  clear(): Promise<void>;
}

export interface RestoreResult {
  /** Undefined if a newer todo has the root's id. */
  todo?: Todo;
  /** False if the writer's deadline has passed. */
  isFinished: boolean;
}

/** Returns the entries below `root`, deepest first, in batches that can be written concurrently. */
export async function readSubtaskBatches<Entry extends Pick<RestorableEntry, 'todo' | 'hasSubtasks'>>(
  root: Entry,
  readCandidates: () => Promise<Entry[]>,
): Promise<Entry[][]> {
  if (root.hasSubtasks === false) return [];
  const nodes = (await readCandidates()).map((entry) => ({ ...entry.todo, entry }));
  // A restore reaches the same subtasks as a move.
  const levels = planCascade(root.todo, nodes, { type: 'move' }).reverse();
  return levels.flatMap((level) =>
    splitIntoChunks(
      level.map(({ subtask }) => subtask.entry),
      MAX_CONCURRENCY,
    ),
  );
}

export async function restoreTree(
  writer: TodoWriter,
  listAccess: ListAccess,
  root: RestorableEntry,
): Promise<RestoreResult> {
  const todo = await insertEntry(writer, listAccess, root);
  return { todo, isFinished: !todo || (await finishRestore(writer, listAccess, root)) };
}

/** Restores the subtasks of `root`, whose todo is in the list, and clears it. Returns false at the writer's deadline. */
export async function finishRestore(
  writer: TodoWriter,
  listAccess: ListAccess,
  root: RestorableEntry,
): Promise<boolean> {
  for (const entries of await readSubtaskBatches(root, root.readCandidates)) {
    if (Date.now() > writer.deadline) return false;
    await awaitAll(
      entries.map(async (entry) => {
        if (await insertEntry(writer, listAccess, entry)) await entry.clear();
      }),
    );
  }
  await root.clear();
  return true;
}

/** Returns the todo that is now in the list, or undefined if a newer one has its id. */
async function insertEntry(
  baseWriter: TodoWriter,
  listAccess: ListAccess,
  entry: RestorableEntry,
): Promise<Todo | undefined> {
  const writer = {
    ...baseWriter,
    // At least a day, so that a completed todo is not archived at once.
    archiveAfterDays: Math.max(1, baseWriter.archiveAfterDays),
    // Without `origin`, the write also notifies the device that sent a command.
    author: { ...baseWriter.author, origin: undefined },
  };
  const { attributes, hasSubtasks = true } = entry;
  const todo = { ...entry.todo, version: entry.todo.version + 1, updatedAt: toIsoString(Date.now()) };
  const existingTodo = await insertTodo(writer, listAccess, todo, { ...attributes, hasSubtasks });
  if (!existingTodo) return toTodo(todo);
  return entry.isRestored(existingTodo) ? toTodo(existingTodo) : undefined;
}
