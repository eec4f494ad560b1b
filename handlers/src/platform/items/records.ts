import { type RecordByKind, TABLE } from '@todo-stack/shared-types';
import type { Item } from '../table/items.ts';
import type { ItemKey, ListPartition } from '../table/keys.ts';

/** An item that holds a whole collection of records, so that one conditional write enforces uniqueness and the limit. */
export interface CollectionItem extends Item {
  /** Incremented by each change to the records. */
  revision?: number;
  /** The outcomes of the latest commands. See `features/records/receipts.ts`. */
  receipts?: string[];
  /** The device that sent the command which made this `revision`. */
  origin?: string;
}

export interface CategoriesItem extends CollectionItem {
  type: 'categories';
  categories?: Omit<RecordByKind<'category'>, 'kind' | 'listId'>[];
}

export function getCategoriesKey({ pk }: ListPartition): ItemKey<CategoriesItem> {
  return { type: 'categories', pk, sk: `${TABLE.recordPrefix}CATEGORIES` };
}
