import { PRIORITIES, type Todo } from '@todo-stack/shared-types';
import * as v from 'valibot';

const OptionalString = v.optional(v.string());

/** A todo as shown to a model. The schema costs tokens in every conversation, so it omits timestamps and `version`. */
export const TodoView = v.object({
  id: v.string(),
  listId: OptionalString,
  description: v.string(),
  done: v.boolean(),
  priority: v.picklist(PRIORITIES),
  dueDate: OptionalString,
  repeat: OptionalString,
  category: OptionalString,
  tags: v.optional(v.array(v.string())),
  assignee: OptionalString,
  parentId: OptionalString,
  remindBefore: v.optional(v.array(v.number())),
  notes: OptionalString,
});
export type TodoView = v.InferOutput<typeof TodoView>;

export function toTodoView(todo: Todo): TodoView {
  return v.parse(TodoView, { ...todo, repeat: todo.repeat?.rule });
}
