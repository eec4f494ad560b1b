import { Injectable, inject } from '@angular/core';
import { getCommandIds, isTodoCommand, type QueuedCommand } from '@todo-stack/sdk';
import { buildRecordUndoSteps, type RecordStep, replayRecordSteps } from '@todo-stack/shared-types/records';
import {
  type AppliedCommand,
  buildKeepOccurrencePatch,
  buildPatchSteps,
  buildUndoSteps,
  type CommandContext,
  type Step,
} from '@todo-stack/shared-types/rules';
import { Notices } from '../../ui/notices';
import { quoteText } from '../../ui/text-format';
import { RecordStore } from '../records/record-store';
import { TodoStore } from '../todos/todo-store';
import { ActionMessages, type UndoEntry } from './action-messages';
import { formatTodoNames, listPassedDates, type PassedDates } from './change-message';
import { CommandOutcomes, type Outcome } from './command-outcomes';

export type { UndoEntry };

/** Queues user actions, reports their results, and undoes them. */
@Injectable({ providedIn: 'root' })
export class UndoHistory {
  private readonly store = inject(TodoStore);
  private readonly records = inject(RecordStore);
  private readonly notices = inject(Notices);
  private readonly messages = inject(ActionMessages);
  private readonly outcomes = inject(CommandOutcomes);
  private entries: UndoEntry[] = [];

  createCommandContext(): CommandContext {
    return { ...this.store.getReplayContext(), newId: () => crypto.randomUUID() };
  }

  /** `subjectTodos` determines the entry's `name`. */
  performSteps(subjectTodos: readonly { description: string }[], steps: readonly Step[]): UndoEntry {
    return this.enqueueEntry(formatTodoNames(subjectTodos), subjectTodos.length === 1, steps, []);
  }

  /** Performs `recordSteps`, and `todoSteps` with them, as one entry called `name`. */
  performRecordSteps(name: string, recordSteps: readonly RecordStep[], todoSteps: readonly Step[] = []): UndoEntry {
    return this.enqueueEntry(name, true, todoSteps, recordSteps);
  }

  /** Replaces two entries with one, so that a single undo reverts both. */
  combineEntries(first: UndoEntry, second: UndoEntry): UndoEntry {
    const appliedCommands = [...first.appliedCommands, ...second.appliedCommands];
    const entry = { ...first, steps: [...first.steps, ...second.steps], appliedCommands };
    this.entries = this.entries.filter((other) => other !== first && other !== second);
    if (appliedCommands.length > 0) this.entries.push(entry);
    return entry;
  }

  /** Removes a refused command from the queue, with an undo that puts it back. */
  discardCommand(queued: QueuedCommand): void {
    const name = quoteText(isTodoCommand(queued) ? queued.todo.description : queued.record.name);
    const restoreCommands = this.store.discardRestorably([queued]);
    const onUndo = (): void => {
      restoreCommands();
      this.notices.showMessage(`Your change to ${name} is back, and still not saved.`);
    };
    this.offerUndo(name, `Discarded your change to ${name}`, onUndo);
  }

  /** Shows `message` for an action that is not a command, with an undo that calls `onUndo`. */
  offerUndo(name: string, message: string, onUndo: () => void): void {
    const entry = { name, isSingleTodo: true, steps: [], appliedCommands: [], appliedRecordCommands: [], onUndo };
    this.entries.push(entry);
    this.notices.offerUndo(message, () => this.undo(entry));
  }

  /**
   * Shows what `entry` changed, and corrects that if the server's result differs. `summary` replaces the text while all
   * commands apply, for an action that is more than its todos' changes, such as renaming a category.
   */
  announce(entry: UndoEntry, summary?: string): void {
    const { steps, appliedCommands, appliedRecordCommands } = entry;
    const predictedText = this.messages.formatResult(entry, appliedCommands);
    this.showResult(entry, summary ?? predictedText, appliedCommands);
    this.outcomes.subscribe([...steps, ...appliedRecordCommands], (outcome) => {
      const isUndone = appliedCommands.length > 0 && !this.entries.includes(entry);
      if (isUndone) return;
      const confirmedCommands = this.listConfirmedCommands(entry, outcome);
      const text = this.messages.formatResult(entry, confirmedCommands, outcome);
      // Both texts are formatted now, since "Tomorrow" may have become "Today" while the commands were pending.
      if (text !== this.messages.formatResult(entry, appliedCommands))
        this.showResult(entry, text, confirmedCommands, confirmedCommands.length > 0);
    });
  }

