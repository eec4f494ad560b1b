import { afterNextRender, ChangeDetectorRef, effect, Injector, inject, untracked } from '@angular/core';
import type { Todo } from '@todo-stack/shared-types';
import { TodoActions } from '../../state/actions/todo-actions';
import { findRowIndex, type Row } from './rows';
import type { Viewport } from './viewport';

/** Manages the keyboard focus in a virtualized list whose rows can move or be removed. */
export class RowFocus {
  private readonly changeDetector = inject(ChangeDetectorRef);
  private readonly actions = inject(TodoActions);
  private readonly injector = inject(Injector);

  constructor(
    private readonly list: HTMLElement,
    private readonly rows: () => readonly Row[],
    private readonly viewport: Viewport,
    private readonly onExit: () => void,
  ) {
    effect(() => {
      rows();
      untracked(() => this.restoreAfterRender());
    });
  }

  /** If `row` is undefined, the focus leaves the list. */
  moveTo(row: Row | undefined): void {
    if (!row) {
      this.onExit();
      return;
    }
    this.viewport.scrollTo(row);
    // Renders synchronously, since the row may not be in the DOM yet and must have the focus before the next key.
    this.changeDetector.detectChanges();
    this.findRowElement(row)?.querySelector<HTMLElement>('[data-main]')?.focus({ preventScroll: true });
  }

  /** Focuses a neighboring row before `todos` are moved or removed, which would lose the focus. */
  moveToNeighbor(row: Row, todos: readonly Todo[]): void {
    if (!this.isInList()) return;
    const affectedTodos = new Set(todos.flatMap((todo) => [todo, ...this.actions.getSubtasks(todo)]));
    const remainingRows = this.rows().filter(({ todo }) => todo && !todo.isLater && !affectedTodos.has(todo));
    this.moveTo(remainingRows.find(({ top }) => top > row.top) ?? remainingRows.at(-1));
  }

  /** Refocuses a row after it moves. If it has left the view, focuses the row now at its former offset. */
  followRow({ key, top }: Row): void {
    requestAnimationFrame(() => {
      const rows = this.rows();
      this.moveTo(rows.find((row) => row.key === key) ?? rows[findRowIndex(rows, top)] ?? rows.at(-1));
    });
  }

  isInList(): boolean {
    return this.list.querySelector(':focus-visible') !== null;
  }

  findRowElement({ key }: Row): Element | null {
    return this.list.querySelector(`[data-key="${CSS.escape(key)}"]`);
  }

  /** Reordering detaches rows from the DOM briefly, which loses the focus. */
  private restoreAfterRender(): void {
    const focused = document.activeElement;
    if (!(focused instanceof HTMLElement && this.list.contains(focused))) return;
    const restoreFocus = (): void => {
      if (document.activeElement === document.body) focused.focus({ preventScroll: true });
    };
    afterNextRender(restoreFocus, { injector: this.injector });
  }
}
