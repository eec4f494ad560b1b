import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import { convertToNative, marshall } from '@aws-sdk/util-dynamodb';
import type { IndexKey, ItemKey, Key } from './keys.ts';

/** The attributes common to all items. Each item type in `platform/items` extends this. An item is also a valid key. */
export interface Item extends Key, Partial<IndexKey> {
  type: string;
  /** When DynamoDB may remove the item, in seconds. */
  ttl?: number;
  /** Differs after each write that is not `repeatable`. See `Table`. */
  writeId?: string;
  /** Never set. See `ItemKey`. */
  readonly _item?: this;
}

/** The attributes that a writer supplies. The key supplies the others. */
export type ItemFields<T> = Omit<T, keyof ItemKey<Item>>;

/** An item as DynamoDB returned it, before its type is checked. An index entry has only its keys. */
export interface StoredItem extends Key, Partial<IndexKey> {
  type?: string;
  writeId?: string;
}

export type Attributes = Record<string, AttributeValue>;

/** Every item stores its `type` and this format version, so that a later release can migrate it. */
export const ITEM_FORMAT_VERSION = 1;

export function buildStoredItem<T extends Item>(
  { pk, sk, type }: ItemKey<T>,
  fields: ItemFields<NoInfer<T>>,
): StoredItem {
  const metadata = { pk, sk, type, format: ITEM_FORMAT_VERSION };
  return { ...fields, ...metadata };
}

/**
 * The only conversion from stored data to a typed item. Returns undefined for an item of another type.
 *
 * Only `type` is checked, since every write was compiled against that type's declaration. So a declaration must stay
 * valid for the items of every earlier release: an attribute that is added later is optional.
 */
export function asItemType<T extends Item>(type: T['type'], item: StoredItem | undefined): T | undefined {
  const hasType = (candidate: StoredItem): candidate is T => candidate.type === type;
  return item && hasType(item) ? item : undefined;
}

export function toAttributes(item: object): Attributes {
  return marshall(item, { removeUndefinedValues: true });
}

export function toKeyAttributes({ pk, sk }: Key): Attributes {
  return { pk: { S: pk }, sk: { S: sk } };
}

export function fromAttributes(attributes: Attributes): StoredItem {
  const item: Record<string, unknown> = {};
  for (const name in attributes) {
    const value = attributes[name];
    // Most attributes are strings, for which the general conversion takes several times as long.
    item[name] = value && (value.S ?? convertToNative(value));
  }
  if (!hasKey(item)) throw new Error('The item has no string pk or sk');
  return item;
}

function hasKey(item: Record<string, unknown>): item is Key {
  return typeof item.pk === 'string' && typeof item.sk === 'string';
}
