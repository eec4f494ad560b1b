import { selectRecords, toFilterRecords, type WritableRecord } from '@todo-stack/shared-types';
import { getPreferencesKey, type PreferencesItem } from '../../platform/items/accounts.ts';
import { type CategoriesItem, type CollectionItem, getCategoriesKey } from '../../platform/items/records.ts';
import type { Patch } from '../../platform/table/expressions.ts';
import { asItemType } from '../../platform/table/items.ts';
import { type ItemKey, type ListPartition, parseListPartition } from '../../platform/table/keys.ts';
import { createBoundedReader, findChangedIds, type RecordReader } from './reader.ts';

/** How a kind whose records share one item is stored. */
export interface Collection<T extends CollectionItem> {
  getKey(partition: ListPartition): ItemKey<T>;
  toRecords(item: T | undefined, partition: ListPartition): WritableRecord[];
  toAttributes(records: WritableRecord[]): Patch<T>;
}

export const FILTERS: Collection<PreferencesItem> = {
  getKey: ({ id }) => getPreferencesKey(id),
  toRecords: (item) => toFilterRecords(item?.filters),
  toAttributes: (records) => ({ filters: selectRecords(records, 'filter').map(({ kind: _, ...fields }) => fields) }),
};

export const CATEGORIES: Collection<CategoriesItem> = {
  getKey: getCategoriesKey,
  toRecords: (item, { listId }) => item?.categories?.map((fields) => ({ kind: 'category', ...fields, listId })) ?? [],
  toAttributes: (records) => ({
    categories: selectRecords(records, 'category').map(({ kind: _kind, listId: _listId, ...fields }) => fields),
  }),
};

export function createCollectionReader<T extends CollectionItem>({ getKey, toRecords }: Collection<T>): RecordReader {
  return {
    ...createBoundedReader(async ({ table }, partition) => toRecords(await table.get(getKey(partition)), partition)),
    findChanges({ before, after }) {
      // Only a purge removes the item, and nobody is left to notify.
      if (!after) return [];
      const partition = parseListPartition(after);
      const [previous, next] = [before, after].map((image) => asItemType<T>(getKey(partition).type, image));
      const ids = findChangedIds(toRecords(previous, partition), toRecords(next, partition));
      return ids.map((id) => ({ partition, id, origin: next?.origin }));
    },
  };
}
