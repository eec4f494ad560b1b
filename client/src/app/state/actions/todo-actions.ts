import { Injectable, inject } from '@angular/core';
import type { Todo } from '@todo-stack/shared-types';
import {
  buildAddStep,
  buildDeleteStep,
  buildDoneStep,
  buildMoveStep,
  buildSkipStep,
  type CommandContext,
  type Step,
} from '@todo-stack/shared-types/rules';
import { TodoStore } from '../todos/todo-store';
import { type UndoEntry, UndoHistory } from './undo-history';

/** Undoable user actions on whole todos. A method that returns an `UndoEntry` leaves the toast to its caller. */
@Injectable({ providedIn: 'root' })
export class TodoActions {
  private readonly store = inject(TodoStore);
  private readonly history = inject(UndoHistory);

  add(todos: readonly Todo[]): UndoEntry {
    return this.performSteps(todos, buildAddStep);
  }

  /** Completes `todos`, or reopens them if all are done. */
  toggleDone(todos: readonly Todo[]): void {
    const openTodos = todos.filter(({ done }) => !done);
    const isCompleting = openTodos.length > 0;
    const subjects = isCompleting ? this.selectRoots(openTodos) : todos;
    this.history.announce(this.performSteps(subjects, (todo, context) => buildDoneStep(todo, isCompleting, context)));
  }

  skip(todo: Todo): void {
    this.history.announce(this.performSteps([todo], buildSkipStep));
  }

  remove(todos: readonly Todo[]): void {
    this.history.announce(this.performSteps(this.selectRoots(todos), buildDeleteStep));
  }

  move(todos: readonly Todo[], listId: string | undefined): void {
    const roots = this.selectRoots(todos);
    this.history.announce(this.performSteps(roots, (todo, context) => buildMoveStep(todo, listId, context)));
  }

  /** `todo` may be the editor's copy, while the tree is keyed by the store's instances. */
  getSubtasks(todo: Todo): Todo[] {
    return this.store.tree().getDescendants(this.store.findCurrent(todo) ?? todo);
  }

  private performSteps(todos: readonly Todo[], buildStep: (todo: Todo, context: CommandContext) => Step): UndoEntry {
    const context = this.history.createCommandContext();
    return this.history.performSteps(
      todos,
      todos.map((todo) => buildStep(todo, context)),
    );
  }

  /** Omits the descendants of other items in `todos`, since an action cascades to them. */
  private selectRoots(todos: readonly Todo[]): Todo[] {
    const descendants = new Set(todos.flatMap((todo) => this.getSubtasks(todo)));
    return todos.filter((todo) => !descendants.has(todo));
  }
}
