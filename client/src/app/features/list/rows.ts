import { getQualifiedTodoId, type Todo } from '@todo-stack/shared-types';
import type { Occurrence } from '../views/occurrences';
import type { Group, View } from '../views/views';
import type { OutlineNode, OutlineSection } from './outline';

/** Lengths are in rem, so that they follow the text size. */
export const HEADING_HEIGHT = 2.75;
export const INDENT = 1.5;
const TODO_HEIGHT = 3.625;
/** The height of a subtask that shows only its title. */
const TITLE_ONLY_HEIGHT = 2.75;
/** The width of the button that folds a todo's subtasks. */
const FOLD_WIDTH = 3.25;
const LINE_HEIGHT = 1.25;
const MAX_INDENTS = 4;

interface BaseRow {
  key: string;
  top: number;
  height: number;
  group: Group;
  isFolded: boolean;
}

export interface HeadingRow extends BaseRow {
  todo?: undefined;
  todos: Todo[];
  /** The height of the whole group, which bounds its sticky heading. */
  span: number;
}

export interface TodoRow extends BaseRow {
  todo: Occurrence;
  heading: HeadingRow;
  parent: TodoRow | undefined;
  indents: number;
  /** The maximum number of lines for the title. */
  lines: number;
  canFold: boolean;
}

export type Row = HeadingRow | TodoRow;

export interface LayoutOptions {
  viewKey: string;
  folded: ReadonlySet<string>;
  /** `reservedWidth` is the width used by indentation and the fold button, in rem. */
  countTitleLines(title: string, reservedWidth: number): number;
}

export function layoutRows(
  sections: readonly OutlineSection[],
  { viewKey, folded, countTitleLines }: LayoutOptions,
): Row[] {
  const rows: Row[] = [];
  function appendRow({ todo, children }: OutlineNode, heading: HeadingRow, parent?: TodoRow): void {
    const key = todo.isLater ? `${getQualifiedTodoId(todo)} ${todo.dueDate}` : getQualifiedTodoId(todo);
    const indents = parent ? Math.min(MAX_INDENTS, parent.indents + 1) : 0;
    const lines = countTitleLines(todo.description, indents * INDENT + (children.length > 0 ? FOLD_WIDTH : 0));
    const height = (parent && hasOnlyTitle(todo) ? TITLE_ONLY_HEIGHT : TODO_HEIGHT) + (lines - 1) * LINE_HEIGHT;
    const { group } = heading;
    const row = {
      key,
      top: getTotalHeight(rows),
      height,
      group,
      isFolded: folded.has(key),
      todo,
      heading,
      parent,
      indents,
      lines,
      canFold: children.length > 0,
    };
    rows.push(row);
    for (const child of row.isFolded ? [] : children) appendRow(child, heading, row);
  }
  for (const { group, branches, todos } of sections) {
    // Cannot collide with a todo's key, which contains no space.
    const key = `${viewKey} ${group.label}`;
    const heading = {
      key,
      top: getTotalHeight(rows),
      height: HEADING_HEIGHT,
      group,
      isFolded: folded.has(key),
      todos,
      span: 0,
    };
    rows.push(heading);
    for (const node of heading.isFolded ? [] : branches) appendRow(node, heading);
    heading.span = getTotalHeight(rows) - heading.top;
  }
  return rows;
}

function hasOnlyTitle({
  dueDate,
  priority,
  category,
  remindAt,
  notes,
  assignee,
  tags,
  deadline,
  duration,
}: Todo): boolean {
  return (
    priority === 'normal' && !(dueDate || category || remindAt || notes || assignee || tags || deadline || duration)
  );
}

/**
 * Returns the todos that selecting the range `rows` adds. That excludes later occurrences, and a subtask that shows only
 * because of a parent that is selected, such as an undated one in Today.
 */
export function listSelectableTodos(rows: readonly Row[], view: View, isSelected: (key: string) => boolean): Todo[] {
  const range = new Set(rows);
  const hasSelectedAncestor = ({ parent }: TodoRow): boolean =>
    parent !== undefined && (range.has(parent) || isSelected(parent.key) || hasSelectedAncestor(parent));
  return rows.flatMap((row) =>
    row.todo && !row.todo.isLater && (view.getGroup(row.todo) || !hasSelectedAncestor(row)) ? row.todo : [],
  );
}

export function getTotalHeight(rows: readonly Row[]): number {
  const last = rows.at(-1);
  return last ? last.top + last.height : 0;
}

/** Returns the index of the first row whose bottom is below `offset`, or `rows.length` if there is none. */
export function findRowIndex(rows: readonly Row[], offset: number): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const row = rows[middle];
    if (row && row.top + row.height > offset) high = middle;
    else low = middle + 1;
  }
  return low;
}
