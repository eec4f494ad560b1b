import type { PageQuery } from '@todo-stack/shared-types';
import { ApiError } from '../api-error.ts';
import type { ListPartition } from '../table/keys.ts';
import { decodeCursor, encodeCursor } from './cursor.ts';
import { buildEncodedReply, createListBody } from './list-body.ts';
import { JSON_LIST_FORMAT, type ListFormat } from './list-format.ts';
import type { Reply } from './reply.ts';
import type { HttpExchange } from './request.ts';

export interface PageOptions {
  /** The position after which to start. */
  after?: string;
  /** The number of rows that the request needs, if none is filtered out. */
  pageSize?: number;
}

export interface Listing<Row, Item> {
  /** Distinguishes cursors where the same user, partition and path can select different rows. */
  name?: string;
  loadPages(slice: PageOptions): AsyncIterable<Row[]> | Iterable<Row[]>;
  getPosition(row: Row): string;
  /** Returns undefined to omit `row`. */
  toItem(row: Row): Item | undefined;
}

/** Reserved for one more table call and for writing the response. */
export const PAGE_MARGIN_MS = 5000;

/** Responds with as many items as `limit`, the response size and the deadline allow, and a `Link` to any next page. */
export async function buildListReply<Row, Item>(
  request: HttpExchange,
  { userId, partition }: { userId: string; partition: ListPartition },
  { limit, cursor }: PageQuery,
  listing: Listing<Row, Item>,
  format: ListFormat<Item> = JSON_LIST_FORMAT,
): Promise<Reply> {
  const path = request.route.path.replace(/\{(\w+)\}/g, (_, name: string) =>
    encodeURIComponent(request.event.pathParameters?.[name] ?? ''),
  );
  const owner = [userId, partition.listId, path, listing.name].filter(Boolean).join(' ');
  const body = createListBody(request.event.headers['accept-encoding']);
  body.append(format.open);
  let byteCount = Buffer.byteLength(format.open + format.close);
  const nextCursor = await fillPage(
    listing,
    { limit, cursor },
    { owner, deadline: request.deadline },
    (item, count) => {
      const text = (count > 0 ? format.separator : '') + format.item(item);
      if (format.limits) {
        byteCount += Buffer.byteLength(text);
        if (byteCount > format.limits.bytes || count >= format.limits.rows) return false;
      }
      return body.append(text);
    },
  );
  const reply = buildEncodedReply(format.contentType, body.finish(format.close));
  if (nextCursor) {
    const query = new URLSearchParams(request.event.rawQueryString);
    query.set('cursor', nextCursor);
    reply.headers.link = `<${request.apiUrl}${path}?${query}>; rel="next"`;
  }
  return reply;
}

/**
 * Passes items to `appendItem` until it returns false or `limit` or `deadline` is reached. Returns the next page's
 * cursor, or undefined on the last page.
 */
export async function fillPage<Row, Item>(
  listing: Listing<Row, Item>,
  { limit, cursor }: PageQuery,
  { owner, deadline }: { owner: string; deadline: number },
  appendItem: (item: Item, count: number) => boolean,
): Promise<string | undefined> {
  let count = 0;
  let lastRow: Row | undefined;
  const buildNextCursor = (): string | undefined =>
    lastRow === undefined ? undefined : encodeCursor(listing.getPosition(lastRow), owner);
  // One row more than the limit tells whether there is a next page.
  for await (const rows of listing.loadPages({
    after: cursor && parseCursor(cursor, owner),
    pageSize: limit && limit + 1,
  })) {
    for (const row of rows) {
      const item = listing.toItem(row);
      if (item !== undefined) {
        if (count === limit || !appendItem(item, count)) return buildNextCursor();
        count++;
      }
      lastRow = row;
      if (Date.now() > deadline - PAGE_MARGIN_MS) return buildNextCursor();
    }
  }
  return undefined;
}

/** Creates a listing of `rows`, oldest first. */
export function createInMemoryListing<Row extends { id: string; createdAt: string }>(
  rows: Row[],
  toItem: (row: Row) => unknown = (row) => row,
): Listing<Row, unknown> {
  const getPosition = (row: Row): string => row.createdAt + row.id;
  const sorted = rows.toSorted((a, b) => (getPosition(a) < getPosition(b) ? -1 : 1));
  return { loadPages: ({ after = '' }) => [sorted.filter((row) => getPosition(row) > after)], getPosition, toItem };
}

/** A cursor holds a position and never a partition, so it cannot reach another user's data. */
function parseCursor(cursor: string, owner: string): string {
  const position = decodeCursor(cursor, owner) ?? '';
  if (/^[\w.:#-]{1,200}$/.test(position)) return position;
  throw new ApiError('invalid_cursor', 'The cursor is not one that this list gave you. Start again without it.');
}
