import { type CommandResult, EDITABLE_FIELDS, type EditableField, type Todo } from '@todo-stack/shared-types';
import { findCurrentTodo, rebaseEdit } from '@todo-stack/shared-types/rules';
import { isEditCommand, pickEditFields, type QueuedEdit, type QueuedTodoCommand } from './queued-command.ts';

// Finds the refused commands, or their parts, that can be sent again without a question to the user.

/** Bounds how long a command that keeps failing delays the commands behind it. */
export const MAX_RESEND_COUNT = 3;

/** The fields that no other field depends on. The others, such as a date and its repeat, are only sent together. */
const INDEPENDENT_FIELDS: readonly EditableField[] = [
  'description',
  'notes',
  'category',
  'priority',
  'tags',
  'assignee',
];

/**
 * Addresses a refused command to the list that its todo is in, if that is another one. This happens when an earlier
 * `move` in the queue was refused.
 */
export function retargetCommand(
  queued: QueuedTodoCommand,
  { problem }: CommandResult,
  todos: ReadonlyMap<string, Todo>,
): QueuedTodoCommand | undefined {
  if (queued.command.type === 'add' || (problem?.code !== 'not_found' && problem?.code !== 'missing_role'))
    return undefined;
  const current = findCurrentTodo(todos, queued.todo);
  if (!current || current.listId === queued.todo.listId) return undefined;
  const { listId } = current;
  return { ...queued, todo: { ...queued.todo, listId }, command: { ...queued.command, list: listId } };
}

/** Splits a refused edit into the fields at fault and the rest. Returns undefined if either part would be empty. */
export function splitRefusedEdit(
  queued: QueuedTodoCommand,
  { problem, todo }: CommandResult,
): { refused: QueuedEdit; remainder: QueuedEdit } | undefined {
  if (!isEditCommand(queued)) return undefined;
  const { set, seen } = queued.command;
  const fields = EDITABLE_FIELDS.filter((field) => set[field] !== undefined);
  const faultyFields =
    problem?.reason === 'field_changed' && todo
      ? rebaseEdit(todo, seen ?? {}, set).conflicts
      : EDITABLE_FIELDS.filter((field) => problem?.fieldErrors?.[field] ?? problem?.fieldErrors?.[`set.${field}`]);
  const toGroup = (field: EditableField): string => (INDEPENDENT_FIELDS.includes(field) ? field : 'dependent');
  const refusedFields = fields.filter((field) => faultyFields.map(toGroup).includes(toGroup(field)));
  const otherFields = fields.filter((field) => !refusedFields.includes(field));
  if (refusedFields.length === 0 || otherFields.length === 0) return undefined;
  return { refused: pickEditFields(queued, refusedFields), remainder: pickEditFields(queued, otherFields) };
}

/** Whether `queued` was refused for a conflict that its todo in `todos` no longer has. */
export function isConflictResolved(queued: QueuedEdit, todos: ReadonlyMap<string, Todo>): boolean {
  const { seen, set } = queued.command;
  const current = queued.refusal?.isConflict ? findCurrentTodo(todos, queued.todo) : undefined;
  return !!current && !!seen && rebaseEdit(current, seen, set).conflicts.length === 0;
}
