import type { TodoPatch } from '@todo-stack/shared-types';
import { findMember, type ListAccess } from '../../access/membership.ts';

/** Omits `input.assignee` if it is a former member of `list`: a client may post a todo that it read earlier. */
export function omitFormerAssignee<Input extends TodoPatch>(input: Input, { list }: ListAccess): Input {
  const { assignee } = input;
  const isFormerMember = assignee && list?.former.includes(assignee) && !findMember(list, assignee);
  return isFormerMember ? { ...input, assignee: undefined } : input;
}
