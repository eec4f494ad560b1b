import type { Todo, TodoEvent } from '@todo-stack/shared-types';
import type { Listing } from '../../platform/http/paging.ts';
import { getArchiveItemKey, getTodoKey, getUniqueTodoId, type HistoryItem } from '../../platform/items/todos.ts';
import type { ListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';

export interface HistoryTables {
  table: Table;
  archive: Table;
}

interface HistoryRow {
  position: string;
  /** Undefined if the event has expired or is hidden from the member. */
  event: TodoEvent | undefined;
}

/** Hides each event from before `joinedAt`, unless its todo is still in the list or its archive. */
export function restrictToMember(
  tables: HistoryTables,
  partition: ListPartition,
  joinedAt: string,
  listing: Listing<HistoryItem, TodoEvent>,
): Listing<HistoryRow, TodoEvent> {
  return {
    async *loadPages(slice) {
      for await (const items of listing.loadPages(slice)) {
        const rows = items.map((item) => ({ position: listing.getPosition(item), event: listing.toItem(item) }));
        const earlierTodos = rows.flatMap(({ event }) => (event && event.time < joinedAt ? event.data.todo : []));
        const existingIds = await findExistingTodos(tables, partition, earlierTodos);
        const isVisible = ({ time, data }: TodoEvent): boolean =>
          time >= joinedAt || existingIds.has(getUniqueTodoId(data.todo));
        yield rows.map(({ position, event }) => ({ position, event: event && isVisible(event) ? event : undefined }));
      }
    },
    getPosition: ({ position }) => position,
    toItem: ({ event }) => event,
  };
}

/**
 * Returns the `getUniqueTodoId` of those of `todos` that are live or archived, under their own id or the unique one.
 */
async function findExistingTodos(
  { table, archive }: HistoryTables,
  partition: ListPartition,
  todos: Todo[],
): Promise<Set<string>> {
  const existingIds = new Set<string>();
  const lookups = [
    (ids: string[]) => table.getMany(ids.map((id) => getTodoKey(partition, id))),
    async (ids: string[]) =>
      (await archive.getMany(ids.map((id) => getArchiveItemKey(partition, id)))).flatMap(({ todo }) => todo ?? []),
  ];
  for (const getId of [({ id }: Todo) => id, getUniqueTodoId]) {
    for (const lookUpTodos of lookups) {
      const missing = todos.filter((todo) => !existingIds.has(getUniqueTodoId(todo)));
      for (const todo of await lookUpTodos([...new Set(missing.map(getId))])) existingIds.add(getUniqueTodoId(todo));
    }
  }
  return existingIds;
}
