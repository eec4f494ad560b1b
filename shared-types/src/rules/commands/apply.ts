import { COMMAND_LIMITS } from '../../contract/command-limits.ts';
import { type Command, type CommandByType, getCommandTodoId } from '../../contract/commands.ts';
import { EDITABLE_FIELDS } from '../../contract/todo-fields.ts';
import { DAY_MS, parseInstant } from '../../dates.ts';
import { computeSilencedUntil } from '../reminder-alerts.ts';
import { catchCommandException, createCommandException, createValidationException } from './command-error.ts';
import { matchesPatchField, rebaseOrThrow } from './conflicts.ts';
import { applyDateChange } from './date-change.ts';
import { buildNewTodo, incrementVersion, inheritRepeatDefaults, markDone, markOpen, mergePatch } from './fields.ts';
import { formatDueDateForList } from './reschedule.ts';
import {
  closeOccurrence,
  countOccurrenceShift,
  createLaterOccurrenceConflict,
  getOriginalDate,
  isOccurrenceClosed,
  isRepeating,
  markCompletionUndone,
  reopenOccurrence,
  shiftDeadline,
} from './series.ts';
import type { ApplyResult, Cascade, DeletedTodoMetadata, RuleContext, TodoState } from './state.ts';

type UpdateCommand = Exclude<Command, { type: 'add' | 'delete' }>;

/**
 * Applies `command` to `todo`, which is undefined if it does not exist. An `add` uses `deletedMetadata` to restore a
 * deleted todo.
 */
export function applyCommand(
  todo: TodoState | undefined,
  command: Command,
  context: RuleContext,
  deletedMetadata?: DeletedTodoMetadata,
): ApplyResult {
  return catchCommandException((): ApplyResult => {
    const commandTime = new Date(getCommandTime(command, context.now)).toISOString();
    if (command.type === 'add') {
      if (todo) throw createCommandException('todo_id_taken', 'Another todo has this id.');
      return { outcome: 'applied', todo: applyAdd(command, context, commandTime, deletedMetadata), cascades: [] };
    }
    if (!todo && command.type === 'delete') return { outcome: 'moot' };
    if (!todo) throw createCommandException('todo_not_found', 'There is no such todo.');
    if (command.type === 'delete') {
      // Deleting a parent clears `parentId`, which must not block the deletion of its subtasks.
      rebaseOrThrow(todo, command.seen, { parentId: null });
      const cascade: Cascade = command.subtasks ? { type: 'delete', at: commandTime } : { type: 'detach' };
      return { outcome: 'applied', todo: undefined, cascades: [cascade] };
    }
    const updatedTodo = applyUpdate(todo, command, context, commandTime);
    if (!updatedTodo) return { outcome: 'moot' };
    const dayCount = countOccurrenceShift(todo, updatedTodo);
    const shiftedTodo = updatedTodo.deadline === todo.deadline ? shiftDeadline(updatedTodo, dayCount) : updatedTodo;
    const silencedUntil = computeSilencedUntil(todo, updatedTodo, commandTime, context.timeZone);
    return {
      outcome: 'applied',
      todo: incrementVersion({ ...shiftedTodo, silencedUntil }, context),
      cascades: listCascades(command, todo, updatedTodo, dayCount),
    };
  });
}

/** The instant at which a command was issued: its `at`, clamped to the `COMMAND_LIMITS.days` days before `now`. */
export function getCommandTime({ at: commandTime }: Pick<Command, 'at'>, now: number): number {
  return Math.min(now, Math.max(now - COMMAND_LIMITS.days * DAY_MS, parseInstant(commandTime ?? undefined) ?? now));
}

