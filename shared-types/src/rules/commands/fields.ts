import type { Repeat, RepeatInput } from '../../contract/repeat.ts';
import { type TodoPatch, withNormalizedArrays } from '../../contract/todo.ts';
import { EDITABLE_FIELDS, type EditableField } from '../../contract/todo-fields.ts';
import { RepeatError, resolveRepeat } from '../recurrence/index.ts';
import { createValidationException } from './command-error.ts';
import type { RuleContext, TodoState } from './state.ts';

/** The fields whose value in a patch is stored as it is. */
type PlainField = Exclude<EditableField, 'done' | 'repeat'>;
const PLAIN_FIELDS = EDITABLE_FIELDS.filter((field) => field !== 'done' && field !== 'repeat');

/** Applies a merge patch to `todo`. Ignores `done`, which the caller handles. */
export function mergePatch(todo: TodoState, rawPatch: TodoPatch, context: RuleContext): TodoState {
  const patch = withNormalizedArrays(rawPatch);
  if (patch.parentId === todo.id) throw createValidationException('parentId', 'must be another todo');
  // A former member may stay assigned, but cannot be newly assigned.
  if (patch.assignee && patch.assignee !== todo.assignee && !context.isMember(patch.assignee)) {
    throw createValidationException('assignee', 'must be a member of a shared list');
  }
  const merged = { ...todo };
  for (const field of PLAIN_FIELDS) patchField(merged, field, patch[field]);
  const isSnoozeStale = merged.dueDate !== todo.dueDate && merged.snoozedUntil === todo.snoozedUntil;
  return {
    ...merged,
    repeat: patchRepeat(todo, patch, merged.dueDate, context),
    snoozedUntil: isSnoozeStale ? undefined : merged.snoozedUntil,
    assignedBy: merged.assignee === todo.assignee ? todo.assignedBy : merged.assignee && context.userId,
  };
}

function patchField<Field extends PlainField>(
  todo: Partial<TodoState>,
  field: Field,
  value: TodoState[Field] | null | undefined,
): void {
  if (value !== undefined) todo[field] = value ?? undefined;
}

function patchRepeat(
  { repeat }: TodoState,
  patch: TodoPatch,
  dueDate: string | undefined,
  context: RuleContext,
): Repeat | undefined {
  const input = patch.repeat;
  if (!input) return dueDate && input === undefined ? repeat : undefined;
  if (!dueDate) throw createValidationException('dueDate', 'is required for a todo that repeats');
  if (repeat && isSameRepeat(input, repeat)) return repeat;
  try {
    return resolveRepeat(input, dueDate, context.timeZone);
  } catch (error) {
    throw error instanceof RepeatError ? createValidationException('repeat', error.message) : error;
  }
}

export function isSameRepeat(input: RepeatInput, { rule, from, start, timeZone }: Repeat): boolean {
  return input.rule === rule && input.from === from && input.start === start && input.timeZone === timeZone;
}

/** If `input` has the same rule as `repeat`, its omitted `start` and `timeZone` are taken from `repeat`. */
export function inheritRepeatDefaults(input: RepeatInput, repeat: Repeat | undefined): RepeatInput {
  const normalizeRule = (rule: string): string =>
    rule
      .trim()
      .toUpperCase()
      .replace(/^RRULE:|;$/g, '');
  if (!repeat || normalizeRule(input.rule) !== normalizeRule(repeat.rule)) return input;
  const { from, start, timeZone } = input;
  return {
    rule: repeat.rule,
    from: from ?? 'due',
    start: start ?? repeat.start,
    timeZone: timeZone ?? repeat.timeZone,
  };
}

/** Who completes a todo, and when. */
export type CompletionFields = Pick<TodoState, 'completedAt' | 'completedBy'>;

/** Marks `todo` as done, without advancing a series. */
export function markDone(todo: TodoState, { completedAt, completedBy }: CompletionFields): TodoState {
  return { ...clearSnooze(todo), done: true, completedAt, completedBy };
}

/** Reverts `markDone`. */
export function markOpen(todo: TodoState): TodoState {
  return restoreSnooze({ ...todo, done: false, completedAt: undefined, completedBy: undefined });
}

export function restoreSnooze(todo: TodoState): TodoState {
  return { ...todo, snoozedUntil: todo.snoozedUntil ?? todo.wasSnoozedUntil, wasSnoozedUntil: undefined };
}

export function clearSnooze(todo: TodoState): TodoState {
  return { ...todo, snoozedUntil: undefined, wasSnoozedUntil: todo.snoozedUntil };
}

/** A todo that is created with `done: true` stays done, even if it repeats. */
export function buildNewTodo(id: string, fields: TodoPatch, context: RuleContext, createdAt: string): TodoState {
  const emptyTodo: TodoState = {
    id,
    listId: context.listId,
    description: '',
    priority: 'normal',
    done: false,
    version: 1,
    createdAt,
    updatedAt: new Date(context.now).toISOString(),
  };
  const todo = mergePatch(emptyTodo, fields, context);
  return fields.done ? markDone(todo, { completedAt: createdAt, completedBy: context.userId }) : todo;
}

export function incrementVersion(todo: TodoState, { now }: Pick<RuleContext, 'now'>): TodoState {
  return { ...todo, version: todo.version + 1, updatedAt: new Date(now).toISOString() };
}
