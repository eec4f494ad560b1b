import { Component, computed, inject, signal } from '@angular/core';
import { RouterLink } from '@angular/router';
import { IonIcon } from '@ionic/angular';
import { getQualifiedTodoId, type Todo } from '@todo-stack/shared-types';
import { TodoActions } from '../../state/actions/todo-actions';
import { Clock } from '../../state/clock/clock';
import { Members } from '../../state/lists/members';
import { Dismissals } from '../../state/preferences/dismissals';
import { TodoStore } from '../../state/todos/todo-store';
import { isNarrowScreen } from '../../ui/screen';
import { Assignments } from './assignments';
import { Reminders } from './reminders';

/** Banners for reminders and new assignments, until handled or dismissed. A phone shows one by default. */
@Component({
  selector: 'app-due-reminders',
  imports: [IonIcon, RouterLink],
  template: `
    <div role="alert" class="good">
      @for (item of showsAll() ? alerts() : alerts().slice(0, maxVisibleCount); track item.key + item.isReminder) {
        <div class="strip">
          <ion-icon [name]="item.isReminder ? 'alarm-outline' : 'person-outline'" aria-hidden="true" />
          <a class="clip" routerLink="/" [queryParams]="{ todo: item.key }" queryParamsHandling="merge" (click)="item.dismiss()">
            <b [class.plain]="item.isReminder">{{ item.isReminder ? 'Reminder:' : 'Assigned to you:' }}</b> {{ item.todo.description }}
            <small>{{ item.details }}</small>
          </a>
          @if ($last && alerts().length > maxVisibleCount) {
            <button type="button" [attr.aria-expanded]="showsAll()" (click)="showsAll.set(!showsAll())">
              {{ showsAll() ? 'Fewer' : '+' + (alerts().length - maxVisibleCount) }}
            </button>
          }
          @if (item.isReminder && store.canWrite(item.todo.listId)) {
            <button type="button" [attr.aria-label]="'Complete ' + item.todo.description" (click)="actions.toggleDone([item.todo])">
              <ion-icon name="checkmark-circle-outline" aria-hidden="true" /><span>Complete</span>
            </button>
            @let snoozeLabel = members.remindsEveryone(item.todo) ? 'Snooze for everyone' : 'Snooze';
            <button type="button" title="For an hour" [attr.aria-label]="snoozeLabel + ' ' + item.todo.description" (click)="reminders.snooze(item.todo)">
              <ion-icon name="time-outline" aria-hidden="true" /><span>{{ snoozeLabel }}</span>
              @if (members.remindsEveryone(item.todo)) {
                <small>everyone</small>
              }
            </button>
          }
          <button type="button" title="Dismiss" [attr.aria-label]="'Dismiss ' + item.todo.description" (click)="item.dismiss()">
            <ion-icon name="close" aria-hidden="true" />
          </button>
        </div>
      }
    </div>
  `,
  styles: `
    [role="alert"] { max-height: 40dvh; overflow-y: auto; }
    .strip { flex-wrap: nowrap; column-gap: 0; padding-block: 0.125rem; }
    a { position: relative; margin-inline-start: 0.625rem; color: inherit; line-height: 2.25rem; text-decoration: none; }
    ion-icon { flex: none; font-size: 1.125rem; }
    button {
      display: flex; flex: none; align-items: center; gap: 0.3125rem; height: 2.25rem; padding-inline: 0.5625rem;
      border-radius: 0.5rem; outline-offset: -2px; color: var(--accent); font-weight: 600;
    }
    button:hover { background: var(--page); }
    a small { margin-inline-start: 0.375rem; }
    button small { display: none; }
    @media (max-width: 599px) {
      a { line-height: 1.125rem; }
      a small { display: block; margin: 0; overflow: hidden; text-overflow: ellipsis; }
      button small { display: inline; }
      .strip { padding-inline-end: 0.5rem; }
      button span { display: none; }
      .plain { position: absolute; opacity: 0; }
    }
  `,
})
export class DueReminders {
  protected readonly store = inject(TodoStore);
  protected readonly actions = inject(TodoActions);
  protected readonly reminders = inject(Reminders);
  protected readonly members = inject(Members);
  private readonly assignments = inject(Assignments);
  private readonly dismissals = inject(Dismissals);
  private readonly clock = inject(Clock);

  protected readonly maxVisibleCount = isNarrowScreen() ? 1 : 3;
  protected readonly showsAll = signal(false);
  protected readonly alerts = computed(() => {
    const reminders = this.reminders.undismissed();
    const assignedTodos = this.assignments
      .newlyAssigned()
      .filter((todo) => !reminders.some((reminder) => reminder.todo === todo));
    return [
      ...reminders.map(({ todo, firedAt }) => ({
        ...this.describeTodo(todo, firedAt),
        isReminder: true,
        dismiss: () => this.dismissals.dismiss(todo, firedAt),
      })),
      ...assignedTodos.map((todo) => ({
        ...this.describeTodo(todo),
        isReminder: false,
        dismiss: () => this.assignments.dismiss(todo),
      })),
    ];
  });

  /** `details` has the due date, or else the reminder's time `firedAt`, and the list. */
  private describeTodo(todo: Todo, firedAt?: number): { todo: Todo; key: string; details: string } {
    const time = todo.dueDate ?? (firedAt && new Date(firedAt).toISOString());
    const details = [time && this.clock.formatDateTime(time), this.store.getListName(todo.listId)];
    return { todo, key: getQualifiedTodoId(todo), details: details.filter(Boolean).join(' · ') };
  }
}
