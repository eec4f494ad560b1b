import type { TodoEvent } from '@todo-stack/shared-types';
import { type ListPartition, partitions } from '../../platform/table/keys.ts';

/** Formats the CloudEvents `source` of a list partition's events. */
export function formatEventSource({ id, listId }: ListPartition): string {
  return `/${listId ? 'lists' : 'users'}/${id}/todos`;
}

export function getEventPartition({ listid, userid }: Pick<TodoEvent, 'listid' | 'userid'>): ListPartition {
  return listid ? partitions.list(listid) : partitions.personal(userid);
}
