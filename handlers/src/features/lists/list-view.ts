import type { List } from '@todo-stack/shared-types';
import { findMember } from '../../access/membership.ts';
import { notFound } from '../../platform/api-error.ts';
import type { StoredList } from '../../platform/items/lists.ts';

/** A list as one of its members sees it. */
export function toListView(list: StoredList | undefined, userId: string): List {
  const member = findMember(list, userId);
  if (!list || !member) throw notFound('list');
  return { id: list.id, name: list.name, color: list.color, role: member.role };
}
