import { RECORD_KINDS, type RecordKind, type SyncRecord, type Todo } from '@todo-stack/shared-types';
import { getTodoKey } from '../../platform/items/todos.ts';
import type { ListScope } from '../lists/list-scope.ts';
import type { EntityReader, ReadContext } from '../records/reader.ts';
import { RECORD_READERS } from '../records/readers.ts';
import { toTodo } from '../todos/item.ts';
import { queryTodoPages } from '../todos/listing.ts';

/** The kind of a todo within this directory. The wire format and the change log have separate fields for todos. */
export const TODO_KIND = 'todo';

/** One kind that a request syncs. */
export interface SyncSource extends EntityReader<Todo | SyncRecord> {
  kind: string;
  owner: 'user' | 'list';
}

export interface SyncContext extends ReadContext {
  scope: ListScope;
  sources: readonly SyncSource[];
}

const TODO_SOURCE: SyncSource = {
  kind: TODO_KIND,
  owner: 'list',
  query: ({ table }, partition, options) => queryTodoPages(table, partition, options),
  getMany: async ({ table }, refs) =>
    (await table.getMany(refs.map(({ partition, id }) => getTodoKey(partition, id)))).map((item) => toTodo(item)),
};

/** Returns the todos' source, and then those of `kinds`. A scope of one list excludes the user's own kinds. */
export function selectSources(kinds: readonly RecordKind[], scope: ListScope): SyncSource[] {
  const sources = kinds.map((kind) => ({ ...RECORD_READERS[kind], kind, owner: RECORD_KINDS[kind].owner }));
  return [TODO_SOURCE, ...sources.filter(({ owner }) => owner === 'list' || scope.coversAllLists)];
}
