import { computeEtag } from '@todo-stack/shared-types';
import { v7 as uuidv7 } from 'uuid';
import type { Caller, Handlers } from '../../access/authorize-request.ts';
import { invalid, notFound } from '../../platform/api-error.ts';
import { buildListReply } from '../../platform/http/paging.ts';
import { empty, json } from '../../platform/http/reply.ts';
import {
  buildLocationUrl,
  getPathParameter,
  type HttpExchange,
  parseRequestBody,
  parseRequestQuery,
} from '../../platform/http/request.ts';
import { getTodoKey } from '../../platform/items/todos.ts';
import type { TodoStore } from './commit.ts';
import { toTodo } from './item.ts';
import { createTodoListing } from './listing.ts';
import { buildTodoReply } from './reply.ts';
import type { RestWriter } from './rest-writes.ts';

export function createTodoRoutes(
  store: TodoStore,
): Handlers<'listTodos' | 'saveTodo' | 'getTodo' | 'patchTodo' | 'deleteTodo' | 'moveTodo'> {
  const { table } = store;

  /** The rules for writing are in a second file of the bundle, so that a read's cold start does not load them. */
  async function loadWriter(request: HttpExchange, caller: Caller, id: string): Promise<RestWriter> {
    const { RestWriter } = await import('./rest-writes.ts');
    return new RestWriter(store, request, caller, id);
  }

  return {
    async listTodos(request, caller) {
      const query = parseRequestQuery(request);
      return buildListReply(request, caller, query, createTodoListing(table, caller, query));
    },

    async saveTodo(request, caller) {
      const input = parseRequestBody(request);
      const todo = await (await loadWriter(request, caller, input.id ?? uuidv7())).saveTodo(input);
      const etag = computeEtag(todo);
      if (input.id) return empty(204, { etag });
      return json(201, todo, { etag, location: buildLocationUrl(request, `/todos/${todo.id}`, caller.partition) });
    },

    async getTodo(request, caller) {
      const item = await table.get(getTodoKey(caller.partition, getPathParameter(request, 'id')));
      if (!item) throw notFound('todo');
      return buildTodoReply(toTodo(item), caller);
    },

    async patchTodo(request, caller) {
      const id = getPathParameter(request, 'id');
      const patch = parseRequestBody(request);
      if (patch.id !== undefined && patch.id !== id) throw invalid({ id: 'cannot be changed' });
      return buildTodoReply(await (await loadWriter(request, caller, id)).patchTodo(patch), caller);
    },

    async deleteTodo(request, caller) {
      const writer = await loadWriter(request, caller, getPathParameter(request, 'id'));
      await writer.deleteTodo(parseRequestQuery(request).subtasks);
      return empty(204);
    },

    async moveTodo(request, caller) {
      const writer = await loadWriter(request, caller, getPathParameter(request, 'id'));
      const destinationAccess = await caller.authorizeList(parseRequestBody(request).list ?? undefined, 'editor');
      return buildTodoReply(await writer.moveTodo(destinationAccess), caller);
    },
  };
}
