import {
  type CommandResult,
  getQualifiedTodoId,
  getRecordKey,
  type SyncRecord,
  type Todo,
} from '@todo-stack/shared-types';
import {
  type AppliedCommand,
  findCurrentTodo,
  type ReplayContext,
  replaySteps,
  restoreRuleState,
} from '@todo-stack/shared-types/rules';
import { collapseRefusals } from './collapse-refusals.ts';
import { addPredictions } from './predictions.ts';
import { isMigrated } from './queue-migration.ts';
import {
  appendUnappliedIds,
  buildRetry,
  getCommandIds,
  getNextNumber,
  isTodoCommand,
  type QueuedCommand,
  type QueuedRecordCommand,
  type QueuedTodoCommand,
} from './queued-command.ts';
import { toRejection } from './rejections.ts';
import { diffRecords, diffTodos, type ReplicaState, type ReplicaUpdate } from './replica.ts';
import { retargetCommand, splitRefusedEdit } from './resend.ts';

/** The update that the `results` of `batch` make to `state`. A skipped command stays queued behind the one it needs. */
export function applyResults(
  batch: readonly QueuedCommand[],
  results: readonly CommandResult[],
  state: ReplicaState,
  context: ReplayContext,
): ReplicaUpdate {
  const [todos, records] = [new Map(state.todos), new Map(state.records)];
  const queue = new Map(state.queue.map((queued) => [queued.number, queued]));
  const [applied, moot]: [QueuedCommand[], QueuedCommand[]] = [[], []];
  const replayedCommands: AppliedCommand[] = [];
  for (const [index, queued] of batch.entries()) {
    const result = results[index];
    if (!result || result.outcome === 'unknown' || result.outcome === 'skipped') continue;
    const isRefused = result.outcome === 'refused' && !isDeliveredMigratedAdd(queued, result);
    const retargeted = isRefused && isTodoCommand(queued) ? retargetCommand(queued, result, todos) : undefined;
    if (!isRefused) (result.outcome === 'moot' ? moot : applied).push(queued);
    // The user may have discarded the command while it was being sent.
    else if (queue.has(queued.number)) {
      const entries = [...queue.values()];
      for (const entry of retargeted ? buildRetry(retargeted, entries) : buildRefusal(queued, result, entries))
        queue.set(entry.number, entry);
    }
    if (!isTodoCommand(queued)) applyRecordResult(records, queued, result);
    else if (!retargeted) replayedCommands.push(...applyTodoResult(todos, queued, result, context));
  }
  const collapsed = collapseRefusals([...queue.values()], getCommandIds([...applied, ...moot]));
  const [previousEntries, keptNumbers] = [new Set(state.queue), new Set(collapsed.map(({ number }) => number))];
  const unapplied = [...moot, ...state.queue.filter(({ number }) => !keptNumbers.has(number))];
  return {
    ...diffTodos(state.todos, todos),
    ...diffRecords(state.records, records),
    goneQueue: [...applied, ...unapplied].map(({ number }) => number),
    queue: collapsed.filter((queued) => !previousEntries.has(queued)),
    facts: {
      ...(unapplied.length > 0 && { unapplied: appendUnappliedIds(state.facts.unapplied ?? [], unapplied) }),
      predictions: addPredictions(state.facts.predictions, replayedCommands),
    },
  };
}

/** Returns `queued` with its refusal. The fields of an edit that were not at fault follow as a new command. */
function buildRefusal(queued: QueuedCommand, result: CommandResult, queue: readonly QueuedCommand[]): QueuedCommand[] {
  const isNeeded = queue.some(({ command }) => command.needs === queued.command.id);
  const parts = isTodoCommand(queued) && !isNeeded ? splitRefusedEdit(queued, result) : undefined;
  const refused = parts?.refused ?? queued;
  const remainder = parts ? buildRetry({ ...parts.remainder, number: getNextNumber(queue) }, []) : [];
  return [{ ...refused, refusal: toRejection(refused, result) }, ...remainder];
}

/** Returns the command as it was replayed on `todos`, if it had an effect there. */
function applyTodoResult(
  todos: Map<string, Todo>,
  queued: QueuedTodoCommand,
  result: CommandResult,
  context: ReplayContext,
): AppliedCommand[] {
  const isRefused = result.outcome === 'refused' && !isDeliveredMigratedAdd(queued, result);
  if (isRefused && !result.todo && result.problem?.reason !== 'todo_not_found') return [];

  // A result lacks the subtasks and the `RuleState`, so the command is replayed here to compute them.
  const [replayed] = result.outcome === 'applied' ? replaySteps(todos, [queued], context) : [];
  const localTodo = replayed ? replayed.after : findCurrentTodo(todos, queued.todo);
  if (localTodo) todos.delete(getQualifiedTodoId(localTodo));
  if (result.todo) todos.set(getQualifiedTodoId(result.todo), restoreRuleState(result.todo, localTodo));
  return replayed ? [replayed] : [];
}

/** The result of a moot `add` has the existing record with that name, whose id differs from the command's. */
function applyRecordResult(
  records: Map<string, SyncRecord>,
  queued: QueuedRecordCommand,
  { outcome, record, problem }: CommandResult,
): void {
  if (record) records.set(getRecordKey(record), record);
  else if (outcome !== 'refused' || problem?.reason === 'record_not_found') records.delete(getRecordKey(queued.record));
}

function isDeliveredMigratedAdd(queued: QueuedCommand, { problem }: CommandResult): boolean {
  return isTodoCommand(queued) && isMigrated(queued) && queued.command.type === 'add' && problem?.code === 'conflict';
}
