import type { ImportedTodo } from '@todo-stack/shared-types';
import { findMember } from '../../access/membership.ts';
import type { StoredList } from '../../platform/items/lists.ts';

/** Removes the assignee of `row` unless that user is a member of `list`. */
export function withValidAssignee(row: ImportedTodo, list: StoredList | undefined): ImportedTodo {
  const assignee = findMember(list, row.assignee)?.id;
  return { ...row, assignee, assignedBy: assignee && row.assignedBy };
}
