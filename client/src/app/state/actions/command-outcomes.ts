import { effect, Injectable, inject, signal, untracked } from '@angular/core';
import { type AnyStep, getCommandIds } from '@todo-stack/sdk';
import { type AppliedCommand, findCurrentTodo } from '@todo-stack/shared-types/rules';
import { Device } from '../device/device';
import { TodoStore } from '../todos/todo-store';

/** What the server did with an action's commands. */
export interface Outcome {
  /** The ids of the commands that were moot, refused, skipped or discarded. */
  unappliedIds: ReadonlySet<string>;
  refusedCount: number;
  /** Why the first refused command was refused, as a sentence for the user. */
  refusalReason: string | undefined;
}

interface Subscription {
  /** A command that is sent again keeps its `number` in the queue, and gets a new id. */
  commands: { id: string; currentId: string; number: number | undefined }[];
  onSettled(outcome: Outcome): void;
}

/** Reports the outcome of queued commands. It observes the replica, since any tab may be the one that sends them. */
@Injectable({ providedIn: 'root' })
export class CommandOutcomes {
  private readonly store = inject(TodoStore);
  private readonly device = inject(Device);
  private readonly subscriptions = signal<readonly Subscription[]>([]);

  constructor() {
    effect(() => {
      const pendingIds = new Set(getCommandIds(this.store.pending()));
      const idsByNumber = new Map(this.device.queue().map(({ number, command }) => [number, command.id]));
      for (const command of this.subscriptions().flatMap(({ commands }) => commands))
        command.currentId = idsByNumber.get(command.number ?? 0) ?? command.currentId;
      const settled = this.subscriptions().filter(
        ({ commands }) => !commands.some(({ currentId }) => pendingIds.has(currentId)),
      );
      if (settled.length === 0) return;
      untracked(() => {
        this.subscriptions.update((all) => all.filter((subscription) => !settled.includes(subscription)));
        for (const { commands, onSettled } of settled) {
          const outcome = this.getOutcome(commands.map(({ currentId }) => currentId));
          const unapplied = commands.filter(({ currentId }) => outcome.unappliedIds.has(currentId));
          onSettled({ ...outcome, unappliedIds: new Set(unapplied.map(({ id }) => id)) });
        }
      });
    });
  }

  /** Calls `onSettled` once none of `steps` is pending. */
  subscribe(steps: readonly AnyStep[], onSettled: (outcome: Outcome) => void): void {
    const numbersById = new Map(this.device.queue().map(({ number, command }) => [command.id, number]));
    const commands = getCommandIds(steps).map((id) => ({ id, currentId: id, number: numbersById.get(id) }));
    this.subscriptions.update((all) => [...all, { commands, onSettled }]);
  }

  /** A command that is still pending counts as applied. */
  getOutcome(commandIds: readonly string[]): Outcome {
    const ids = new Set(commandIds);
    const pendingIds = new Set(getCommandIds(this.store.pending()));
    const blocked = this.device.queue().filter(({ command: { id } }) => ids.has(id) && !pendingIds.has(id));
    const refusals = blocked.flatMap(({ refusal }) => refusal ?? []);
    const removedIds = (this.device.metadata().unapplied ?? []).filter((id) => ids.has(id));
    return {
      unappliedIds: new Set([...getCommandIds(blocked), ...removedIds]),
      refusedCount: refusals.length,
      refusalReason: refusals[0]?.reason,
    };
  }

  /** Replaces what a device can only predict, a series' next date and a moved todo's assignee, with the server's values. */
  withServerValues(applied: AppliedCommand): AppliedCommand {
    const { command, after } = applied;
    const stored = after && findCurrentTodo(this.device.todos(), after);
    if (!stored) return applied;
    if (command.type === 'move') return { ...applied, after: { ...after, assignee: stored.assignee } };
    if (command.type !== 'complete' && command.type !== 'skip') return applied;
    return { ...applied, after: { ...after, done: stored.done, dueDate: stored.dueDate, repeat: stored.repeat } };
  }
}
