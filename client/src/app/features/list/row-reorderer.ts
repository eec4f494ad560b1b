import { inject, type Signal } from '@angular/core';
import { FieldActions } from '../../state/edits/field-actions';
import { buildOrderEdits, findPositionBetween, getSortKey } from '../../state/todos/order';
import { TodoStore } from '../../state/todos/todo-store';
import { Notices } from '../../ui/notices';
import { quoteText } from '../../ui/text-format';
import { DONE } from '../views/views';
import {
  canStandBeside,
  canStandUnder,
  type DropContext,
  type DropSide,
  type OrderDrop,
  selectRootRows,
} from './drops';
import type { TodoRow } from './rows';

const SEARCH_MESSAGE = 'Search results cannot be ordered or nested. Open the todo’s list to do that.';

/** Converts a row move, by drag or keyboard, into changes of `position` and `parentId`. It never changes a date. */
export class RowReorderer {
  private readonly actions = inject(FieldActions);
  private readonly store = inject(TodoStore);
  private readonly notices = inject(Notices);

  constructor(private readonly context: Signal<DropContext>) {}

  /** Moves `row` one position up or down among its siblings. */
  moveByOne(row: TodoRow, side: DropSide): void {
    const siblings = this.listSiblings(row);
    const anchor = siblings[siblings.indexOf(row) + (side === 'before' ? -1 : 1)];
    if (anchor && canStandBeside(row, anchor, this.context())) this.moveBeside([row], { kind: 'order', anchor, side });
    else if (row.group === DONE && !row.parent) this.explainRefusal('Done todos stand in the order of completion.');
    else {
      const scope = row.parent ? `under ${quoteText(row.parent.todo.description)}` : 'of its day';
      this.explainRefusal(`It is already the ${side === 'before' ? 'first' : 'last'} ${scope}.`);
    }
  }

  /** Makes `row` the last subtask of the todo above it. */
  indent(row: TodoRow): void {
    const { rows, tree, zone } = this.context();
    const parent = rows
      .slice(0, rows.indexOf(row))
      .findLast((other) => !other.todo || (other.parent === row.parent && !other.todo.isLater));
    if (!parent?.todo || !canStandUnder(row, parent, this.context())) {
      this.explainRefusal('There is no todo above that it can go under.');
      return;
    }
    const sortKeys = tree.getChildren(parent.todo).map((child) => getSortKey(child, zone));
    const position = findPositionBetween(sortKeys.sort().at(-1) ?? 'm') ?? null;
    void this.actions.applyPatch([row.todo], { parentId: parent.todo.id, position });
  }

  outdent(row: TodoRow): void {
    const { parent, todo } = row;
    if (!parent) return;
    if (canStandBeside(row, parent, this.context()))
      this.moveBeside([row], { kind: 'order', anchor: parent, side: 'after' });
    else if (!parent.parent && this.context().view.getGroup(todo))
      void this.actions.applyPatch([todo], { parentId: null, position: null });
    else this.explainRefusal('By itself it would not show on this page. Open its list to move it out.');
  }

  /** The rows keep their order among each other. */
  moveBeside(rows: readonly TodoRow[], { anchor, side }: OrderDrop): void {
    const movedRows = selectRootRows(rows);
    const movedRowSet = new Set(movedRows);
    const siblings = this.listSiblings(anchor).filter((sibling) => !movedRowSet.has(sibling));
    const parentId = anchor.parent?.todo.id;
    const edits = buildOrderEdits({
      // A subtask that shows at the top level keeps its parent there.
      moved: movedRows.map(({ todo, parent }) => ({
        todo,
        parentId: parent === anchor.parent ? todo.parentId : parentId,
      })),
      siblings: siblings.map(({ todo }) => todo),
      index: siblings.indexOf(anchor) + (side === 'after' ? 1 : 0),
      order: anchor.parent ? 'subtasks' : 'day',
      zone: this.context().zone,
    });
    void this.actions.applyEdits(edits.filter(({ todo }) => this.store.canWrite(todo.listId)));
  }

  private explainRefusal(message: string): void {
    this.notices.showMessage(this.context().view.isFlat ? SEARCH_MESSAGE : message);
  }

  /** Returns the rows ordered only by position: those with the same parent and, at the top level, group and day. */
  private listSiblings({ parent, group, todo }: TodoRow): TodoRow[] {
    const { rows, zone } = this.context();
    const day = zone.parseDay(todo.dueDate);
    const isSibling = (other: TodoRow): boolean =>
      !other.todo.isLater &&
      other.parent === parent &&
      (parent !== undefined || (other.group === group && zone.parseDay(other.todo.dueDate) === day));
    return rows.flatMap((other) => (other.todo && isSibling(other) ? other : []));
  }
}