function applyAdd(
  command: CommandByType<'add'>,
  context: RuleContext,
  commandTime: string,
  deletedMetadata?: DeletedTodoMetadata,
): TodoState {
  // Todos are sorted by `createdAt`, and one request's todos are not written in order, so use the command's time.
  const newTodo = buildNewTodo(getCommandTodoId(command), command.todo, context, commandTime);
  if (!deletedMetadata) return newTodo;
  const { completedAt, completedBy } = newTodo.done && deletedMetadata.completedAt ? deletedMetadata : newTodo;
  const attachedAt = newTodo.parentId && commandTime;
  return incrementVersion({ ...newTodo, ...deletedMetadata, completedAt, completedBy, attachedAt }, context);
}

/** Returns undefined if `command` would change nothing. */
function applyUpdate(
  todo: TodoState,
  command: UpdateCommand,
  context: RuleContext,
  commandTime: string,
): TodoState | undefined {
  switch (command.type) {
    case 'edit':
      return applyEdit(todo, command, context, commandTime);
    case 'move':
      return todo.listId === context.listId ? undefined : applyMove(todo, context);
    case 'reopen':
      return applyReopen(todo, command.dueDate ?? undefined);
    default: {
      const isSkip = command.type === 'skip';
      const completion = { completedAt: commandTime, completedBy: context.userId };
      if (todo.done) return undefined;
      if (!isRepeating(todo) && isSkip) throw createValidationException('todoId', 'must be a todo that repeats');
      if (!isRepeating(todo)) return markDone(todo, completion);
      if (command.dueDate && isOccurrenceClosed(todo, command.dueDate)) return undefined;
      return closeOccurrence(todo, completion, isSkip || undefined);
    }
  }
}

/**
 * Moves `todo` to `listId`. The assignee is cleared unless they are a member of that list. In a shared list, a time
 * without an offset gets that of `timeZone`.
 */
export function applyMove(todo: TodoState, { listId, isMember, timeZone }: RuleContext): TodoState {
  const [dueDate, movedFrom] = [todo.dueDate, todo.movedFrom].map(
    (date) => date && formatDueDateForList(listId, date, timeZone),
  );
  const assignee = todo.assignee && isMember(todo.assignee) ? todo.assignee : undefined;
  return { ...todo, listId, dueDate, movedFrom, assignee, assignedBy: assignee && todo.assignedBy };
}

function applyEdit(
  todo: TodoState,
  command: CommandByType<'edit'>,
  context: RuleContext,
  commandTime: string,
): TodoState | undefined {
  const set = rebaseOrThrow(todo, command.seen, command.set);
  const repeat = set.repeat && inheritRepeatDefaults(set.repeat, todo.repeat);
  const merged = mergePatch(todo, { ...set, repeat }, context);
  if (EDITABLE_FIELDS.every((field) => matchesPatchField(todo, field, merged))) return undefined;
  const attachedAt = merged.parentId === todo.parentId ? todo.attachedAt : merged.parentId && commandTime;
  return { ...applyDateChange(todo, merged, context.timeZone), attachedAt };
}

function applyReopen(todo: TodoState, date: string | undefined): TodoState | undefined {
  if (!todo.done) return isRepeating(todo) ? reopenOccurrence(todo, date) : undefined;
  if (date && isRepeating(todo) && isOccurrenceClosed(todo, date)) throw createLaterOccurrenceConflict();
  return markCompletionUndone(markOpen(todo));
}

/** `dayCount` is the distance between the original dates of the current occurrences of `before` and `after`. */
function listCascades({ type }: UpdateCommand, before: TodoState, after: TodoState, dayCount: number): Cascade[] {
  if (type === 'move') return [{ type }];
  const completedAt = after.completedAt ?? before.completedAt;
  if (after.done !== before.done) return completedAt ? [{ type: after.done ? 'complete' : 'reopen', completedAt }] : [];
  if (!isRepeating(before) || !isRepeating(after)) return [];
  if (type === 'complete' || type === 'skip')
    return [{ type: 'advance', occurrence: getOriginalDate(before), dayCount }];
  return type === 'reopen' || dayCount !== 0 ? [{ type: 'revert', occurrence: getOriginalDate(after), dayCount }] : [];
}