  undoLast(): void {
    const last = this.entries.at(-1);
    if (last) this.undo(last);
    else this.notices.showMessage('There is nothing to undo.');
  }

  undo(entry: UndoEntry): void {
    if (!this.entries.includes(entry)) return;
    this.entries = this.entries.filter((other) => other !== entry);
    if (entry.steps.length + entry.appliedRecordCommands.length > 0) this.enqueueUndo(entry);
    entry.onUndo?.();
  }

  private enqueueEntry(
    name: string,
    isSingleTodo: boolean,
    steps: readonly Step[],
    recordSteps: readonly RecordStep[],
  ): UndoEntry {
    const appliedRecordCommands =
      recordSteps.length > 0 ? replayRecordSteps(new Map(this.records.byKey()), recordSteps) : [];
    const entry = { name, isSingleTodo, steps, appliedCommands: this.store.predict(steps), appliedRecordCommands };
    this.store.enqueueSteps([...appliedRecordCommands, ...steps]);
    if (entry.appliedCommands.length + appliedRecordCommands.length > 0) this.entries.push(entry);
    return entry;
  }

  private enqueueUndo(entry: UndoEntry): void {
    const commandIds = getCommandIds([...entry.steps, ...entry.appliedRecordCommands]);
    void this.store.discard(this.store.refused().filter(({ command }) => commandIds.includes(command.id)));
    const showNoEffect = (): void =>
      this.notices.showMessage(`Your change to ${entry.name} had no effect, so there is nothing to undo.`);
    const listEffective = <Each extends { command: { id: string } }>(commands: readonly Each[]): Each[] => {
      const { unappliedIds } = this.outcomes.getOutcome(commandIds);
      return commands.filter(({ command }) => !unappliedIds.has(command.id));
    };
    const context = this.createCommandContext();
    const todoSteps = buildUndoSteps(listEffective(entry.appliedCommands), context);
    const recordSteps = buildRecordUndoSteps(listEffective(entry.appliedRecordCommands), context);
    if (todoSteps.length + recordSteps.length === 0) {
      showNoEffect();
      return;
    }
    if (todoSteps.length > 0 && !todoSteps.some(({ todo }) => this.store.canWrite(todo.listId))) {
      this.notices.showMessage(this.messages.formatUndoResult(entry, 0, 'You can no longer change its list.'));
      return;
    }

    const steps = [...todoSteps, ...recordSteps];
    const predictedCount = this.store.predict(todoSteps).length + recordSteps.length;
    const predictedText = this.messages.formatUndoResult(entry, predictedCount, undefined);
    this.store.enqueueSteps(steps);
    this.notices.showMessage(predictedText);
    this.outcomes.subscribe(steps, ({ unappliedIds, refusalReason }) => {
      const text = this.messages.formatUndoResult(entry, steps.length - unappliedIds.size, refusalReason);
      if (listEffective([...entry.appliedCommands, ...entry.appliedRecordCommands]).length === 0) showNoEffect();
      else if (text !== predictedText) this.notices.showMessage(text);
    });
  }

  /** The replica also holds the effects of later actions, so only the last entry takes values from it. */
  private listConfirmedCommands(entry: UndoEntry, { unappliedIds }: Outcome): AppliedCommand[] {
    const commands = entry.appliedCommands.filter(({ command }) => !unappliedIds.has(command.id));
    return entry === this.entries.at(-1)
      ? commands.map((applied) => this.outcomes.withServerValues(applied))
      : commands;
  }

  private showResult(
    entry: UndoEntry,
    text: string,
    appliedCommands: readonly AppliedCommand[],
    canUndo = this.entries.includes(entry),
  ): void {
    const passed = listPassedDates(appliedCommands);
    const keepAction = { text: this.messages.formatKeepLabel(passed), handler: () => this.keepOccurrences(passed) };
    if (canUndo) this.notices.offerUndo(text, () => this.undo(entry), passed.length > 0 ? keepAction : undefined);
    else this.notices.showMessage(text);
  }

  private keepOccurrences(passed: readonly PassedDates[]): void {
    const context = this.createCommandContext();
    const steps = passed.flatMap(({ todo, latestDate }) =>
      buildPatchSteps(todo, buildKeepOccurrencePatch(todo, latestDate), context),
    );
    this.announce(
      this.performSteps(
        passed.map(({ todo }) => todo),
        steps,
      ),
    );
  }
}
