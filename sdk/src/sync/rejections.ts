import type { CommandResult, ProblemCode, ProblemReason, Todo } from '@todo-stack/shared-types';
import { isOccurrenceSuperseded } from '@todo-stack/shared-types/rules';
import { type CommandRejection, isTodoCommand, type QueuedCommand, type QueuedTodoCommand } from './queued-command.ts';

const REASONS: Partial<Record<string, string>> = {
  not_found: 'It is gone, or you are no longer in its list.',
  missing_role: 'You can no longer change its list.',
} satisfies Partial<Record<ProblemCode, string>>;

const RECORD_REASONS: Partial<Record<string, string>> = {
  record_not_found: 'It was deleted elsewhere.',
  field_changed: 'It was changed elsewhere.',
} satisfies Partial<Record<ProblemReason, string>>;

/** Explains to the user why `queued` got the refused `result`. */
export function toRejection(queued: QueuedCommand, { problem, todo }: CommandResult): CommandRejection {
  const { code = '', detail = '', reason: cause = code, fieldErrors = {} } = problem ?? {};
  const rejection = { reason: REASONS[code] ?? detail, isConflict: false, cause };
  if (!isTodoCommand(queued)) return { ...rejection, reason: RECORD_REASONS[cause] ?? rejection.reason };
  if (cause === 'todo_not_found') return { ...rejection, reason: 'It was deleted elsewhere.' };
  if (Object.keys(fieldErrors).some((path) => path.endsWith('assignee')))
    return { ...rejection, reason: 'The person that you assigned it to is not in its list.' };
  if (cause !== 'field_changed') return rejection;
  if (queued.command.type !== 'edit') return { ...rejection, reason: 'It was changed elsewhere.' };
  return isMoveOfClosedOccurrence(queued, todo)
    ? { ...rejection, reason: 'That date was already done or skipped elsewhere, so the next one stays as it is.' }
    : { ...rejection, reason: 'It was changed elsewhere too.', isConflict: true };
}

function isMoveOfClosedOccurrence({ command, todo }: QueuedTodoCommand, current: Todo | undefined): boolean {
  return command.type === 'edit' && !!command.set.dueDate && !!current && isOccurrenceSuperseded(todo, current);
}

/** The causes that can end without any change to the command. */
const TRANSIENT_CAUSES: readonly string[] = [
  'internal_error',
  'unavailable',
  'move_in_progress',
  'record_limit',
  'missing_role',
  'list_not_found',
] satisfies ProblemReason[];

/** Whether sending the command again can succeed, given that the user can write to its lists. */
export function isRetryable({ command, refusal }: QueuedCommand): boolean {
  return refusal?.cause === undefined ? command.type !== 'delete' : TRANSIENT_CAUSES.includes(refusal.cause);
}
