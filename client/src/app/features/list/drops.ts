import type { TimeZone } from '@todo-stack/shared-types';
import type { TodoTree } from '../../state/todos/tree';
import { DONE, NO_DATE, OVERDUE, type View } from '../views/views';
import { canNestUnder } from './outline';
import { findRowIndex, type HeadingRow, type Row, type TodoRow } from './rows';

// A drop changes either the order and the parent, or the day, and never both. Its marker and its effect both derive
// from the `Drop` that is resolved here.

export type DropSide = 'before' | 'after';

/** Puts the todos next to `anchor`, with the same parent. */
export interface OrderDrop {
  kind: 'order';
  anchor: TodoRow;
  side: DropSide;
}

/** Moves the todos to `day`, or clears their dates if that is undefined. */
export interface DayDrop {
  kind: 'day';
  heading: HeadingRow;
  day: number | undefined;
}

export type Drop = OrderDrop | DayDrop;

export interface DropContext {
  rows: readonly Row[];
  view: View;
  zone: TimeZone;
  tree: TodoTree;
}

/** Returns the effect of dropping `dragged` on the `side` half of `target`, or undefined if it has none. */
export function resolveDrop(
  dragged: readonly TodoRow[],
  target: Row,
  side: DropSide,
  context: DropContext,
): Drop | undefined {
  const roots = selectRootRows(dragged);
  if (target.todo && !target.todo.isLater) {
    if (dragged.includes(target)) return undefined;
    const anchor = side === 'after' ? findAnchorAfter(roots, target, context.rows) : target;
    if (roots.every((row) => canStandBeside(row, anchor, context))) return { kind: 'order', anchor, side };
  }
  return resolveDayDrop(dragged, target, context);
}

/** Whether `row` would show next to `anchor`, without a change of its date. */
export function canStandBeside(row: TodoRow, anchor: TodoRow, context: DropContext): boolean {
  const { view, zone } = context;
  if (anchor.parent) return canStandUnder(row, anchor.parent, context);
  const isSameDay = zone.parseDay(row.todo.dueDate) === zone.parseDay(anchor.todo.dueDate);
  return !view.isFlat && anchor.group !== DONE && view.getGroup(row.todo) === anchor.group && isSameDay;
}

/** Whether `row` can be a subtask of `parent`, and would show under it. */
export function canStandUnder({ todo }: TodoRow, parent: TodoRow, { view, tree }: DropContext): boolean {
  for (let ancestor: TodoRow['todo'] | undefined = parent.todo; ancestor; ancestor = tree.getParent(ancestor))
    if (ancestor === todo) return false;
  return todo.listId === parent.todo.listId && canNestUnder(todo, parent.todo, view);
}

/** Omits the rows that are nested under another of `rows`, since they follow it. */
export function selectRootRows(rows: readonly TodoRow[]): TodoRow[] {
  const rowSet = new Set(rows);
  return rows.filter((row) => !listAncestorRows(row).some((ancestor) => rowSet.has(ancestor)));
}

/** The distance from the top of the list to the line that marks `drop`, in rem. */
export function getMarkerOffset({ anchor, side }: OrderDrop, rows: readonly Row[]): number {
  if (side === 'before') return anchor.top;
  let lastRow: Row = anchor;
  for (let index = findRowIndex(rows, anchor.top) + 1; isNestedUnder(rows[index], anchor); index++)
    lastRow = rows[index] ?? lastRow;
  return lastRow.top + lastRow.height;
}

/** Below a last subtask, several levels end. A row keeps its own level if that is one of them. */
function findAnchorAfter([row]: readonly TodoRow[], target: TodoRow, rows: readonly Row[]): TodoRow {
  const nextRow = rows[findRowIndex(rows, target.top) + 1];
  const endingRows = [target, ...listAncestorRows(target).filter((ancestor) => !isNestedUnder(nextRow, ancestor))];
  return endingRows.find((ending) => ending !== row && ending.parent === row?.parent) ?? target;
}

function resolveDayDrop(dragged: readonly TodoRow[], target: Row, { zone }: DropContext): DayDrop | undefined {
  const { group } = target;
  if (group === DONE || group === OVERDUE || dragged.every((row) => row.todo.done)) return undefined;
  // Within its own group, a drag is for ordering. Only the heading gives a subtask that day.
  if (dragged.every((row) => row.group === group) && (target.todo || group.day === undefined)) return undefined;
  const root = target.todo && (listAncestorRows(target).at(-1) ?? target);
  const day = group.day ?? zone.parseDay(root?.todo.dueDate);
  // Clearing the date of a series would end it.
  if (day === undefined && (group !== NO_DATE || dragged.some(({ todo }) => todo.repeat))) return undefined;
  if (dragged.every(({ todo }) => zone.parseDay(todo.dueDate) === day)) return undefined;
  return { kind: 'day', heading: target.todo ? target.heading : target, day };
}

/** Nearest first. */
function listAncestorRows({ parent }: TodoRow): TodoRow[] {
  return parent ? [parent, ...listAncestorRows(parent)] : [];
}

function isNestedUnder(row: Row | undefined, ancestor: TodoRow): boolean {
  return row?.todo !== undefined && listAncestorRows(row).includes(ancestor);
}
