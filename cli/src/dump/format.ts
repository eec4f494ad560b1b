import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import { TABLE } from '@todo-stack/shared-types';
import * as v from 'valibot';

// A dump is a zip file. docs/dump.md documents its entries.

export const DUMP_FORMAT_VERSION = 1;
export const MANIFEST_ENTRY = 'manifest.json';
export const USERS_ENTRY = 'users.json';
export const TABLE_KEYS = ['table', 'archive'] as const;
export type TableKey = (typeof TABLE_KEYS)[number];

const Count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

export const Manifest = v.object({
  kind: v.literal('todo-stack dump'),
  format: Count,
  /** The release that wrote the dump. */
  version: v.string(),
  /** Identifies the dump, so that a load is resumed only with the same one. */
  id: v.string(),
  createdAt: v.string(),
  itemCounts: v.object({ table: Count, archive: Count }),
  objectCount: Count,
});
export type Manifest = v.InferOutput<typeof Manifest>;

export const PoolUser = v.object({
  sub: v.string(),
  /** An e-mail address. A user of a local stack may have any name. */
  name: v.string(),
  admin: v.boolean(),
  enabled: v.boolean(),
});
export type PoolUser = v.InferOutput<typeof PoolUser>;

export type Item = Record<string, AttributeValue>;

const KeyAttribute = v.object({ S: v.pipe(v.string(), v.nonEmpty()) });
export const StoredItem = v.objectWithRest(
  { [TABLE.partitionKey]: KeyAttribute, [TABLE.sortKey]: KeyAttribute },
  v.custom<AttributeValue>((value) => value instanceof Object && Object.keys(value).length === 1),
);

export function formatItemsEntryName(tableKey: TableKey, pageIndex: number): string {
  return `${tableKey}/${String(pageIndex).padStart(8, '0')}.jsonl`;
}

/** One line of DynamoDB JSON for each item, in which binary values are base64. */
export function serializeItems(items: readonly Item[]): string {
  const encodeBytes = (_key: string, value: unknown): unknown =>
    value instanceof Uint8Array ? value.toBase64() : value;
  return items.map((item) => `${JSON.stringify(item, encodeBytes)}\n`).join('');
}

/** @throws SyntaxError or ValiError if a line is no item. */
export function parseItems(text: string): Item[] {
  const decodeBytes = (key: string, value: unknown): unknown => {
    if (key === 'BS' && Array.isArray(value)) return value.map((element) => Uint8Array.fromBase64(element));
    return key === 'B' && typeof value === 'string' ? Uint8Array.fromBase64(value) : value;
  };
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => v.parse(StoredItem, JSON.parse(line, decodeBytes)));
}

export function getSortKey(item: Item): string {
  return item[TABLE.sortKey]?.S ?? '';
}
