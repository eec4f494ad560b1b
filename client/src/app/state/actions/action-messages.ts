import { Injectable, inject } from '@angular/core';
import { formatIsoDay, getQualifiedTodoId } from '@todo-stack/shared-types';
import type { AppliedRecordCommand } from '@todo-stack/shared-types/records';
import type { AppliedCommand, Step } from '@todo-stack/shared-types/rules';
import { formatCount } from '../../ui/text-format';
import { Clock } from '../clock/clock';
import { Members } from '../lists/members';
import { TodoStore } from '../todos/todo-store';
import { formatChangeMessage, type PassedDates } from './change-message';
import type { MessageContext } from './change-phrases';
import type { Outcome } from './command-outcomes';

/** One undoable user action. */
export interface UndoEntry {
  /** The subject for messages: one todo's quoted title, or a count such as "3 todos". */
  name: string;
  isSingleTodo: boolean;
  steps: readonly Step[];
  /** The commands that had an effect locally. The server's outcome may differ. */
  appliedCommands: readonly AppliedCommand[];
  appliedRecordCommands: readonly AppliedRecordCommand[];
  /** Reverts what the action did besides its commands. */
  onUndo?(): void;
}

/** The texts that report the result of an action or of its undo. */
@Injectable({ providedIn: 'root' })
export class ActionMessages {
  private readonly store = inject(TodoStore);
  private readonly clock = inject(Clock);
  private readonly members = inject(Members);

  private readonly context: MessageContext = {
    formatDate: (date) => this.clock.formatDateTime(date),
    formatDay: (date) => this.clock.formatDateTime(formatIsoDay(this.clock.zone().parseDay(date) ?? 0)),
    getListName: (listId) => this.store.getListName(listId),
    getParentTitle: ({ parentId = '', listId }) =>
      this.store.byKey().get(getQualifiedTodoId({ id: parentId, listId }))?.description,
    getAssigneeName: ({ listId, assignee }) => {
      const name = this.members.getDisplayName(listId, assignee);
      return name === 'You' ? 'you' : name;
    },
    remindsEveryone: (todo) => this.members.remindsEveryone(todo),
  };

  /** `appliedCommands` are those of `entry` that had an effect, and `outcome` is the server's, once that is known. */
  formatResult(entry: UndoEntry, appliedCommands: readonly AppliedCommand[], outcome?: Outcome): string {
    const changeText = formatChangeMessage(appliedCommands, this.context);
    if (outcome?.refusalReason !== undefined) {
      const subject = changeText
        ? `${changeText}. ${formatCount(outcome.refusedCount, 'change')}`
        : `Your change to ${entry.name}`;
      return `${subject} did not go through. ${outcome.refusalReason}`;
    }
    if (changeText) return changeText;
    if (entry.appliedCommands.length === 0) return `Nothing changed for ${entry.name}`;
    const [firstType] = entry.appliedCommands.map(({ command }) => command.type);
    const state = firstType === 'complete' ? 'done' : firstType === 'delete' ? 'gone' : 'that way';
    return `Nothing changed: ${entry.name} ${entry.isSingleTodo ? 'was' : 'were'} already ${state}`;
  }

  /** `undoneCount` is the number of the undo's commands that had an effect. */
  formatUndoResult(entry: UndoEntry, undoneCount: number, refusalReason: string | undefined): string {
    const { name, isSingleTodo, steps, appliedRecordCommands } = entry;
    if (refusalReason !== undefined)
      return `${undoneCount > 0 ? 'Part of your' : 'Your'} change to ${name} could not be undone. ${refusalReason}`;
    if (undoneCount === 0) return `Nothing was undone: ${name} ${isSingleTodo ? 'has' : 'have'} changed since.`;
    if ((steps[0] ?? appliedRecordCommands[0])?.command.type === 'add')
      return `${name} ${isSingleTodo ? 'is' : 'are'} removed again.`;
    return `${name} ${isSingleTodo ? 'is back as it was' : 'are back as they were'}.`;
  }

  /** The label of the button that brings back the latest of the `passed` dates. */
  formatKeepLabel(passed: readonly PassedDates[]): string {
    const [first] = passed;
    if (!first || passed.length > 1) return 'Keep the latest';
    return first.count > 1 ? `Keep ${this.clock.formatDateTime(first.latestDate)}` : 'Keep it';
  }
}
