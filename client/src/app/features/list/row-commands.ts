import { inject, type Signal } from '@angular/core';
import { formatIsoDay, type Todo } from '@todo-stack/shared-types';
import { TodoActions } from '../../state/actions/todo-actions';
import { FieldActions } from '../../state/edits/field-actions';
import { type MenuPane, Menus } from '../menu/menus';
import { Selection } from '../menu/selection';
import type { DropDestination } from './drag-controller';
import type { Drop, DropContext } from './drops';
import type { RowFocus } from './row-focus';
import { RowReorderer } from './row-reorderer';
import { listSelectableTodos, type Row, type TodoRow } from './rows';

/** Runs actions on todos from a row, and keeps the keyboard focus in the list. */
export class RowCommands {
  private readonly actions = inject(TodoActions);
  private readonly fieldActions = inject(FieldActions);
  private readonly menus = inject(Menus);
  private readonly selection = inject(Selection);

  readonly reorderer: RowReorderer;

  constructor(
    private readonly focus: RowFocus,
    private readonly context: Signal<DropContext>,
  ) {
    this.reorderer = new RowReorderer(context);
  }

  selectRows(rows: readonly Row[]): void {
    this.selection.add(listSelectableTodos(rows, this.context().view, (key) => this.selection.has(key)));
  }

  /** Selects the rows from the selection's anchor to `row`, which becomes the anchor. */
  selectRangeTo(row: TodoRow): void {
    const { rows } = this.context();
    const end = rows.indexOf(row);
    const anchorIndex = rows.findIndex(({ key }) => key === this.selection.anchor);
    const start = anchorIndex < 0 ? end : anchorIndex;
    this.selectRows(rows.slice(Math.min(start, end), Math.max(start, end) + 1));
    this.selection.anchor = row.key;
  }

  toggleDone(row: Row, todos: readonly Todo[]): void {
    this.focus.moveToNeighbor(row, todos);
    this.actions.toggleDone(todos);
    this.selection.clear();
  }

  remove(row: Row, todos: readonly Todo[]): void {
    this.focus.moveToNeighbor(row, todos);
    this.actions.remove(todos);
    this.selection.clear();
  }

  /** Runs a change that may move `row`, and then refocuses the row. */
  runChange(row: Row, applyChange: () => void): void {
    applyChange();
    this.selection.clear();
    this.focus.followRow(row);
  }

  /** A question may come first. Cancelling it keeps the selection. */
  async schedule(todos: readonly Todo[], dueDate: string | undefined, focusedRow?: Row): Promise<void> {
    if (await this.fieldActions.schedule(todos, { dueDate })) this.selection.clear();
    if (focusedRow) this.focus.followRow(focusedRow);
  }

  dropRows(rows: readonly TodoRow[], drop: Drop): void {
    if (drop.kind === 'order') {
      this.reorderer.moveBeside(rows, drop);
      this.selection.clear();
    } else
      void this.schedule(
        rows.map(({ todo }) => todo),
        drop.day === undefined ? undefined : formatIsoDay(drop.day),
      );
  }

  dropOutside(rows: readonly TodoRow[], { dropDay, dropList }: DropDestination): void {
    const todos = rows.map(({ todo }) => todo);
    if (dropDay) void this.schedule(todos, dropDay);
    else {
      this.actions.move(todos, dropList || undefined);
      this.selection.clear();
    }
  }

  openMenu(row: Row, todos: readonly Todo[], pane: MenuPane, anchorElement = this.focus.findRowElement(row)): void {
    const byKeyboard = this.focus.isInList();
    this.menus.open(todos, pane, anchorElement ?? document.body, (isApplied) => {
      if (isApplied) this.selection.clear();
      if (byKeyboard) this.focus.followRow(row);
    });
  }
}
