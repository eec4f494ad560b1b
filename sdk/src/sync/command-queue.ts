import {
  type AnyStep,
  appendUnappliedIds,
  buildRetry,
  type CommandRejection,
  findDependents,
  getCommandIds,
  getNextNumber,
  isEditCommand,
  type QueuedCommand,
  selectPendingCommands,
} from './queued-command.ts';
import type { Replica } from './replica.ts';
import { isConflictResolved, MAX_RESEND_COUNT } from './resend.ts';

/** Changes a replica's queue. Each change is visible at once, and its promise resolves once it is stored. */
export class CommandQueue {
  readonly #replica: Replica;

  constructor(replica: Replica) {
    this.#replica = replica;
  }

  getPending(): QueuedCommand[] {
    const { queue, facts } = this.#replica.state;
    return selectPendingCommands(queue, facts.unapplied ?? []);
  }

  /** With a `refusal`, the commands are not sent, and wait for the user. */
  enqueue(steps: readonly AnyStep[], refusal?: CommandRejection): Promise<void> {
    const firstNumber = getNextNumber(this.#replica.state.queue);
    return this.#replica.update({
      queue: steps.map((step, index) => ({
        number: firstNumber + index,
        ...(refusal && { refusal }),
        ...('todo' in step
          ? { command: step.command, todo: step.todo }
          : { command: step.command, record: step.record }),
      })),
    });
  }

  /** Removes `commands`, and all that depend on them. */
  async discard(commands: readonly QueuedCommand[]): Promise<void> {
    const { queue, facts } = this.#replica.state;
    const discarded = [...commands, ...findDependents(queue, getCommandIds(commands))];
    if (discarded.length === 0) return;
    const unapplied = appendUnappliedIds(facts.unapplied ?? [], discarded);
    await this.#replica.update({ goneQueue: discarded.map(({ number }) => number), facts: { unapplied } });
  }

  /** Removes the commands that need one that was moot or discarded. */
  discardOrphans(): Promise<void> {
    const { queue, facts } = this.#replica.state;
    const unappliedIds = new Set(facts.unapplied);
    return this.discard(queue.filter(({ command: { needs } }) => needs && unappliedIds.has(needs)));
  }

  retry(refused: QueuedCommand): Promise<void> {
    return this.#replica.update({ queue: buildRetry(refused, this.#replica.state.queue) });
  }

  /** Queues the refused edits again whose conflict has gone, as when the other change was undone. */
  async retryResolvedConflicts(): Promise<void> {
    for (const queued of this.#replica.state.queue.filter(isEditCommand)) {
      const { resendCount = 0 } = queued;
      const { queue, todos } = this.#replica.state;
      if (resendCount < MAX_RESEND_COUNT && queue.includes(queued) && isConflictResolved(queued, todos))
        await this.retry({ ...queued, resendCount: resendCount + 1 });
    }
  }
}
