import { computed, effect, Injectable, inject, untracked } from '@angular/core';
import type { Todo } from '@todo-stack/shared-types';
import { Account } from '../../state/account/account';
import { Dismissals, getDismissalKey } from '../../state/preferences/dismissals';
import { TodoStore } from '../../state/todos/todo-store';

/** Tracks the todos that someone else has assigned to the user since this device's first sync, until dismissed. */
@Injectable({ providedIn: 'root' })
export class Assignments {
  private readonly store = inject(TodoStore);
  private readonly account = inject(Account);
  private readonly dismissals = inject(Dismissals);

  /** Undefined until the account and the todos are loaded. */
  private readonly assignedTodos = computed(() => {
    const me = this.account.me()?.id;
    if (!me || !this.store.loaded()) return undefined;
    return this.store.todos().filter(({ assignee, assignedBy }) => assignee === me && assignedBy !== me);
  });
  readonly newlyAssigned = computed(() => {
    const seenKeys = this.dismissals.seenAssignments();
    const isNew = (todo: Todo): boolean => !todo.done && seenKeys?.includes(getDismissalKey(todo)) === false;
    return this.assignedTodos()?.filter(isNew) ?? [];
  });

  constructor() {
    // A key is forgotten once its todo is no longer assigned, so that another assignment shows again. A pending change
    // may still be undone or refused, so that waits until there is none.
    effect(() => {
      const [keys, seenKeys] = [this.assignedTodos()?.map(getDismissalKey), this.dismissals.seenAssignments()];
      if (!keys || (seenKeys && this.store.pending().length > 0)) return;
      const keptKeys = seenKeys?.filter((key) => keys.includes(key)) ?? keys;
      if (keptKeys.length !== seenKeys?.length) untracked(() => this.dismissals.setSeenAssignments(keptKeys));
    });
  }

  dismiss(todo: Todo): void {
    this.dismissals.setSeenAssignments([...(this.dismissals.seenAssignments() ?? []), getDismissalKey(todo)]);
  }
}
