import { Injectable, inject } from '@angular/core';
import { getFieldErrors } from '@todo-stack/sdk';
import { Todo } from '@todo-stack/shared-types';
import { buildAddStep, buildPatchSteps, type FieldPatch, type Step } from '@todo-stack/shared-types/rules';
import * as v from 'valibot';
import { TextJournal } from '../../platform/auth/text-journal';
import { type UndoEntry, UndoHistory } from '../actions/undo-history';
import { createLocalTodo, validateFields } from '../changes/fields';
import { Device } from '../device/device';
import { TodoStore } from '../todos/todo-store';

/** The `text` that the user typed over `base`, in a field of `todo` or in its box for a subtask. It is a stored format. */
const TextChange = v.object({
  todo: Todo,
  field: v.picklist(['description', 'notes', 'subtask']),
  base: v.string(),
  text: v.string(),
});
export type TextChange = v.InferOutput<typeof TextChange>;

function toPatch({ field }: TextChange, text: string): FieldPatch {
  return field === 'notes' ? { notes: text || null } : { description: text };
}

/** Returns the schema's message for the text of `change`, or undefined if it is valid. */
export function findTextError(change: TextChange): string | undefined {
  try {
    validateFields(toPatch(change, change.text));
    return undefined;
  } catch (error) {
    return Object.values(getFieldErrors(error))[0];
  }
}

/** Turns typed text into commands. */
@Injectable({ providedIn: 'root' })
export class TextActions {
  private readonly store = inject(TodoStore);
  private readonly history = inject(UndoHistory);
  private readonly device = inject(Device);
  private readonly journal = inject(TextJournal);

  /** Queues `change` with no message. If `previous` is given, one undo reverts both. */
  save(change: TextChange, previous?: UndoEntry): UndoEntry {
    const entry = this.history.performSteps([change.todo], this.buildSteps(change));
    return previous ? this.history.combineEntries(previous, entry) : entry;
  }

  /** Keeps invalid text among the refused changes, where the user can copy it. Blank text is dropped. */
  keepInvalid(change: TextChange, error: string): void {
    const reason = `The ${change.field === 'notes' ? 'notes' : 'title'} ${error}.`;
    if (change.text.trim())
      this.store.enqueueSteps(this.buildSteps(change), { reason, isConflict: false, cause: 'validation_failed' });
  }

  /** Shows the message of `entry`, unless it had no local effect. That is a conflict, which its refusal reports. */
  announce(entry: UndoEntry): void {
    if (entry.appliedCommands.length > 0) this.history.announce(entry);
  }

  /** Resolves once all commands that were queued so far are stored, since IndexedDB runs transactions in order. */
  waitUntilStored(): Promise<void> {
    return this.device.update({});
  }

  /** Saves the text that was being typed when a tab closed, reloaded or crashed. */
  recoverFromJournal(): void {
    this.journal.recover(TextChange, (change) => {
      const error = findTextError(change);
      if (error) this.keepInvalid(change, error);
      else this.announce(this.save(change));
      return this.waitUntilStored();
    });
  }

  private buildSteps(change: TextChange): Step[] {
    const { todo, field, base, text } = change;
    const context = this.history.createCommandContext();
    if (field === 'subtask')
      return [buildAddStep(createLocalTodo(todo.listId, { description: text, parentId: todo.id }), context)];
    const seenTodo = field === 'notes' ? { ...todo, notes: base || undefined } : { ...todo, description: base };
    return buildPatchSteps(seenTodo, toPatch(change, text), context);
  }
}
