import { Injectable, inject } from '@angular/core';
import type { Priority, Todo } from '@todo-stack/shared-types';
import {
  buildPatchSteps,
  buildSchedulePatch,
  buildTagPatch,
  type FieldPatch,
  type MoveScope,
  type Schedule,
  withMoveScope,
} from '@todo-stack/shared-types/rules';
import { Notices } from '../../ui/notices';
import { Account } from '../account/account';
import { type UndoEntry, UndoHistory } from '../actions/undo-history';
import { type TodoEdit, validateFields } from '../changes/fields';
import { Clock } from '../clock/clock';
import { withOrderReset } from '../todos/order';
import { inferEditScope, MoveScopePrompt } from './move-scope-prompt';

export interface PatchOptions {
  /** What a series' new date applies to. By default it is inferred, or the user is asked. */
  scope?: MoveScope;
  /** Shows no message. The change still has its undo entry. */
  isSilent?: boolean;
}

/**
 * User actions that set fields on any number of todos. Each action is one undo entry with one message, and resolves to
 * that entry, or to undefined if the user cancels or a value is invalid. Without a question it applies synchronously.
 */
@Injectable({ providedIn: 'root' })
export class FieldActions {
  private readonly history = inject(UndoHistory);
  private readonly account = inject(Account);
  private readonly clock = inject(Clock);
  private readonly notices = inject(Notices);
  private readonly scopePrompt = inject(MoveScopePrompt);

  /** `todos` are the versions that the user saw. A function as `patch` builds the patch of each. */
  applyPatch(
    todos: readonly Todo[],
    patch: FieldPatch | ((todo: Todo) => FieldPatch),
    options?: PatchOptions,
  ): Promise<UndoEntry | undefined> {
    const edits = todos.map((todo) => ({ todo, patch: typeof patch === 'function' ? patch(todo) : patch }));
    return this.applyEdits(edits, options);
  }

  async applyEdits(edits: readonly TodoEdit[], { scope, isSilent }: PatchOptions = {}): Promise<UndoEntry | undefined> {
    try {
      for (const { patch } of edits) validateFields(patch);
    } catch (error) {
      this.notices.showError('Nothing was changed.', error);
      return undefined;
    }
    const scopedEdits = edits.map((edit) => ({ ...edit, scope: scope ?? inferEditScope(edit) }));
    const ambiguousEdits = scopedEdits.filter((edit) => !edit.scope);
    const answer = ambiguousEdits.length > 0 ? await this.scopePrompt.askForScope(ambiguousEdits) : 'occurrence';
    if (!answer) return undefined;
    const context = this.history.createCommandContext();
    const undoEntry = this.history.performSteps(
      edits.map(({ todo }) => todo),
      scopedEdits.flatMap(({ todo, patch, scope = answer }) =>
        buildPatchSteps(todo, withOrderReset(todo, withMoveScope(todo, patch, scope), this.clock.zone()), context),
      ),
    );
    if (!isSilent) this.history.announce(undoEntry);
    return undoEntry;
  }

  schedule(todos: readonly Todo[], schedule: Schedule, options?: PatchOptions): Promise<UndoEntry | undefined> {
    const [timeZone, { remindBefore }] = [this.clock.zone().name, this.account.preferences()];
    return this.applyPatch(todos, (todo) => buildSchedulePatch(todo, schedule, timeZone, remindBefore), options);
  }

  setPriority(todos: readonly Todo[], priority: Priority): void {
    void this.applyPatch(todos, { priority });
  }

  assign(todos: readonly Todo[], assignee: string | undefined): void {
    void this.applyPatch(todos, { assignee: assignee ?? null });
  }

  setTag(todos: readonly Todo[], tag: string, isOn: boolean): void {
    void this.applyPatch(todos, (todo) => buildTagPatch(todo, tag, isOn));
  }
}
