import { computed, Injectable, inject, signal } from '@angular/core';
import { DAY_MS, listAlertTimes, REMINDER_DISPLAY_MS, type Todo, truncateToDay } from '@todo-stack/shared-types';
import { Account } from '../../state/account/account';
import { UserZone } from '../../state/clock/user-zone';
import { FieldActions } from '../../state/edits/field-actions';
import { Members } from '../../state/lists/members';
import { Dismissals } from '../../state/preferences/dismissals';
import { TodoStore } from '../../state/todos/todo-store';

const SNOOZE_MS = 3_600_000;

/** The reminders of the last day. They are computed from the todos, so they need no push or network. */
@Injectable({ providedIn: 'root' })
export class Reminders {
  private readonly store = inject(TodoStore);
  private readonly dismissals = inject(Dismissals);
  private readonly fieldActions = inject(FieldActions);
  private readonly account = inject(Account);
  private readonly members = inject(Members);
  private readonly zone = inject(UserZone);
  private readonly now = signal(Date.now());
  /** The instant up to which reminder times are computed. It changes once a day. */
  private readonly horizon = computed(() => truncateToDay(this.now()) + DAY_MS);

  private readonly todosWithReminders = computed(() =>
    this.store
      .todos()
      .filter(({ done, remindAt, remindBefore, snoozedUntil }) => !done && (remindAt || remindBefore || snoozedUntil))
      .map((todo) => ({ todo, times: getCachedAlertTimes(todo, this.zone.name(), this.horizon()) })),
  );
  /** The reminders that have fired and have not been dismissed, most recent first. */
  readonly undismissed = computed(() => {
    const now = this.now();
    return this.todosWithReminders()
      .map(({ todo, times }) => ({ todo, firedAt: Math.max(...times.filter((time) => time <= now)) }))
      .filter(({ todo, firedAt }) => firedAt > now - REMINDER_DISPLAY_MS && this.isUserRecipient(todo))
      .filter(({ todo, firedAt }) => !this.dismissals.isDismissed(todo, firedAt))
      .sort((a, b) => b.firedAt - a.firedAt);
  });

  constructor() {
    setInterval(() => this.now.set(Date.now()), 1000);
  }

  snooze(todo: Todo): void {
    void this.fieldActions.applyPatch([todo], { snoozedUntil: new Date(Date.now() + SNOOZE_MS).toISOString() });
  }

  private isUserRecipient({ assignee, listId }: Todo): boolean {
    return assignee === this.account.me()?.id || !this.members.getEnabled(listId).some(({ id }) => id === assignee);
  }
}

// Todos are immutable, and looking up a zone's offset is slow.
const alertTimeCache = new WeakMap<Todo, { timeZone: string; until: number; times: number[] }>();

function getCachedAlertTimes(todo: Todo, timeZone: string, until: number): number[] {
  const cached = alertTimeCache.get(todo);
  if (cached?.timeZone === timeZone && cached.until === until) return cached.times;
  const times = listAlertTimes(todo, timeZone, until);
  alertTimeCache.set(todo, { timeZone, until, times });
  return times;
}
