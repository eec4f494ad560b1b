import { inject } from '@angular/core';
import type { Priority, Todo } from '@todo-stack/shared-types';
import { Clock } from '../../state/clock/clock';
import { FieldActions } from '../../state/edits/field-actions';
import { Folds } from '../../state/preferences/folds';
import { TodoStore } from '../../state/todos/todo-store';
import type { MenuPane } from '../menu/menus';
import { Selection } from '../menu/selection';
import { QuickAddState } from '../quick-add/quick-add-state';
import type { RowCommands } from './row-commands';
import type { RowFocus } from './row-focus';
import { findRowIndex, type Row, type TodoRow } from './rows';

type KeyAction = (() => void) | undefined;

const PANE_BY_KEY: Partial<Record<string, MenuPane>> = { d: 'date', a: 'assign', v: 'move', l: 'tags' };
const PRIORITY_BY_KEY: Partial<Record<string, Priority>> = { 1: 'high', 2: 'normal', 3: 'low' };

/** The keyboard shortcuts of a focused row. */
export class RowKeys {
  private readonly fieldActions = inject(FieldActions);
  private readonly store = inject(TodoStore);
  private readonly clock = inject(Clock);
  private readonly folds = inject(Folds);
  private readonly selection = inject(Selection);
  private readonly quickAddState = inject(QuickAddState);

  constructor(
    private readonly rows: () => readonly Row[],
    private readonly focus: RowFocus,
    private readonly commands: RowCommands,
  ) {}

  handleKeydown(event: KeyboardEvent, row: Row): void {
    const action = this.resolveAction(event, row);
    if (!action) return;
    event.preventDefault();
    action();
  }

  private resolveAction(event: KeyboardEvent, row: Row): KeyAction {
    const { key } = event;
    if (event.ctrlKey || event.metaKey) return key === 'a' ? () => this.commands.selectRows(this.rows()) : undefined;
    const editableRow = row.todo && !row.todo.isLater && this.store.canWrite(row.todo.listId) ? row : undefined;
    if (event.altKey) return editableRow && this.resolveReorderAction(key, editableRow);
    const navigation = this.resolveNavigationAction(event, row);
    // The focus advances after an edit, so key auto-repeat would edit every row in the list.
    if (navigation || event.repeat) return navigation;
    const todos = this.selection.isActive() ? this.selection.todos() : editableRow && [editableRow.todo];
    return (
      (editableRow && this.resolveRowAction(event, editableRow)) ?? (todos && this.resolveEditAction(key, row, todos))
    );
  }

  private resolveNavigationAction({ key, shiftKey }: KeyboardEvent, row: Row): KeyAction {
    const rows = this.rows();
    const index = findRowIndex(rows, row.top);
    const createFocusAction = (next: Row | undefined) => (): void => {
      if (shiftKey) this.commands.selectRows([row, next ?? row]);
      this.focus.moveTo(shiftKey ? (next ?? row) : next);
    };
    if (key === 'ArrowDown' || key === 'j') return createFocusAction(rows[index + 1] ?? row);
    if (key === 'ArrowUp' || key === 'k') return createFocusAction(rows[index - 1]);
    if (key === 'Home') return () => this.focus.moveTo(rows[0]);
    if (key === 'End') return () => this.focus.moveTo(rows.at(-1));
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return undefined;
    return () => (row.todo ? row.canFold : row.todos.length > 0) && this.folds.set(row.key, key === 'ArrowLeft');
  }

  private resolveReorderAction(key: string, row: TodoRow): KeyAction {
    const { reorderer } = this.commands;
    const reorderActions: Record<string, KeyAction> = {
      ArrowUp: () => reorderer.moveByOne(row, 'before'),
      ArrowDown: () => reorderer.moveByOne(row, 'after'),
      ArrowRight: () => reorderer.indent(row),
      ArrowLeft: () => reorderer.outdent(row),
    };
    const reorder = reorderActions[key];
    return reorder && (() => this.commands.runChange(row, reorder));
  }

  /** Resolves the actions that apply to the row's todo, regardless of the selection. */
  private resolveRowAction({ key, target }: KeyboardEvent, row: TodoRow): KeyAction {
    // On the row's other buttons, Space presses them.
    const isOnMain = target instanceof Element && target.matches('[data-main]');
    if (key === ' ' && isOnMain) return () => this.selection.toggle(row.todo);
    if (key === '.') return () => this.commands.openMenu(row, [row.todo], 'all');
    return key === 's' ? () => this.quickAddState.startAdding({ parent: row.todo }) : undefined;
  }

  private resolveEditAction(key: string, row: Row, todos: readonly Todo[]): KeyAction {
    if (key === 'x') return () => this.commands.toggleDone(row, todos);
    if (key === 'Delete' || key === 'Backspace') return () => this.commands.remove(row, todos);
    const [pane, priority] = [PANE_BY_KEY[key], PRIORITY_BY_KEY[key]];
    if (pane) return () => this.commands.openMenu(row, todos, pane);
    if (priority) return () => this.commands.runChange(row, () => this.fieldActions.setPriority(todos, priority));
    const dueDate = this.clock.quickDays().find((choice) => choice.key === key)?.dueDate;
    return dueDate ? () => void this.commands.schedule(todos, dueDate, row) : undefined;
  }
}
