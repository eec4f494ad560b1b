import type { ProblemReason } from '../../contract/problems.ts';
import type { Todo } from '../../contract/todo.ts';

/** A snapshot of the last occurrence that was completed or skipped. */
export interface Completion {
  /** The todo's version after the completion. */
  version: number;
  dueDate: string;
  remindAt?: string;
  movedFrom?: string;
  openSince?: string;
  /** The todo's `lastCompletedAt` and `lastCompletedBy` before this completion, for an undo. */
  lastCompletedAt?: string;
  lastCompletedBy?: string;
  skipped?: boolean;
  undone?: boolean;
}

/** A todo's internal state for series and subtasks. The server stores it, and omits it from responses. */
export interface RuleState {
  lastCompletion?: Completion;
  /** The earliest due date that the current occurrence has had. Any earlier date belongs to a closed occurrence. */
  openSince?: string;
  /**
   * The reminder's offset from the start of the due day, valid while the todo's `remindAt` equals this one. It is
   * stored so that neither rescheduling one occurrence nor a DST gap changes it.
   */
  reminderLead?: { remindAt: string; lead: number };
  /** The snooze that the last completion or skip cleared. */
  wasSnoozedUntil?: string;
  /** When the todo got its `parentId`, if that was after `createdAt`. */
  attachedAt?: string;
  /** A subtask's completion in the `occurrence` of its repeating parent that was closed last. */
  priorCompletion?: Pick<Todo, 'completedAt' | 'completedBy'> & { occurrence: string };
}

export type TodoState = Todo & RuleState;

export function pickRuleState(state: RuleState): RuleState {
  const { lastCompletion, openSince, reminderLead, wasSnoozedUntil, attachedAt, priorCompletion } = state;
  return { lastCompletion, openSince, reminderLead, wasSnoozedUntil, attachedAt, priorCompletion };
}

/** Infers the state of a `todo` from a response: every occurrence before its `dueDate` is closed. */
export function inferTodoState(todo: Todo): TodoState {
  return todo.repeat ? { ...todo, openSince: todo.dueDate } : todo;
}

/** The data that a tombstone keeps, so that undoing the deletion restores the todo exactly. */
export type DeletedTodoMetadata = RuleState &
  Pick<
    Todo,
    | 'version'
    | 'createdAt'
    | 'completedAt'
    | 'completedBy'
    | 'lastCompletedAt'
    | 'lastCompletedBy'
    | 'movedFrom'
    | 'assignedBy'
    | 'silencedUntil'
  >;

export function pickDeletedTodoMetadata(todo: TodoState): DeletedTodoMetadata {
  const { version, createdAt, completedAt, completedBy, movedFrom, assignedBy, silencedUntil } = todo;
  const readOnlyFields = { version, createdAt, completedAt, completedBy, movedFrom, assignedBy, silencedUntil };
  const { lastCompletedAt, lastCompletedBy } = todo;
  return { ...pickRuleState(todo), ...readOnlyFields, lastCompletedAt, lastCompletedBy };
}

export interface RuleContext {
  now: number;
  /** Who sends the command. A device may omit it, and gets `completedBy` with the command's result. */
  userId?: string;
  /** The user's time zone, which is the default for a new repeat. */
  timeZone: string;
  /** The todo's list, or the destination of a move. */
  listId: string | undefined;
  /** Whether `userId` can be assigned in `listId`. */
  isMember(userId: string): boolean;
}

/** The reason for a `refused` outcome. */
export interface CommandError {
  reason: ProblemReason;
  detail: string;
  fieldErrors?: Record<string, string>;
}

/** What a change of a todo does to its subtasks. Pending cascades are stored, so this is a stored format. */
export type Cascade =
  /** `completedAt` is the parent's. A subtask that has the same value was completed with it. */
  | { type: 'complete' | 'reopen'; completedAt: string }
  /** A series has advanced from `occurrence`, or gone back to it, by `dayCount` days. */
  | { type: 'advance' | 'revert'; occurrence: string; dayCount: number }
  | { type: 'delete'; at: string }
  /** The direct subtasks become top-level todos. */
  | { type: 'detach' }
  | { type: 'move' };

export interface AppliedResult {
  outcome: 'applied';
  /** Undefined after a deletion. */
  todo: TodoState | undefined;
  /** To be applied to the todo's subtasks, in order. */
  cascades: Cascade[];
}

export type ApplyResult = AppliedResult | { outcome: 'moot' } | { outcome: 'refused'; refusal: CommandError };
