import type { Command } from '../../contract/commands.ts';
import type { Repeat } from '../../contract/repeat.ts';
import type { Todo, TodoPatch } from '../../contract/todo.ts';
import { EDITABLE_FIELDS, type EditableField } from '../../contract/todo-fields.ts';

// Builds the commands for a user's actions on one todo.

/** A merge patch whose values have the same form as a todo's fields. */
export type FieldPatch = Omit<TodoPatch, 'id' | 'repeat'> & { repeat?: Repeat | null };

/** A command, and its todo as the user saw it. */
export interface Step {
  command: Command;
  todo: Todo;
}

/** The current time, the user's time zone, and a generator of command ids. */
export interface CommandContext {
  now: number;
  timeZone: string;
  newId(): string;
}

/** These fields get no conflict check, since a conflict in them is not worth a prompt to the user. */
const LAST_WRITE_WINS_FIELDS: readonly EditableField[] = ['position', 'snoozedUntil'];

export function listChangedFields(before: Todo, after: Todo): EditableField[] {
  return EDITABLE_FIELDS.filter((field) => JSON.stringify(before[field]) !== JSON.stringify(after[field]));
}

/** Returns a patch that sets `fields` to their values in `todo`, with null for an absent value. */
export function pickFieldPatch(todo: Todo, fields: readonly EditableField[]): FieldPatch {
  return Object.fromEntries(fields.map((field) => [field, todo[field] ?? null]));
}

/** The `seen` of an edit: the current values of the conflict-checked fields that `set` overwrites. */
export function buildSeenPatch(todo: Todo, set: FieldPatch): FieldPatch {
  const isConflictChecked = (field: EditableField): boolean =>
    ![...LAST_WRITE_WINS_FIELDS, 'parentId', 'done'].includes(field);
  return pickFieldPatch(
    todo,
    EDITABLE_FIELDS.filter((field) => set[field] !== undefined && isConflictChecked(field)),
  );
}

function buildCommandBase(
  todo: Todo,
  { now, newId }: CommandContext,
): { id: string; todoId: string; list?: string; at: string } {
  return { id: newId(), todoId: todo.id, list: todo.listId, at: new Date(now).toISOString() };
}

export function buildAddStep(todo: Todo, context: CommandContext): Step {
  const definedFields = EDITABLE_FIELDS.filter((field) => todo[field] !== undefined);
  const fields = { ...pickFieldPatch(todo, definedFields), description: todo.description };
  return { todo, command: { ...buildCommandBase(todo, context), type: 'add', todo: fields } };
}

/** Builds a `complete` or a `reopen`. For a series it includes `dueDate`, so that it affects no other occurrence. */
export function buildDoneStep(todo: Todo, done: boolean, context: CommandContext): Step {
  const dueDate = todo.repeat && todo.dueDate;
  return { todo, command: { ...buildCommandBase(todo, context), type: done ? 'complete' : 'reopen', dueDate } };
}

/** Skips the occurrence at `todo.dueDate`. */
export function buildSkipStep(todo: Todo, context: CommandContext): Step {
  return { todo, command: { ...buildCommandBase(todo, context), type: 'skip', dueDate: todo.dueDate } };
}

/** Returns no step for an empty patch, and two for a patch with `done` and other fields. */
export function buildPatchSteps(todo: Todo, { done, ...set }: FieldPatch, context: CommandContext): Step[] {
  const buildEditSteps = (): Step[] =>
    Object.values(set).some((value) => value !== undefined)
      ? [{ todo, command: { ...buildCommandBase(todo, context), type: 'edit', set, seen: buildSeenPatch(todo, set) } }]
      : [];
  if (typeof done !== 'boolean') return buildEditSteps();
  return done
    ? [...buildEditSteps(), buildDoneStep(todo, true, context)]
    : [buildDoneStep(todo, false, context), ...buildEditSteps()];
}

export function buildMoveStep(todo: Todo, to: string | undefined, context: CommandContext): Step {
  return { todo, command: { ...buildCommandBase(todo, context), type: 'move', to: to ?? null } };
}

/** The command is refused if a conflict-checked field no longer has its value in `todo`. */
export function buildDeleteStep(todo: Todo, context: CommandContext, subtasks = true): Step {
  const checkedFields = EDITABLE_FIELDS.filter((field) => !LAST_WRITE_WINS_FIELDS.includes(field));
  return {
    todo,
    command: {
      ...buildCommandBase(todo, context),
      type: 'delete',
      seen: pickFieldPatch(todo, checkedFields),
      subtasks,
    },
  };
}

/** Returns `step` with `needs` set, so that it is skipped unless the first argument's command is applied. */
export function withDependency({ command: { id } }: Step, step: Step): Step {
  return { ...step, command: { ...step.command, needs: id } };
}
