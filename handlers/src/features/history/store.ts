import { TodoEvent, type TodoEventData } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { wasPurged } from '../../access/purged.ts';
import type { Listing, PageOptions } from '../../platform/http/paging.ts';
import { type HistoryItem, historyRange } from '../../platform/items/todos.ts';
import type { ItemFields } from '../../platform/table/items.ts';
import {
  buildItemKey,
  getKeyPosition,
  indexKeys,
  type ListPartition,
  parseListPartition,
  toItemKey,
} from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl } from '../../platform/time.ts';
import { formatEventSource, getEventPartition } from '../events/source.ts';
import { isEventErased } from './erasure-marker.ts';

/**
 * Derives the event fields that follow from its key and data, and are therefore not stored. History has the highest
 * storage cost, and without these fields a typical event also fits in one write unit.
 */
function deriveEventFields(partition: ListPartition, position: string, { todo }: TodoEventData): Partial<TodoEvent> {
  return {
    specversion: '1.0',
    source: formatEventSource(partition),
    subject: todo.id,
    datacontenttype: 'application/json',
    ...(partition.listId ? { listid: partition.listId } : { userid: partition.id }),
    sequence: position.slice(0, position.lastIndexOf('#')),
  };
}

/** The key depends only on `event`, so a duplicate overwrites itself and a late event sorts in sequence order. */
export async function recordEvent(table: Table, event: TodoEvent, historyDays: number): Promise<void> {
  // Sequence numbers are unique only within a shard.
  const position = `${event.sequence}#${event.id.slice(-12)}`;
  const partition = getEventPartition(event);
  const key = buildItemKey(historyRange(partition), position);
  const derivedFields = new Map(Object.entries(deriveEventFields(partition, position, event.data)));
  const storedFields = Object.entries(event).filter(([name, value]) => derivedFields.get(name) !== value);
  const fields: ItemFields<HistoryItem> = {
    ...indexKeys.todoHistory(partition, event.subject, position),
    event: JSON.stringify(Object.fromEntries(storedFields)),
    ttl: computeTtl(historyDays, Date.parse(event.time)),
  };
  await table.put(key, fields, { repeatable: true });
  if ((await wasPurged(table, partition, event.time)) || (await isEventErased(table, event))) {
    await table.delete(key, { repeatable: true });
  }
}

export function parseEvent(item: HistoryItem): TodoEvent {
  const partition = parseListPartition(item);
  const storedFields: Pick<TodoEvent, 'data'> = JSON.parse(item.event);
  return v.parse(TodoEvent, {
    ...deriveEventFields(partition, getKeyPosition(historyRange(partition), item), storedFields.data),
    ...storedFields,
  });
}

/** A list's events, or one todo's, newest first. */
export function createHistoryListing(
  table: Table,
  partition: ListPartition,
  todoId: string | undefined,
): Listing<HistoryItem, TodoEvent> {
  const range = historyRange(partition);

  async function* queryTodoEventPages(
    id: string,
    { after, pageSize = 1000 }: PageOptions,
  ): AsyncGenerator<HistoryItem[]> {
    const index = indexKeys.todoHistory(partition, id, after ?? '');
    const start = after === undefined ? undefined : { ...buildItemKey(range, after), ...index };
    for await (const page of table.queryIndex(index.gsi1pk, { after: start, pageSize, descending: true }))
      yield await table.getMany(page.map((key) => toItemKey(range, key)));
  }

  return {
    loadPages: (slice) =>
      todoId ? queryTodoEventPages(todoId, slice) : table.query(range, { ...slice, descending: true }),
    getPosition: (item) => getKeyPosition(range, item),
    // TTL can take days to remove an item.
    toItem: (item) => (item.ttl * 1000 > Date.now() ? parseEvent(item) : undefined),
  };
}

/**
 * Whether the history of `todoId` has an event with `requestId`. History lags by seconds, so use it for old requests.
 */
export async function wasWrittenByRequest(
  table: Table,
  partition: ListPartition,
  todoId: string,
  requestId: string,
): Promise<boolean> {
  const listing = createHistoryListing(table, partition, todoId);
  for await (const page of listing.loadPages({})) {
    if (page.some((item) => listing.toItem(item)?.requestid === requestId)) return true;
  }
  return false;
}
