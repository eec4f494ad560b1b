import type { Handlers } from '../../access/authorize-request.ts';
import { buildListReply } from '../../platform/http/paging.ts';
import { empty } from '../../platform/http/reply.ts';
import { getPathParameter, parseRequestQuery } from '../../platform/http/request.ts';
import { type ArchiveItem, getArchiveRange, parseTodoId } from '../../platform/items/todos.ts';
import type { Table } from '../../platform/table/table.ts';
import type { TodoStore } from '../todos/commit.ts';
import { toTodo } from '../todos/item.ts';
import { buildTodoReply } from '../todos/reply.ts';

export function createArchiveRoutes(
  store: TodoStore,
  archive: Table,
): Handlers<'listArchive' | 'restoreArchived' | 'deleteArchived'> {
  return {
    async listArchive(request, caller) {
      return buildListReply(request, caller, parseRequestQuery(request), {
        loadPages: (slice) => archive.query(getArchiveRange(caller.partition), slice),
        getPosition: (item: ArchiveItem) => parseTodoId(item),
        toItem: ({ todo }) => todo && { ...toTodo(todo), archivedAt: todo.archivedAt },
      });
    },

    async restoreArchived(request, caller) {
      const { restoreFromArchive } = await import('./archive-writes.ts');
      const todo = await restoreFromArchive(store, archive, caller, getPathParameter(request, 'id'), request.deadline);
      return buildTodoReply(todo, caller);
    },

    async deleteArchived(request, caller) {
      const { deleteFromArchive } = await import('./archive-writes.ts');
      await deleteFromArchive(store.table, archive, caller.partition, getPathParameter(request, 'id'));
      return empty(204);
    },
  };
}
