import { computed, effect, Injectable, inject, signal } from '@angular/core';
import { getQualifiedTodoId, type Todo } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { Drafts } from '../../platform/auth/drafts';
import { Folds } from '../../state/preferences/folds';
import { TodoStore } from '../../state/todos/todo-store';

const DRAFT_KEY = 'quick-add';

interface QuickAddTarget {
  parent?: Todo;
  dueDate?: string;
}

/** The state of the quick-add input. It outlives the page that shows the input. */
@Injectable({ providedIn: 'root' })
export class QuickAddState {
  private readonly drafts = inject(Drafts);
  private readonly folds = inject(Folds);
  private readonly store = inject(TodoStore);

  readonly text = signal(this.drafts.read(DRAFT_KEY, v.object({ text: v.string() }))?.text ?? '');

  /** The substrings of `text` that the user has excluded from parsing. */
  readonly literal = signal<readonly string[]>([]);
  /** The list that was picked from the suggestions, and its `#name` in the text. It applies to this line only. */
  readonly pickedList = signal<{ id: string; mentionText: string } | undefined>(undefined);
  /** The parent for new todos, as it was when the user chose it. */
  private readonly chosenParent = signal<Todo | undefined>(undefined);
  /** The current version of that parent, unless it has since been completed, deleted or made read-only. */
  readonly parent = computed(() => {
    const chosen = this.chosenParent();
    const current = chosen && this.store.findCurrent(chosen);
    if (!current || !this.store.canWrite(current.listId)) return undefined;
    const isClosed = (current.done && !chosen.done) || (current.repeat && current.dueDate !== chosen.dueDate);
    return isClosed ? undefined : current;
  });
  /** The due date for new todos, which overrides the view's default. */
  readonly dueDate = signal<string | undefined>(undefined);
  inputElement: HTMLElement | undefined;

  constructor() {
    effect(() => this.drafts.write(DRAFT_KEY, { text: this.text() }));
    // Otherwise reopening the parent would resume adding subtasks.
    effect(() => this.parent() ?? this.chosenParent.set(undefined));
  }

  /** Sets the parent and due date for new todos. If both are absent, the view's defaults apply. */
  setTarget({ parent, dueDate }: QuickAddTarget): void {
    this.chosenParent.set(parent);
    this.dueDate.set(dueDate);
  }

  startAdding(target: QuickAddTarget): void {
    this.setTarget(target);
    if (target.parent) this.folds.set(getQualifiedTodoId(target.parent), false);
    this.inputElement?.focus();
  }
}
