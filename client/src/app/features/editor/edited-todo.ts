import { computed, inject, linkedSignal, type Signal, signal, type WritableSignal } from '@angular/core';
import type { Todo } from '@todo-stack/shared-types';
import type { FieldPatch } from '@todo-stack/shared-types/rules';
import { Clock } from '../../state/clock/clock';
import { FieldActions } from '../../state/edits/field-actions';
import { TodoStore } from '../../state/todos/todo-store';

/** The todo that an editor shows. It is a view of the store, and follows the todo to another list. */
export class EditedTodo {
  private readonly store = inject(TodoStore);
  private readonly fieldActions = inject(FieldActions);
  private readonly clock = inject(Clock);
  private readonly state: Signal<{ todo: Todo; isGone: boolean }>;
  private readonly openedDate: WritableSignal<string | undefined>;

  /** The current version, or the last one if the todo is gone. */
  readonly todo = computed(() => this.state().todo);
  readonly isGone = computed(() => this.state().isGone);
  readonly isReadOnly = computed(() => !this.store.canWrite(this.todo().listId));
  /** The date of the occurrence that the user opened, while it is after the current one. */
  readonly laterDate = computed(() => {
    const [{ repeat, dueDate, done }, openedDate, zone] = [this.todo(), this.openedDate(), this.clock.zone()];
    const [dueDay, openedDay] = [zone.parseDay(dueDate), zone.parseDay(openedDate)];
    return repeat && !done && dueDay && openedDay && openedDay > dueDay ? openedDate : undefined;
  });

  /** @param close Closes the editor. */
  constructor(
    openedTodo: Todo,
    openedDate: string | undefined,
    readonly close: () => void,
  ) {
    this.openedDate = signal(openedDate);
    this.state = linkedSignal({
      source: this.store.byKey,
      computation: (_, previous) => {
        const lastTodo = previous?.value.todo ?? openedTodo;
        const current = this.store.findCurrent(lastTodo);
        return { todo: current ?? lastTodo, isGone: !current };
      },
    });
  }

  showCurrentOccurrence(): void {
    this.openedDate.set(undefined);
  }

  /** Sends `patch` as one command, with a message and an undo. */
  applyPatch(patch: FieldPatch): void {
    void this.fieldActions.applyPatch([this.todo()], patch);
  }
}
