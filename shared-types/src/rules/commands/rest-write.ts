import type { Command } from '../../contract/commands.ts';
import type { TodoPatch } from '../../contract/todo.ts';
import { applyCommand } from './apply.ts';
import { incrementVersion } from './fields.ts';
import { isDateAfter, isRepeating } from './series.ts';
import type { ApplyResult, Cascade, RuleContext, TodoState } from './state.ts';

/** The body of a POST or a PATCH. Unlike a command, it states values and not an action. */
export interface RestWrite {
  id: string;
  fields: TodoPatch;
  /** The due date that `done: true` refers to: the one in `fields`, or else the one that the request first read. */
  occurrence: string | undefined;
}

/** Applies the commands that `write` stands for as one change, which increments `version` even if all are moot. */
export function applyRestWrite(todo: TodoState | undefined, write: RestWrite, context: RuleContext): ApplyResult {
  const { id, fields } = write;
  if (!todo)
    return applyCommand(todo, { id, type: 'add', todo: { ...fields, description: fields.description ?? '' } }, context);
  let state = todo;
  const cascades: Cascade[] = [];
  for (const command of toCommands(todo, write, context.timeZone)) {
    const result = applyCommand({ ...state, version: todo.version }, command, context);
    if (result.outcome === 'refused') return result;
    if (result.outcome === 'moot') continue;
    state = result.todo ?? state;
    cascades.push(...result.cascades);
  }
  return { outcome: 'applied', todo: incrementVersion({ ...state, version: todo.version }, context), cascades };
}

function toCommands(todo: TodoState, { id, fields, occurrence }: RestWrite, timeZone: string): Command[] {
  const { id: _id, done, repeat, ...otherFields } = fields;
  const target = { id, todoId: id };
  // The dates of a request that completes an earlier occurrence do not describe the current one.
  const keepsSeries = isRepeating(todo) && repeat !== null && fields.dueDate !== null;
  const hasStaleDates = done && keepsSeries && occurrence !== undefined && isDateAfter(todo, todo.dueDate, occurrence);
  const { dueDate, remindAt, snoozedUntil, deadline, ...undatedFields } = otherFields;
  const set = {
    ...(hasStaleDates ? undatedFields : otherFields),
    // A request replaces `repeat` whole, whereas an `edit` would keep the keys that it omits.
    repeat: repeat && {
      ...repeat,
      start: repeat.start ?? dueDate ?? todo.dueDate,
      timeZone: repeat.timeZone ?? timeZone,
    },
  };
  const edit: Command = { ...target, type: 'edit', set };
  if (done) return [edit, { ...target, type: 'complete', dueDate: occurrence }];
  return done !== undefined && todo.done ? [{ ...target, type: 'reopen' }, edit] : [edit];
}
