import { type Command, getCommandTodoId, type Todo, type WritableRecord } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import type { ListAccess } from '../../access/membership.ts';
import type { ApiError } from '../../platform/api-error.ts';
import { getTodoKey, type TodoItem } from '../../platform/items/todos.ts';
import { type ItemKey, partitions } from '../../platform/table/keys.ts';
import { finishCascade } from '../todos/cascade.ts';
import { createTodoWriter, type TodoStore, type TodoWriter } from '../todos/commit.ts';
import { type StoredTodoEntry, toStoredEntry } from '../todos/stored-entry.ts';

/** `moot` means that the command had no effect, and is not an error. */
export type CommandOutcome = { todo?: Todo; record?: WritableRecord } & (
  | { outcome: 'applied' | 'moot' | 'skipped' | 'unknown'; error?: undefined; isCreated?: boolean }
  | { outcome: 'refused'; error: ApiError; isCreated?: undefined }
);

/** The state that the commands of one request share. */
export interface CommandSession {
  caller: Caller;
  writer: TodoWriter;
  /**
   * The idempotency keys and annotations of the request's commands so far. An annotation is a string stored with the
   * keys that records the content digest of an `add`, or the outcome of a command that had no effect.
   */
  keysByTodoId: Map<string, string[]>;
  /** The counterpart of `keysByTodoId` for records. See `WriteContext`. */
  unstoredReceipts: Map<string, string[]>;
  /** Requires the editor role in `listId`, or throws. Each list is read at most once per request. */
  authorizeList(listId: string | undefined): Promise<ListAccess>;
  /**
   * The entries that were read in one batch, by `formatCacheKey`. An entry is removed when it is used, and all are
   * removed by a cascade. The value undefined means that there is no todo or tombstone.
   */
  prefetched: Map<string, StoredTodoEntry>;
}

export function getCommandListId(command: Pick<Command, 'list'>, { partition }: Caller): string | undefined {
  return command.list ?? partition.listId;
}

export function getCommandKey(command: Command, caller: Caller): ItemKey<TodoItem> {
  const listId = getCommandListId(command, caller);
  return getTodoKey(listId ? partitions.list(listId) : partitions.personal(caller.userId), getCommandTodoId(command));
}

export function formatCacheKey({ pk, sk }: ItemKey<TodoItem>): string {
  return pk + sk;
}

export function finishSessionCascade({ writer, prefetched }: CommandSession, key: ItemKey<TodoItem>): Promise<void> {
  prefetched.clear();
  return finishCascade(writer, key);
}

/** Prefetches all the commands' todos in one batch. If that fails, each command reads its own todo. */
export async function createCommandSession(
  store: TodoStore,
  caller: Caller,
  commands: Command[],
  deadline: number,
): Promise<CommandSession> {
  const accessByListId = new Map<string | undefined, Promise<ListAccess>>();
  // One key for each id: a command in one list may change the entry of that id in another, by a move.
  const keysById = new Map(
    commands.toReversed().map((command) => [getCommandTodoId(command), getCommandKey(command, caller)]),
  );
  const keys = [...keysById.values()];
  const items = await store.table.findMany(keys).catch(() => undefined);
  return {
    caller,
    writer: createTodoWriter(store, caller, deadline),
    keysByTodoId: new Map(),
    unstoredReceipts: new Map(),
    authorizeList: (listId) => accessByListId.getOrInsertComputed(listId, () => caller.authorizeList(listId, 'editor')),
    prefetched: new Map(items && keys.map((key, index) => [formatCacheKey(key), toStoredEntry(items[index])])),
  };
}
