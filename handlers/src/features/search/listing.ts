import type { Todo } from '@todo-stack/shared-types';
import { createSearchMatcher, type Search } from '@todo-stack/shared-types/search';
import type { Caller } from '../../access/authorize-request.ts';
import type { Listing } from '../../platform/http/paging.ts';
import type { StoredList } from '../../platform/items/lists.ts';
import type { Table } from '../../platform/table/table.ts';
import { ListScope } from '../lists/list-scope.ts';
import { readNamedList } from '../lists/member-profiles.ts';
import { queryTodoPages } from '../todos/listing.ts';

interface SearchRow {
  /** `<listId>:<todoId>`. `listId` is empty for the personal list, and `todoId` is empty at the start of a list. */
  position: string;
  match?: Todo;
}

/**
 * Lists the todos that match `search`, by list and then in id order. Each page checks again which lists `caller` can
 * read; a position only selects where to resume among those lists.
 */
export function createSearchListing(table: Table, caller: Caller, search: Search): Listing<SearchRow, Todo> {
  const scope = new ListScope(table, caller);

  async function createListMatcher(list: StoredList | undefined): Promise<(todo: Todo) => boolean> {
    const listWithNames = list && referencesMember(search.condition) ? await readNamedList(table, list) : list;
    return createSearchMatcher(search, {
      me: caller.userId,
      myName: caller.profile.name,
      lists: listWithNames ? [listWithNames] : [],
    });
  }

  return {
    name: scope.name,
    async *loadPages({ after = '' }) {
      const [firstListId = '', todoId] = after.split(':');
      const lists = await scope.readStoredLists();
      for (const partition of await scope.readPartitions()) {
        const { listId = '' } = partition;
        if (listId < firstListId) continue;
        // This row lets a page end at its deadline, even in a run of empty lists.
        if (listId !== firstListId) yield [{ position: `${listId}:` }];
        const matches = await createListMatcher(lists.find(({ id }) => id === listId));
        for await (const todos of queryTodoPages(table, partition, {
          after: (listId === firstListId && todoId) || undefined,
        })) {
          yield todos.map((todo) => ({ position: `${listId}:${todo.id}`, match: matches(todo) ? todo : undefined }));
        }
      }
    },
    getPosition: ({ position }) => position,
    toItem: ({ match }) => match,
  };
}

function referencesMember(condition: Search['condition']): boolean {
  if ('of' in condition) return [condition.of].flat().some(referencesMember);
  return 'name' in condition ? condition.name !== undefined : condition.kind === 'unassigned';
}
