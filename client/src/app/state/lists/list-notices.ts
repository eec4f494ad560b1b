import { effect, Injectable, inject, signal } from '@angular/core';
import type { List, Role } from '@todo-stack/shared-types';
import { quoteText } from '../../ui/text-format';
import { TodoStore } from '../todos/todo-store';

const ROLE_VERBS: Record<Role, string> = { owner: 'now own', editor: 'can now edit', viewer: 'can now only view' };

export function formatListRemoval({ name }: List): string {
  return `You are no longer in ${quoteText(name)}. You were removed, or it was deleted.`;
}

/** The changes that someone else made to the user's access to a list, until the user dismisses them. */
@Injectable({ providedIn: 'root' })
export class ListNotices {
  private readonly store = inject(TodoStore);
  private previousLists: readonly List[] = [];

  readonly all = signal<readonly { listId: string; text: string }[]>([]);

  constructor() {
    effect(() => {
      const lists = this.store.lists();
      for (const previous of this.previousLists) {
        const list = lists.find(({ id }) => id === previous.id);
        if (list?.role === previous.role) continue;
        const text = list ? `You ${ROLE_VERBS[list.role]} ${quoteText(list.name)}.` : formatListRemoval(previous);
        this.dismiss(previous.id);
        this.all.update((notices) => [...notices, { listId: previous.id, text }]);
      }
      this.previousLists = lists;
    });
  }

  dismiss(listId: string): void {
    this.all.update((notices) => notices.filter((notice) => notice.listId !== listId));
  }

  /** Suppresses the notice of the user's own change to `listId`, whether or not a sync has already delivered it. */
  ignoreChange(listId: string): void {
    this.previousLists = this.previousLists.filter(({ id }) => id !== listId);
    this.dismiss(listId);
  }
}
