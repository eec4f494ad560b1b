import type { Table } from '../../platform/table/table.ts';
import type { TodoStore } from '../todos/commit.ts';
import type { TrashHandlers } from './trash-requests.ts';

/** The handlers are in a second file of the bundle, so that other routes' cold starts do not load them. */
export function createTrashRoutes(store: TodoStore, archive: Table): TrashHandlers {
  const loadHandlers = async (): Promise<TrashHandlers> =>
    (await import('./trash-requests.ts')).createTrashHandlers(store, archive);
  return {
    listTrash: async (request, caller) => (await loadHandlers()).listTrash(request, caller),
    restoreTrashed: async (request, caller) => (await loadHandlers()).restoreTrashed(request, caller),
    deleteTrashed: async (request, caller) => (await loadHandlers()).deleteTrashed(request, caller),
  };
}
