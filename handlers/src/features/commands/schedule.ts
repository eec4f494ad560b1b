import { type Command, getCommandTodoId, type RecordCommand } from '@todo-stack/shared-types';
import { createReusedIdError } from '../../platform/api-error.ts';
import { log, toErrorFields } from '../../platform/log.ts';
import type { CommandEntry } from './parse.ts';
import { runCommand } from './run.ts';
import { runRecordCommand } from './run-record.ts';
import {
  type CommandOutcome,
  type CommandSession,
  formatCacheKey,
  getCommandKey,
  getCommandListId,
} from './session.ts';

const MAX_CONCURRENCY = 16;

/**
 * Runs the commands concurrently. Each waits for its `needs` dependency, the previous command for its todo, and the
 * `MAX_CONCURRENCY` limit. A command for a record, or one that may cascade to subtasks, runs alone. None starts after an
 * unexpected error.
 */
export function scheduleCommands(
  session: CommandSession,
  entries: CommandEntry[],
  contentDigests: (string | undefined)[],
): Promise<CommandOutcome[]> {
  const { caller, writer } = session;
  const outcomes: Promise<CommandOutcome>[] = [];
  const firstUses = new Map<string | null, { signature?: string; outcome: Promise<CommandOutcome> }>();
  const lastOutcomeByTodoId = new Map<string, Promise<CommandOutcome>>();
  const parentIds = new Set(entries.map(({ command }) => command && getAssignedParentId(command)));
  /** The todos that this request deletes, and that may have subtasks. An `add` for one restores those. */
  const deletedParentIds = new Set<string>();
  let lastExclusive: Promise<CommandOutcome> | undefined;
  let hasFailed = false;

  async function runEntry(
    command: Command | RecordCommand,
    contentDigest: string | undefined,
    predecessors: unknown[],
  ): Promise<CommandOutcome> {
    // A dependency that is not in the request belongs to an earlier one, of which this is the resent part.
    const dependency = command.needs ? firstUses.get(command.needs)?.outcome : undefined;
    await Promise.all([dependency, ...predecessors]);
    if (hasFailed || Date.now() > writer.deadline) return { outcome: 'unknown' };
    if (dependency && (await dependency).outcome !== 'applied') return { outcome: 'skipped' };
    const outcome =
      'kind' in command
        ? runRecordCommand(session, command, contentDigest)
        : runCommand(session, command, contentDigest);
    return outcome.catch((error: unknown) => {
      hasFailed = true;
      log('error', 'command failed', { requestId: caller.requestId, ...toErrorFields(error) });
      return { outcome: 'unknown' };
    });
  }

  function scheduleEntry(entry: CommandEntry, contentDigest: string | undefined): Promise<CommandOutcome> {
    const { id, command } = entry;
    if (!command) {
      const outcome = Promise.resolve<CommandOutcome>({ outcome: 'refused', error: entry.error });
      firstUses.getOrInsert(id, { outcome });
      return outcome;
    }
    const todoId = 'kind' in command ? '' : getCommandTodoId(command);
    const signature = [command.type, todoId, getCommandListId(command, caller), contentDigest].join();
    const firstUse = firstUses.get(id);
    if (firstUse?.signature === signature) return firstUse.outcome;
    if (firstUse) return Promise.resolve({ outcome: 'refused', error: createReusedIdError() });
    const runsAlone = 'kind' in command || deletedParentIds.has(todoId) || mayCascade(session, command, parentIds);
    if (runsAlone && command.type === 'delete') deletedParentIds.add(todoId);
    const predecessors = runsAlone
      ? outcomes
      : [lastExclusive, lastOutcomeByTodoId.get(todoId), outcomes.at(-MAX_CONCURRENCY)];
    const outcome = runEntry(command, contentDigest, predecessors);
    firstUses.set(id, { signature, outcome });
    lastOutcomeByTodoId.set(todoId, outcome);
    if (runsAlone) lastExclusive = outcome;
    return outcome;
  }

  for (const [index, entry] of entries.entries()) outcomes.push(scheduleEntry(entry, contentDigests[index]));
  return Promise.all(outcomes);
}

function getAssignedParentId(command: Command | RecordCommand): string | null | undefined {
  if ('kind' in command) return undefined;
  return command.type === 'add' ? command.todo.parentId : command.type === 'edit' ? command.set.parentId : undefined;
}

/** `parentIds` holds the ids that the request's commands set as a `parentId`. */
function mayCascade(
  { caller, prefetched }: CommandSession,
  command: Command,
  parentIds: ReadonlySet<unknown>,
): boolean {
  const cacheKey = formatCacheKey(getCommandKey(command, caller));
  const entry = prefetched.get(cacheKey);
  // An `add` that undoes a deletion restores the subtasks.
  if (command.type === 'add' && entry?.type === 'deleted' && entry.remains && entry.hasSubtasks) return true;
  // Any other `add`, or another `edit`, changes no subtask, unless it is a retry that finishes a cascade.
  const changesNoSubtask = command.type === 'add' || (command.type === 'edit' && command.set.dueDate === undefined);
  if (changesNoSubtask) return entry?.cascade !== undefined;
  if (parentIds.has(getCommandTodoId(command)) || !prefetched.has(cacheKey)) return true;
  return (
    entry !== undefined && (entry.hasSubtasks !== false || (entry.type === 'deleted' && entry.movedTo !== undefined))
  );
}
