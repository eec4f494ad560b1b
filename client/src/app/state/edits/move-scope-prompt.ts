import { Injectable, inject } from '@angular/core';
import { inferMoveScope, type MoveScope } from '@todo-stack/shared-types/rules';
import { Notices } from '../../ui/notices';
import { formatTodoNames } from '../actions/change-message';
import type { TodoEdit } from '../changes/fields';
import { Clock } from '../clock/clock';

/** Returns undefined if only the user can tell. A patch that sets `repeat` needs no question. */
export function inferEditScope({ todo, patch: { dueDate, repeat } }: TodoEdit): MoveScope | undefined {
  return !dueDate || repeat !== undefined ? 'occurrence' : inferMoveScope(todo, dueDate, Date.now());
}

/** Asks whether a new date is for one occurrence of a series or for all. */
@Injectable({ providedIn: 'root' })
export class MoveScopePrompt {
  private readonly notices = inject(Notices);
  private readonly clock = inject(Clock);

  /** Asks once for all of `edits`. Resolves to undefined on cancel. */
  askForScope(edits: readonly TodoEdit[]): Promise<MoveScope | undefined> {
    const name = formatTodoNames(edits.map(({ todo }) => todo));
    const isSingle = edits.length === 1;
    return this.notices.choose<MoveScope>(
      isSingle ? 'Move this one, or all?' : 'Move these, or all?',
      isSingle
        ? `${name} repeats. Its new date is ${this.clock.formatDateTime(edits[0]?.patch.dueDate ?? '')}.`
        : `${name} repeat. Their later dates can stay, or follow.`,
      [
        { text: isSingle ? 'Only this one' : 'Only these', role: 'occurrence' },
        { text: 'All from now on', role: 'series' },
      ],
    );
  }
}
