import { computed, Injectable, inject, signal } from '@angular/core';
import { getQualifiedTodoId, type Todo } from '@todo-stack/shared-types';
import { TodoStore } from '../../state/todos/todo-store';

/** The todos that the user has selected for a bulk action. */
@Injectable({ providedIn: 'root' })
export class Selection {
  private readonly store = inject(TodoStore);
  private readonly keys = signal<ReadonlySet<string>>(new Set());
  /** The key of the todo at which a range selection starts. */
  anchor: string | undefined;

  /** Excludes todos that no longer exist or are read-only. */
  readonly todos = computed(() =>
    [...this.keys()]
      .flatMap((key) => this.store.byKey().get(key) ?? [])
      .filter(({ listId }) => this.store.canWrite(listId)),
  );
  readonly isActive = computed(() => this.todos().length > 0);

  has(key: string): boolean {
    return this.keys().has(key);
  }

  toggle(todo: Todo): void {
    const keys = new Set(this.keys());
    this.anchor = getQualifiedTodoId(todo);
    if (!this.store.canWrite(todo.listId)) return;
    if (!keys.delete(this.anchor)) keys.add(this.anchor);
    this.keys.set(keys);
  }

  add(todos: readonly Todo[]): void {
    const writable = todos.filter(({ listId }) => this.store.canWrite(listId));
    this.keys.update((keys) => new Set([...keys, ...writable.map(getQualifiedTodoId)]));
  }

  /** Deselects the todos whose keys are not in `visibleKeys`. */
  retain(visibleKeys: ReadonlySet<string>): void {
    const keys = [...this.keys()].filter((key) => visibleKeys.has(key));
    if (keys.length < this.keys().size) this.keys.set(new Set(keys));
  }

  clear(): void {
    if (this.keys().size > 0) this.keys.set(new Set());
    this.anchor = undefined;
  }
}
