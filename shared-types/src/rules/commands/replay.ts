import { getQualifiedTodoId, type Todo } from '../../contract/todo.ts';
import { applyCommand } from './apply.ts';
import {
  type ApplyResult,
  inferTodoState,
  pickDeletedTodoMetadata,
  pickRuleState,
  type RuleContext,
  type TodoState,
} from './state.ts';
import type { Step } from './steps.ts';
import { applyCascade, planCascade } from './subtasks.ts';

/** A todo before and after a command. It is undefined where it does not exist. */
export interface TodoChange {
  before: Todo | undefined;
  after: Todo | undefined;
}

/** An applied step, with the changes of its todo and of that todo's subtasks, parents first. */
export interface AppliedCommand extends Step, TodoChange {
  subtaskChanges: TodoChange[];
}

/** The client's data about the user and their lists. */
export interface ReplayContext extends Pick<RuleContext, 'now' | 'timeZone' | 'userId'> {
  isMember(listId: string | undefined, userId: string): boolean;
}

/**
 * Finds the current state of `todo`, which may have moved. A todo in another list is the same one only if both `id` and
 * `createdAt` match.
 */
export function findCurrentTodo<StoredTodo extends Todo>(
  todos: ReadonlyMap<string, StoredTodo>,
  todo: Todo,
): StoredTodo | undefined {
  const todoAtKey = todos.get(getQualifiedTodoId(todo));
  return todoAtKey ?? [...todos.values()].find(({ id, createdAt }) => id === todo.id && createdAt === todo.createdAt);
}

/**
 * Applies `steps` to `todos` in place, as the server will, and returns those that had an effect. If a step `needs` a
 * command that is not in `steps`, that command is assumed to be applied.
 */
export function replaySteps(
  todos: Map<string, TodoState>,
  steps: readonly Step[],
  replayContext: ReplayContext,
): AppliedCommand[] {
  const unappliedIds = new Set<string | null | undefined>();
  return steps.flatMap((step) => {
    const applied = unappliedIds.has(step.command.needs) ? undefined : applyStep(todos, step, replayContext);
    if (!applied) unappliedIds.add(step.command.id);
    return applied ?? [];
  });
}

function applyStep(
  todos: Map<string, TodoState>,
  { command, todo }: Step,
  replayContext: ReplayContext,
): AppliedCommand | undefined {
  const before = findCurrentTodo(todos, todo);
  const listId = command.type === 'move' ? (command.to ?? undefined) : (before ?? todo).listId;
  const context = { ...replayContext, listId, isMember: (userId: string) => replayContext.isMember(listId, userId) };
  const result = applyCommand(
    before && toTodoState(before),
    command,
    context,
    pickDeletedTodoMetadata(toTodoState(todo)),
  );
  const change = storeResult(todos, before, result);
  if (!change || result.outcome !== 'applied') return undefined;
  const subtaskChanges = result.cascades.flatMap((cascade) => {
    const nodes = [...todos.values()].filter((node) => node.parentId !== undefined && node.listId === before?.listId);
    return planCascade(before ?? todo, nodes, cascade)
      .flat()
      .flatMap(
        ({ subtask, cascade }) =>
          storeResult(todos, subtask, applyCascade(toTodoState(subtask), cascade, context)) ?? [],
      );
  });
  return { command, todo, ...change, subtaskChanges };
}

function toTodoState(todo: TodoState): TodoState {
  return { ...inferTodoState(todo), ...todo };
}

/** Replaces `before` in `todos`. Returns undefined if `result` is not applied, or another todo has its new key. */
function storeResult(
  todos: Map<string, TodoState>,
  before: TodoState | undefined,
  result: ApplyResult,
): TodoChange | undefined {
  if (result.outcome !== 'applied') return undefined;
  const after = result.todo;
  if (after && after.listId !== before?.listId && todos.has(getQualifiedTodoId(after))) return undefined;
  if (before) todos.delete(getQualifiedTodoId(before));
  if (after) todos.set(getQualifiedTodoId(after), after);
  return { before, after };
}

/** Adds the `RuleState` of `localTodo` to a `todo` from the server, if their `version` and `dueDate` match. */
export function restoreRuleState(todo: Todo, localTodo: TodoState | undefined): TodoState {
  const isUnchanged = localTodo?.version === todo.version && localTodo.dueDate === todo.dueDate;
  return isUnchanged ? { ...pickRuleState(toTodoState(localTodo)), ...todo } : todo;
}
