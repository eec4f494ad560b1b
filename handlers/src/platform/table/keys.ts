import { TABLE } from '@todo-stack/shared-types';
import { toIsoString } from '../time.ts';
import { loadZlib } from '../zlib.ts';

// Key primitives. Each item type has its key function beside its declaration, in `platform/items`. A user's items share
// a partition, as do a shared list's, so a query cannot read another user's or list's items.

export type Key = { pk: string; sk: string };
export type IndexKey = { gsi1pk: string; gsi1sk: string };

/** The minimum shape of an item that a key can refer to. */
interface TypedKey extends Key {
  type: string;
}

/** The items of one partition whose sort keys share a prefix. What follows the prefix is an item's position. */
export interface KeyRange {
  pk: string;
  prefix: string;
}

/** The key of an item of type `T`. `Table`'s methods infer the types of attributes and conditions from it. */
export interface ItemKey<T extends TypedKey> extends Key {
  type: T['type'];
  /** Never set. A phantom property, from which the compiler infers `T`. */
  readonly _item?: T;
}

export interface ItemRange<T extends TypedKey> extends KeyRange, Omit<ItemKey<T>, 'sk'> {}

export function buildItemKey<T extends TypedKey>({ type, pk, prefix }: ItemRange<T>, position: string): ItemKey<T> {
  return { type, pk, sk: prefix + position };
}

export function isKeyInRange(range: KeyRange, key: Key): boolean {
  return key.pk === range.pk && key.sk.startsWith(range.prefix);
}

export function getKeyPosition(range: KeyRange, key: Key): string {
  return key.sk.slice(range.prefix.length);
}

/** Restores the item type of a `key` in `range` that was read from the index or a queue. */
export function toItemKey<T extends TypedKey>(range: ItemRange<T>, key: Key): ItemKey<T> {
  return buildItemKey(range, getKeyPosition(range, key));
}

const USER_PREFIX = 'USER#';
const LIST_PREFIX = 'LIST#';

/** The partition of a personal or shared list, which holds its todos, history, archive and imports. */
export interface ListPartition {
  pk: string;
  /** The user's id or the list's. Both are UUIDs, of different versions. */
  id: string;
  listId: string | undefined;
}

export const partitions = {
  personal: (userId: string): ListPartition => ({ pk: USER_PREFIX + userId, id: userId, listId: undefined }),
  list: (listId: string): ListPartition => ({ pk: LIST_PREFIX + listId, id: listId, listId }),
};

export function parseListPartition(key: Pick<Key, 'pk'>): ListPartition {
  return key.pk.startsWith(LIST_PREFIX)
    ? partitions.list(key.pk.slice(LIST_PREFIX.length))
    : partitions.personal(parseUserId(key));
}

export function parseUserId(key: Pick<Key, 'pk'>): string {
  return key.pk.slice(USER_PREFIX.length);
}

export function getPartitionRange({ pk }: ListPartition): KeyRange {
  return { pk, prefix: '' };
}

export const USERS_PARTITION = 'USERS';

/** Scheduled jobs are sharded over these index partitions, each of which supports 1,000 writes a second. */
export const DUE_PARTITIONS = Array.from({ length: 16 }, (_, shard) => TABLE.duePrefix + shard);

export const indexKeys = {
  user: (userId: string): IndexKey => ({ gsi1pk: USERS_PARTITION, gsi1sk: userId }),
  todoHistory: (partition: ListPartition, todoId: string, position: string): IndexKey => ({
    gsi1pk: `HISTORY#${partition.id}#${todoId}`,
    gsi1sk: position,
  }),
  due: (key: Key, dueAt: number): IndexKey => ({
    gsi1pk: TABLE.duePrefix + (loadZlib().crc32(key.pk + key.sk) % DUE_PARTITIONS.length),
    // A year past 9999 would be written with a plus sign, and sort first.
    gsi1sk: toIsoString(Math.min(dueAt, Date.UTC(9999, 11, 31))),
  }),
};

/** Setting these attributes removes an item from the index. */
export const NOT_INDEXED = { gsi1pk: undefined, gsi1sk: undefined };
