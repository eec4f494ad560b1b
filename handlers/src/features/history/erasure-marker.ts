import type { DeliveredEvent, Todo } from '@todo-stack/shared-types';
import { type ErasureItem, getErasureRange, getUniqueTodoId } from '../../platform/items/todos.ts';
import { buildItemKey, type ItemKey, type ListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { getEventPartition } from '../events/source.ts';

export function getErasureKey(partition: ListPartition, todo: Pick<Todo, 'id' | 'createdAt'>): ItemKey<ErasureItem> {
  return buildItemKey(getErasureRange(partition), getUniqueTodoId(todo));
}

/** Whether the event's todo was permanently deleted after the event happened. */
export async function isEventErased(table: Table, event: DeliveredEvent): Promise<boolean> {
  const marker = await table.get(getErasureKey(getEventPartition(event), event.data.todo));
  return marker !== undefined && event.time <= marker.erasedAt;
}
