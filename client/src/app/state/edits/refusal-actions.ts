import { Injectable, inject } from '@angular/core';
import {
  isEditCommand,
  isRetryable,
  isSameTodo,
  isTodoCommand,
  type QueuedCommand,
  type QueuedEdit,
  type QueuedTodoCommand,
} from '@todo-stack/sdk';
import { getQualifiedTodoId, Repeat, type Todo } from '@todo-stack/shared-types';
import type { FieldPatch } from '@todo-stack/shared-types/rules';
import * as v from 'valibot';
import { TodoActions } from '../actions/todo-actions';
import { UndoHistory } from '../actions/undo-history';
import { withFieldPatch } from '../changes/fields';
import { TodoStore } from '../todos/todo-store';
import { FieldActions } from './field-actions';

/**
 * How a refused command can still be saved: by answering a question in the editor, by sending it again, by adding its
 * deleted todo again, or by adding its todo to the personal list.
 */
export type Remedy = 'review' | 'retry' | 'restore' | 'copy';

/** The fields that a queued edit sets. */
export function getEditPatch({ command }: QueuedEdit): FieldPatch {
  const { repeat, ...set } = command.set;
  return { ...set, ...(repeat !== undefined && { repeat: v.is(Repeat, repeat) ? repeat : null }) };
}

/** What the user can do with the commands that the server refused. */
@Injectable({ providedIn: 'root' })
export class RefusalActions {
  private readonly store = inject(TodoStore);
  private readonly history = inject(UndoHistory);
  private readonly todoActions = inject(TodoActions);
  private readonly fieldActions = inject(FieldActions);

  listRefused(todo: Todo): QueuedTodoCommand[] {
    return this.store
      .refused()
      .filter(isTodoCommand)
      .filter((queued) => isSameTodo(queued.todo, todo));
  }

  /** Returns undefined if `queued` can only be discarded. */
  findRemedy(queued: QueuedCommand): Remedy | undefined {
    if (!isTodoCommand(queued))
      return isRetryable(queued) && this.store.canWrite(queued.record.listId) ? 'retry' : undefined;
    const { command, todo, refusal } = queued;
    const current = this.store.findCurrent(todo);
    const hasContent = command.type === 'add' || command.type === 'edit';
    if (!this.store.canWrite((current ?? todo).listId)) return hasContent ? 'copy' : undefined;
    if (refusal?.cause === 'validation_failed') return undefined;
    if (!current && command.type !== 'add') return hasContent ? 'restore' : undefined;
    if (refusal?.isConflict) return 'review';
    if (isRetryable(queued) && (command.type !== 'move' || this.store.canWrite(command.to ?? undefined)))
      return 'retry';
    return command.type === 'add' && !current ? 'copy' : undefined;
  }

  /** Answers the conflict of `queued` by applying `patch`, if any, to the `current` todo instead. */
  resolveConflict(queued: QueuedEdit, current: Todo, patch: FieldPatch | undefined): void {
    this.history.discardCommand(queued);
    if (patch) void this.fieldActions.applyPatch([current], patch, { scope: 'occurrence' });
  }

  /** Adds the todo of `queued` to `listId`, with all its refused changes. An undo makes them refused changes again. */
  addAgain(queued: QueuedTodoCommand, listId: string | undefined): void {
    const commands = this.listRefused(queued.todo);
    const edited = commands
      .filter(isEditCommand)
      .reduce((todo, edit) => withFieldPatch(todo, getEditPatch(edit)), (commands[0] ?? queued).todo);
    // With the same id, its subtasks still find it. That id must not identify two todos.
    const isIdTaken =
      this.store.findCurrent(edited) || this.store.byKey().has(getQualifiedTodoId({ id: edited.id, listId }));
    const { isMember } = this.store.getReplayContext();
    const assignee = edited.assignee && isMember(listId, edited.assignee) ? edited.assignee : undefined;
    const restoreCommands = this.store.discardRestorably(commands);
    const entry = this.todoActions.add([
      { ...edited, id: isIdTaken ? crypto.randomUUID() : edited.id, listId, assignee },
    ]);
    entry.onUndo = restoreCommands;
    this.history.announce(entry);
  }
}
