import type { TimeZone, Todo } from '@todo-stack/shared-types';
import { toInputValue } from '../../platform/time/input-value';
import { getSortKey } from '../../state/todos/order';
import type { TodoTree } from '../../state/todos/tree';
import type { Occurrence } from '../views/occurrences';
import { DONE, type Group, type View } from '../views/views';

/** A todo in a view, with the subtasks that are nested under it. */
export interface OutlineNode {
  todo: Occurrence;
  children: OutlineNode[];
}

export interface OutlineSection {
  group: Group;
  branches: OutlineNode[];
  /** The top-level todos, and those of their nested subtasks that belong to `group` themselves. */
  todos: Todo[];
}

/** Whether `view` shows `todo` under `parent`, if that is its parent. */
export function canNestUnder(todo: Todo, parent: Todo, view: View): boolean {
  // An open todo must not be hidden among the done ones.
  if (view.isFlat || (parent.done && !todo.done)) return false;
  const group = view.isByDay ? view.getGroup(todo) : undefined;
  return group === undefined || group === view.getGroup(parent);
}

/** Groups, nests and sorts the todos of `view`. */
export function buildOutline(
  todos: readonly Todo[],
  view: View,
  { tree, zone }: { tree: TodoTree; zone: TimeZone },
): OutlineSection[] {
  function isNested(todo: Todo): boolean {
    const parent = tree.getParent(todo);
    return (
      parent !== undefined &&
      canNestUnder(todo, parent, view) &&
      (view.getGroup(parent) !== undefined || isNested(parent))
    );
  }
  function buildNode(todo: Todo): OutlineNode {
    if (tree.getChildren(todo).length === 0) return { todo, children: [] };
    const children = tree.getChildren(todo).filter((child) => canNestUnder(child, todo, view));
    return { todo, children: sortByKey(children, (child) => getSortKey(child, zone)).map(buildNode) };
  }

  const groups = new Map<Group, Todo[]>(view.days.map((day) => [day, []]));
  function addToGroup(todo: Todo): void {
    const group = view.getGroup(todo);
    if (!group || isNested(todo)) return;
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group)?.push(todo);
  }
  for (const todo of todos) {
    addToGroup(todo);
    if (todo.repeat) view.listFutureOccurrences?.(todo).forEach(addToGroup);
  }
  const getRank = (todo: Todo): string => computeRank(todo, zone);
  return [...groups]
    .sort(([a], [b]) => a.rank - b.rank)
    .map(([group, groupTodos]) => {
      const ordered =
        group === DONE
          ? sortByKey(groupTodos, (todo) => todo.completedAt ?? '').reverse()
          : sortByKey(groupTodos, getRank);
      const branches = ordered.map(buildNode);
      const subtasks = branches
        .filter(({ children }) => children.length > 0)
        .flatMap(listNestedTodos)
        .filter((todo) => view.getGroup(todo) === group);
      return { group, branches, todos: ordered.concat(subtasks) };
    });
}

function listNestedTodos({ children }: OutlineNode): Todo[] {
  return children.flatMap((child) => [child.todo, ...listNestedTodos(child)]);
}

function sortByKey(todos: readonly Todo[], getKey: (todo: Todo) => string): Todo[] {
  const keyed = todos.map((todo) => ({ todo, key: getKey(todo) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key))).map(({ todo }) => todo);
}

// Ranks are cached by todo, since todos are immutable and are re-sorted on every change and search keystroke.
const rankCache = new WeakMap<Todo, { zone: TimeZone; rank: string }>();

function computeRank(todo: Todo, zone: TimeZone): string {
  const cached = rankCache.get(todo);
  if (cached?.zone === zone) return cached.rank;
  const rank = [toInputValue(todo.dueDate, zone).slice(0, 10), getSortKey(todo, zone, 'day')].join('');
  rankCache.set(todo, { zone, rank });
  return rank;
}
