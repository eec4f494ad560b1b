import { randomBytes } from 'node:crypto';
import { ABSENT, type Condition, equals } from './conditions.ts';
import type { Item } from './items.ts';
import { asItemType, buildStoredItem, type ItemFields } from './items.ts';
import { buildItemKey, type ItemKey, type ItemRange } from './keys.ts';
import type { Table } from './table.ts';

// A limit such as "at most 20 keys" must hold under concurrent requests, without a transaction. So such items are
// stored in numbered slots. An item's id is its slot number, followed by random digits that distinguish it from earlier
// items in that slot.

interface SlotItem extends Item {
  id: string;
}

export function getSlotKey<T extends SlotItem>(range: ItemRange<T>, id: string): ItemKey<T> {
  return buildItemKey(range, id.slice(0, 2));
}

/** The condition is true while the slot holds the item with `id`. */
export function buildSlotIdCondition(id: string): Condition<SlotItem> {
  return equals('id', id);
}

export async function getFromSlot<T extends SlotItem>(
  table: Table,
  range: ItemRange<T>,
  id: string,
): Promise<T | undefined> {
  const item = await table.get(getSlotKey(range, id));
  return item?.id === id ? item : undefined;
}

/** Returns false if no item has `id`. */
export function deleteFromSlot(table: Table, range: ItemRange<SlotItem>, id: string): Promise<boolean> {
  return table.delete(getSlotKey(range, id), { when: buildSlotIdCondition(id) });
}

/** Stores an item in a free slot. Returns undefined if all `slotCount` slots are in use. */
export async function putInSlot<T extends SlotItem>(
  table: Table,
  range: ItemRange<T>,
  slotCount: number,
  fields: Omit<ItemFields<NoInfer<T>>, 'id'>,
): Promise<T | undefined> {
  const usedKeys = new Set((await table.queryAll(range)).map((item) => item.sk));
  for (let slot = 0; slot < slotCount; slot++) {
    const slotItem = { ...fields, id: String(slot).padStart(2, '0') + randomBytes(7).toString('hex') };
    const key = getSlotKey<SlotItem>(range, slotItem.id);
    if (usedKeys.has(key.sk)) continue;
    if (await table.put(key, slotItem, { when: ABSENT }))
      return asItemType<T>(range.type, buildStoredItem(key, slotItem));
  }
  return undefined;
}
