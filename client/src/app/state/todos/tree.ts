import { getQualifiedTodoId, type Todo } from '@todo-stack/shared-types';

/** Exceeds any practical nesting, and bounds the recursion. */
const MAX_DEPTH = 32;

/** The parent and children of each todo. A todo whose parent is missing, or that is in a cycle, is a root. */
export class TodoTree {
  private readonly parents = new Map<Todo, Todo>();
  private readonly children = new Map<Todo, Todo[]>();

  constructor(todos: ReadonlyMap<string, Todo>) {
    const findParent = ({ parentId, listId }: Todo): Todo | undefined =>
      parentId === undefined ? undefined : todos.get(getQualifiedTodoId({ id: parentId, listId }));
    for (const todo of todos.values()) {
      const parent = findParent(todo);
      if (!parent) continue;
      const ancestors = new Set<Todo>();
      for (
        let next: Todo | undefined = parent;
        next && !ancestors.has(next) && ancestors.size < MAX_DEPTH;
        next = findParent(next)
      )
        ancestors.add(next);
      if (ancestors.has(todo) || ancestors.size === MAX_DEPTH) continue;
      this.parents.set(todo, parent);
      const siblings = this.children.get(parent) ?? [];
      siblings.push(todo);
      this.children.set(parent, siblings);
    }
  }

  getParent(todo: Todo): Todo | undefined {
    return this.parents.get(todo);
  }

  getChildren(todo: Todo): readonly Todo[] {
    return this.children.get(todo) ?? [];
  }

  getDescendants(todo: Todo): Todo[] {
    return this.getChildren(todo).flatMap((child) => [child, ...this.getDescendants(child)]);
  }
}
