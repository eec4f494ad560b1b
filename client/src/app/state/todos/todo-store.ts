import { computed, Injectable, inject } from '@angular/core';
import {
  type AnyStep,
  CommandQueue,
  type CommandRejection,
  findDependents,
  getCommandIds,
  isTodoCommand,
  type QueuedCommand,
  selectPendingCommands,
} from '@todo-stack/sdk';
import { getQualifiedTodoId, isRoleAtLeast, type List, type Todo } from '@todo-stack/shared-types';
import {
  type AppliedCommand,
  findCurrentTodo,
  type ReplayContext,
  replaySteps,
  type Step,
} from '@todo-stack/shared-types/rules';
import { UserZone } from '../clock/user-zone';
import { Device } from '../device/device';
import { isJsonEqual } from '../records/json-equal';
import { RecordStore } from '../records/record-store';
import { TodoTree } from './tree';

/** The todos of all the user's lists: the last synced state, with the pending commands applied. */
@Injectable({ providedIn: 'root' })
export class TodoStore {
  private readonly device = inject(Device);
  private readonly queue = new CommandQueue(this.device.replica);
  private readonly zone = inject(UserZone);
  // The metadata changes on each poll. `equal` prevents that from recomputing every todo.
  private readonly unapplied = computed(() => this.device.metadata().unapplied ?? [], { equal: isJsonEqual });
  private readonly members = inject(RecordStore).selectKind('member');
  private readonly profiles = inject(RecordStore).selectKind('me');
  private readonly userId = computed(() => this.profiles()[0]?.id);

  /** False until this device has completed its first full sync. */
  readonly loaded = computed(() => this.device.metadata().token !== undefined);
  readonly lists = computed<readonly List[]>(() => this.device.metadata().lists ?? [], { equal: isJsonEqual });
  readonly refused = computed(() => this.device.queue().filter(({ refusal }) => refusal));
  readonly pending = computed(() => selectPendingCommands(this.device.queue(), this.unapplied()));
  /** True if IndexedDB is unavailable, so that pending commands are lost when the tab closes. */
  readonly isVolatile = this.device.isVolatile.asReadonly();
  readonly byKey = computed<ReadonlyMap<string, Todo>>(() => {
    const todos = new Map(this.device.todos());
    if (this.pending().length > 0) replaySteps(todos, this.pending().filter(isTodoCommand), this.getReplayContext());
    return todos;
  });
  readonly todos = computed(() => [...this.byKey().values()]);
  readonly tree = computed(() => new TodoTree(this.byKey()));

  findList(listId: string | undefined): List | undefined {
    return this.lists().find(({ id }) => id === listId);
  }

  getListName(listId: string | undefined): string {
    return this.findList(listId)?.name ?? 'Todos';
  }

  /** The personal list, and the shared ones that the user can write to. */
  getWritableListIds(): (string | undefined)[] {
    return [undefined, ...this.lists().map(({ id }) => id)].filter((id) => this.canWrite(id));
  }

  canWrite(listId: string | undefined): boolean {
    return listId === undefined || isRoleAtLeast(this.findList(listId)?.role ?? 'viewer', 'editor');
  }

  /** Returns the current version of `todo`, even if it has moved to another list. */
  findCurrent(todo: Todo): Todo | undefined {
    return findCurrentTodo(this.byKey(), todo);
  }

  getReplayContext(): ReplayContext {
    const members = this.members();
    return {
      now: Date.now(),
      userId: this.userId(),
      timeZone: this.zone.name(),
      isMember: (listId, userId) => {
        const listMembers = members.filter((member) => member.listId === listId);
        // A list has no member records until its first sync.
        return listId !== undefined && (listMembers.length === 0 || listMembers.some(({ id }) => id === userId));
      },
    };
  }

  /** Returns the effects that `steps` would have now. It copies only the todos that they can reach. */
  predict(steps: readonly Step[]): AppliedCommand[] {
    const reachableTodos = steps.flatMap(({ command, todo }) => {
      const current = command.type === 'add' ? this.byKey().get(getQualifiedTodoId(todo)) : this.findCurrent(todo);
      const subtree = current ? [current, ...this.tree().getDescendants(current)] : [];
      if (command.type !== 'move') return subtree;
      // A todo with the same id in the destination list blocks the move.
      const listId = command.to ?? undefined;
      return [...subtree, ...subtree.flatMap(({ id }) => this.byKey().get(getQualifiedTodoId({ id, listId })) ?? [])];
    });
    const todos = new Map(reachableTodos.map((todo) => [getQualifiedTodoId(todo), todo]));
    return replaySteps(todos, steps, this.getReplayContext());
  }

  /** Applies `steps` locally at once. They are sent after all previously queued commands, unless given a `refusal`. */
  enqueueSteps(steps: readonly AnyStep[], refusal?: CommandRejection): void {
    void this.queue.enqueue(steps, refusal);
  }

  /** Removes `commands` from the queue, with every command that depends on them. */
  discard(commands: readonly QueuedCommand[]): Promise<void> {
    return this.queue.discard(commands);
  }

  /** Like `discard`. The returned function puts the removed commands back in the queue. */
  discardRestorably(commands: readonly QueuedCommand[]): () => void {
    const queue = [...commands, ...findDependents(this.device.queue(), getCommandIds(commands))];
    void this.discard(commands);
    return () => {
      const restoredIds = getCommandIds(queue);
      const unapplied = this.unapplied().filter((id) => !restoredIds.includes(id));
      void this.device.update({ queue, facts: { unapplied } });
    };
  }

  retry(queued: QueuedCommand): void {
    void this.queue.retry(queued);
  }
}
