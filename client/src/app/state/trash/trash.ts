import { computed, Injectable, inject } from '@angular/core';
import type { PartialList } from '@todo-stack/sdk';
import { ALL_LISTS, DeletedList, List, routes, Todo, TrashedTodo } from '@todo-stack/shared-types';
import { planCascade } from '@todo-stack/shared-types/rules';
import { Api } from '../../platform/api/api';
import { Device } from '../device/device';
import { OptimisticLists } from '../lists/optimistic-lists';
import { Syncer } from '../sync/syncer';

const MAX_PAGE_SIZE = 1000;

/** A deleted todo, and the number of subtasks that were deleted with it. */
export type TrashedTree = TrashedTodo & { subtaskCount: number };

/** The deleted todos and lists. The device does not store them, so each method needs the network and none is queued. */
@Injectable({ providedIn: 'root' })
export class Trash {
  private readonly api = inject(Api);
  private readonly device = inject(Device);
  private readonly lists = inject(OptimisticLists);
  private readonly syncer = inject(Syncer);

  /** Changes when a todo or a list enters or leaves the replica, and when the connection is lost or regained. */
  readonly revision = computed(() =>
    [this.device.todos().size, this.device.metadata().lists?.length, Boolean(this.syncer.error())].join(),
  );

  /** Returns the latest `treeCount` trees of all lists, newest first. */
  async loadTodos(treeCount: number): Promise<PartialList<TrashedTree>> {
    for (let todoCount = 2 * treeCount; ; todoCount *= 4) {
      const input = { list: ALL_LISTS, query: { limit: String(Math.min(todoCount, MAX_PAGE_SIZE)) } };
      const { items, more } = await this.api.listFirst(routes.listTrash, TrashedTodo, input, todoCount);
      const deletions = [...Map.groupBy(items, ({ listId, deletedAt }) => `${listId} ${deletedAt}`).values()];
      // The last deletion may continue on the next page.
      const trees = (more ? deletions.slice(0, -1) : deletions).flatMap(groupIntoTrees);
      if (!more || trees.length >= treeCount)
        return { items: trees.slice(0, treeCount), more: more || trees.length > treeCount };
    }
  }

  async restoreTodo({ id, listId: list }: TrashedTodo): Promise<Todo> {
    const todo = await this.api.read(routes.restoreTrashed, Todo, { list, params: { id } });
    await this.device.update({ todos: [todo] });
    return todo;
  }

  async eraseTodo({ id, listId: list }: TrashedTodo): Promise<void> {
    await this.api.send(routes.deleteTrashed, { list, params: { id } });
  }

  loadLists(): Promise<DeletedList[]> {
    return this.api.list(routes.listLists, DeletedList, { query: { deleted: 'true' } });
  }

  async restoreList({ id }: List): Promise<void> {
    await this.lists.upsert(await this.api.read(routes.restoreList, List, { params: { id } }));
  }

  async eraseList({ id }: List): Promise<void> {
    await this.api.send(routes.deleteList, { params: { id }, query: { permanent: 'true' } });
  }
}

/** `todos` were deleted from one list at one time. */
function groupIntoTrees(todos: TrashedTodo[]): TrashedTree[] {
  const ids = new Set<string | undefined>(todos.map(({ id }) => id));
  const roots = todos.filter(({ parentId }) => !ids.has(parentId));
  // Todos whose `parentId`s form a cycle have no root.
  return (roots.length > 0 ? roots : todos).map((root) => ({
    ...root,
    subtaskCount: planCascade(root, todos, { type: 'move' }).flat().length,
  }));
}
