import type { TodoState } from '@todo-stack/shared-types/rules';
import type { Item } from '../table/items.ts';
import { buildItemKey, type IndexKey, type ItemKey, type ItemRange, type ListPartition } from '../table/keys.ts';
import type { RestoreItem } from './todos.ts';

/** What the todos of one deletion share: a todo, and the subtasks that were deleted with it. */
export interface Deletion {
  /** Derived from the version of the tree's root, so that concurrent requests to delete it agree. */
  deletionId: string;
  deletedAt: string;
}

/** A deleted todo. It is outside the range of the todos, so that a query for those does not read it. */
export interface TrashItem extends Item, Deletion {
  type: 'trashed';
  deletedBy: string;
  /** Removed once the todo has been restored or permanently deleted. */
  todo?: TodoState;
  hasSubtasks?: boolean;
  /** Set if the todo was given its `getUniqueTodoId`, because a later todo with the same id was deleted too. */
  originalId?: string;
  ttl: number;
}

export function getTrashRange({ pk }: ListPartition): ItemRange<TrashItem> {
  return { type: 'trashed', pk, prefix: 'TRASH#' };
}

export function getTrashKey(partition: ListPartition, todoId: string): ItemKey<TrashItem> {
  return buildItemKey(getTrashRange(partition), todoId);
}

export function getTrashIndexPartition({ id }: ListPartition): string {
  return `TRASH#${id}`;
}

/** `gsi1sk` is unique across lists, so that one cursor serves several. */
export function buildTrashIndexKeys(partition: ListPartition, todoId: string, deletedAt: string): IndexKey {
  return { gsi1pk: getTrashIndexPartition(partition), gsi1sk: `${deletedAt}#${partition.id}#${todoId}` };
}

/** The jobs that finish restoring a tree from the trash. An item's position is `<root's id>#<deletionId>`. */
export function getTrashRestoreRange({ pk }: ListPartition): ItemRange<RestoreItem> {
  return { type: 'restore', pk, prefix: 'UNDELETE#' };
}
