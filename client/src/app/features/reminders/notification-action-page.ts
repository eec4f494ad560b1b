import { Component, effect, inject, input, untracked } from '@angular/core';
import { Router } from '@angular/router';
import { sleep } from '@todo-stack/sdk';
import { listAlertTimes, type Todo } from '@todo-stack/shared-types';
import { consumeNotificationAction } from '../../platform/notification-actions';
import { TodoActions } from '../../state/actions/todo-actions';
import { UserZone } from '../../state/clock/user-zone';
import { Syncer } from '../../state/sync/syncer';
import { TodoStore } from '../../state/todos/todo-store';
import { Skeleton } from '../../ui/skeleton';
import { Reminders } from './reminders';

/** The timeout for syncing other devices' changes before the action runs. */
const SYNC_TIMEOUT_MS = 3000;
/** How far this device's clock may be behind the server's. */
const MAX_CLOCK_SKEW_MS = 120_000;

/**
 * The route that a notification's action buttons open. It runs `action` on an open todo. A series must have reminded for
 * its current occurrence, so that a stale notification cannot complete the next one. For any other todo, or a URL that
 * did not come from a notification click, it opens the editor.
 */
@Component({
  selector: 'app-answer-page',
  imports: [Skeleton],
  template: '<app-skeleton class="column" />',
})
export class NotificationActionPage {
  readonly todo = input<string>();
  readonly action = input<string>();

  private readonly store = inject(TodoStore);
  private readonly syncer = inject(Syncer);
  private readonly actions = inject(TodoActions);
  private readonly reminders = inject(Reminders);
  private readonly zone = inject(UserZone);
  private readonly router = inject(Router);

  constructor() {
    effect(() => this.store.loaded() && untracked(() => this.runAction()));
  }

  private async runAction(): Promise<void> {
    const wasPressed = await consumeNotificationAction(this.router.url);
    await Promise.race([this.syncer.refresh(), sleep(SYNC_TIMEOUT_MS)]);
    const todo = wasPressed ? this.store.byKey().get(this.todo() ?? '') : undefined;
    const isActionable = todo !== undefined && this.isActionable(todo);
    if (isActionable && this.action() === 'complete') this.actions.toggleDone([todo]);
    if (isActionable && this.action() === 'snooze') this.reminders.snooze(todo);
    await this.router.navigate(['/'], { queryParams: isActionable ? {} : { todo: this.todo() }, replaceUrl: true });
  }

  private isActionable(todo: Todo): boolean {
    if (todo.done || !this.store.canWrite(todo.listId)) return false;
    if (!todo.repeat || todo.snoozedUntil) return true;
    return listAlertTimes(todo, this.zone.name(), Date.now() + MAX_CLOCK_SKEW_MS).length > 0;
  }
}
