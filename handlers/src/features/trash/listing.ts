import type { TrashedTodo } from '@todo-stack/shared-types';
import type { ListAccess } from '../../access/membership.ts';
import { awaitAll } from '../../platform/collections.ts';
import type { Listing } from '../../platform/http/paging.ts';
import { getTrashIndexPartition, getTrashRange, type TrashItem } from '../../platform/items/trash.ts';
import { type ItemKey, toItemKey } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { toTodo } from '../todos/item.ts';
import { isTrashEntry, type TrashEntry } from '../todos/trash-entry.ts';
import { getVisibleSince, omitExistingTodos, type TrashTables } from './entries.ts';

/** The most keys that one BatchGetItem call reads. */
const MAX_PAGE_SIZE = 100;

interface IndexRow {
  key: ItemKey<TrashItem>;
  position: string;
}

interface TrashRow {
  position: string;
  /** Undefined if the entry is not to be served. */
  entry: TrashEntry | undefined;
}

/** The deleted todos of `lists` that `userId` may see, newest first. */
export function createTrashListing(
  tables: TrashTables,
  lists: ListAccess[],
  userId: string,
): Listing<TrashRow, TrashedTodo> {
  return {
    async *loadPages({ after, pageSize: requestedSize = MAX_PAGE_SIZE }) {
      const pageSize = Math.min(requestedSize, MAX_PAGE_SIZE);
      const sources = lists.map((list) => queryIndexRows(tables.table, list, userId, after, pageSize));
      let rows: IndexRow[] = [];
      for await (const row of mergeDescending(sources)) {
        if (rows.push(row) < pageSize) continue;
        yield await readRows(tables, rows);
        rows = [];
      }
      yield await readRows(tables, rows);
    },
    getPosition: ({ position }) => position,
    toItem: ({ entry }) => entry && { ...toTodo(entry.todo), deletedAt: entry.deletedAt, deletedBy: entry.deletedBy },
  };
}

/** It stops at the first row that `userId` may not see, so that no cursor discloses that row's id. */
async function* queryIndexRows(
  table: Table,
  listAccess: ListAccess,
  userId: string,
  after: string | undefined,
  pageSize: number,
): AsyncGenerator<IndexRow, undefined> {
  const { partition } = listAccess;
  const visibleSince = getVisibleSince(listAccess, userId);
  const options = { upTo: after, pageSize: pageSize + 1, descending: true };
  for await (const page of table.queryIndex(getTrashIndexPartition(partition), options)) {
    for (const { gsi1sk: position = '', ...key } of page) {
      if (position < visibleSince) return;
      if (position !== after) yield { key: toItemKey(getTrashRange(partition), key), position };
    }
  }
}

async function* mergeDescending(sources: AsyncGenerator<IndexRow, undefined>[]): AsyncGenerator<IndexRow> {
  const heads = await awaitAll(sources.map(async (source) => ({ source, row: (await source.next()).value })));
  const getPosition = ({ row }: (typeof heads)[number]): string => row?.position ?? '';
  for (;;) {
    const newest = heads.reduce((best, head) => (getPosition(head) > getPosition(best) ? head : best));
    if (!newest.row) return;
    yield newest.row;
    newest.row = (await newest.source.next()).value;
  }
}

/** The index is eventually consistent, so a row counts only if its entry still has that position. */
async function readRows(tables: TrashTables, rows: IndexRow[]): Promise<TrashRow[]> {
  const keys = new Map(rows.map(({ key }) => [key.pk + key.sk, key]));
  const items = await tables.table.getMany([...keys.values()]);
  const entries = await omitExistingTodos(tables, items.filter(isTrashEntry));
  return rows.map(({ position }) => ({ position, entry: entries.find(({ gsi1sk }) => gsi1sk === position) }));
}
