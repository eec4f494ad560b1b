import { Injectable, inject } from '@angular/core';
import { ArchivedTodo, routes, Todo } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { Device } from '../device/device';

/** The archived todos. The device does not store them, so each method needs the network and none is queued. */
@Injectable({ providedIn: 'root' })
export class Archive {
  private readonly api = inject(Api);
  private readonly device = inject(Device);

  /** Sorted by `archivedAt`, newest first. `listIds` are read one at a time, to stay within the rate limit. */
  async load(listIds: readonly (string | undefined)[]): Promise<ArchivedTodo[]> {
    let todos: ArchivedTodo[] = [];
    for (const list of listIds) todos = todos.concat(await this.api.list(routes.listArchive, ArchivedTodo, { list }));
    return todos.sort((a, b) => Date.parse(b.archivedAt) - Date.parse(a.archivedAt));
  }

  async restore({ id, listId: list }: ArchivedTodo): Promise<void> {
    const todo = await this.api.read(routes.restoreArchived, Todo, { list, params: { id } });
    await this.device.update({ todos: [todo] });
  }

  async remove({ id, listId: list }: ArchivedTodo): Promise<void> {
    await this.api.send(routes.deleteArchived, { list, params: { id } });
  }
}
