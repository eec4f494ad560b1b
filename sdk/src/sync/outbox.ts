import {
  COMMAND_LIMITS,
  type CommandResult,
  CommandResults,
  MAX_BODY_BYTES,
  routes,
  TodoEvent,
} from '@todo-stack/shared-types';
import type { ReplayContext } from '@todo-stack/shared-types/rules';
import type { ApiClient } from '../client/api-client.ts';
import { ApiError, createUnavailableError, hasCode } from '../client/api-error.ts';
import { applyResults } from './apply-results.ts';
import { CommandQueue } from './command-queue.ts';
import { type AnyStep, getCommandIds, isTodoCommand, type QueuedCommand, withCommandFields } from './queued-command.ts';
import type { Replica } from './replica.ts';
import { MAX_RESEND_COUNT } from './resend.ts';

/** The server remembers only a todo's latest commands, and a batch whose response is lost is sent again whole. */
const MAX_COMMANDS_PER_TODO = COMMAND_LIMITS.changes / 2;

/** Sends the pending commands in order, and applies their results. Throws if the rest has to be retried later. */
export async function pushCommands(api: ApiClient, replica: Replica, getContext: () => ReplayContext): Promise<void> {
  const queue = new CommandQueue(replica);
  await removeDeliveredAdds(api, replica, queue.getPending());
  let maxCount: number = COMMAND_LIMITS.count;
  const tidyQueue = (): Promise<void> => queue.retryResolvedConflicts().then(() => queue.discardOrphans());
  for (await tidyQueue(); queue.getPending().length > 0; await tidyQueue()) {
    const batch = takeBatch(queue.getPending(), maxCount);
    const results = await postBatch(api, batch, replica.state.facts.device);
    if (!results) maxCount = Math.ceil(batch.length / 2);
    else if ((results[0]?.outcome ?? 'unknown') === 'unknown') throw createUnavailableError();
    else if (await recordInternalError(replica, batch[0], results[0])) throw createUnavailableError();
    else await replica.update(applyResults(batch, results, replica.state, getContext()));
  }
}

/** Returns true if `result` is an internal error, after which `sent` stays pending for another attempt. */
async function recordInternalError(
  replica: Replica,
  sent: QueuedCommand | undefined,
  result: CommandResult | undefined,
): Promise<boolean> {
  const queued = replica.state.queue.find(({ number }) => number === sent?.number);
  const resendCount = (queued?.resendCount ?? 0) + 1;
  if (!queued || result?.problem?.code !== 'internal_error' || resendCount > MAX_RESEND_COUNT) return false;
  await replica.update({ queue: [{ ...queued, resendCount }] });
  return true;
}

/** The longest prefix of `pending` that one request takes. */
function takeBatch(pending: readonly QueuedCommand[], maxCount: number): QueuedCommand[] {
  const batch: QueuedCommand[] = [];
  let byteCount = JSON.stringify({ commands: [] }).length;
  for (const queued of pending.slice(0, maxCount)) {
    byteCount += new Blob([JSON.stringify(queued.command)]).size + 1;
    const sameTodoCount = batch
      .filter(isTodoCommand)
      .filter(({ todo }) => isTodoCommand(queued) && todo.id === queued.todo.id).length;
    if ((byteCount > MAX_BODY_BYTES || sameTodoCount === MAX_COMMANDS_PER_TODO) && batch.length > 0) break;
    batch.push(queued);
  }
  return batch;
}

/** Returns undefined if the request is refused as a whole. The caller halves the batch to isolate the command at fault. */
async function postBatch(
  api: ApiClient,
  batch: readonly QueuedCommand[],
  device: string | undefined,
): Promise<CommandResult[] | undefined> {
  try {
    const input = { body: { commands: toCommands(batch) }, query: { device } };
    return (await api.read(routes.sendCommands, CommandResults, input)).results;
  } catch (error) {
    const isPermanent = hasCode(error, 'malformed_body', 'validation_failed', 'too_large', 'internal_error');
    if (!isPermanent || !(error instanceof ApiError)) throw error;
    return batch.length > 1 ? undefined : [{ id: null, outcome: 'refused', problem: error.problem }];
  }
}

/** Drops a `needs` that names a command outside `batch`: that one was applied, and the server would refuse its id. */
function toCommands(batch: readonly QueuedCommand[]): AnyStep['command'][] {
  const ids = getCommandIds(batch);
  return batch.map(
    (queued) => withCommandFields(queued, { needs: ids.find((id) => id === queued.command.needs) }).command,
  );
}

/** A migrated `add` that the server already has must not be sent again, since its todo may have been deleted since. */
async function removeDeliveredAdds(api: ApiClient, replica: Replica, pending: readonly QueuedCommand[]): Promise<void> {
  for (const { number, todo } of pending.filter(isTodoCommand).filter(({ mayHaveArrived }) => mayHaveArrived)) {
    const input = { list: todo.listId, query: { todo: todo.id, limit: '1' } };
    const events = await api.listFirst(routes.listHistory, TodoEvent, input, 1).catch((error: unknown) => {
      if (!hasCode(error, 'not_found')) throw error;
    });
    if (events?.items.length) await replica.update({ goneQueue: [number] });
  }
}
