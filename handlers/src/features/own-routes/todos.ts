import { type CommandInput, ID_PATTERN, type WriteResult } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import { ApiError } from '../../platform/api-error.ts';
import { getTodoKey } from '../../platform/items/todos.ts';
import type { ListPartition } from '../../platform/table/keys.ts';
import type { CommandRunContext } from '../commands/routes.ts';
import type { TodoStore } from '../todos/commit.ts';
import { toTodo } from '../todos/item.ts';
import { queryTodoPages } from '../todos/listing.ts';
import type { Todos } from './index.ts';

export interface OwnHandlerContext extends CommandRunContext {
  partition: ListPartition;
  /** False for a caller without the scope `todos:read`. */
  canRead: boolean;
  /** Returns the caller as whom commands are sent. Called only if there are commands. */
  getCaller(): Promise<Caller>;
  /** Generates the id for a command that has none. */
  nextId(): string;
}

export type CommandSender = (
  store: TodoStore,
  context: OwnHandlerContext,
  commands: CommandInput[],
) => Promise<WriteResult[]>;

export function createTodosAccessor(
  store: TodoStore,
  context: OwnHandlerContext,
  send: CommandSender | undefined,
): Todos {
  const { table } = store;
  function requireReadScope(): void {
    if (!context.canRead) throw new ApiError('missing_scope', 'Reading todos needs the scope todos:read.');
  }

  return {
    async todo(id) {
      requireReadScope();
      const item = ID_PATTERN.test(id) ? await table.get(getTodoKey(context.partition, id)) : undefined;
      return item && toTodo(item);
    },

    async *todos() {
      requireReadScope();
      for await (const page of queryTodoPages(table, context.partition)) yield* page;
    },

    async send(...commands) {
      if (!send) throw new Error("To send commands, declare this handler with todos: 'write'.");
      return send(store, context, commands);
    },
  };
}
