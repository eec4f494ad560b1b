import { Injectable, signal } from '@angular/core';
import type { Todo } from '@todo-stack/shared-types';

export type MenuPane = 'all' | 'date' | 'priority' | 'assign' | 'move' | 'tags';

export interface MenuRequest {
  todos: readonly Todo[];
  pane: MenuPane;
  anchor: DOMRect;
  /** Called after an action on `todos`. `isApplied` is false if the user cancelled its question. */
  onDone?(isApplied: boolean): void;
}

/** The state of the open menu. The menu component is lazy-loaded. */
@Injectable({ providedIn: 'root' })
export class Menus {
  readonly request = signal<MenuRequest | undefined>(undefined);

  open(todos: readonly Todo[], pane: MenuPane, anchorElement: Element, onDone?: MenuRequest['onDone']): void {
    this.request.set({ todos, pane, anchor: anchorElement.getBoundingClientRect(), onDone });
  }
}
