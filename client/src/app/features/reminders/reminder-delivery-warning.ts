import { Component, computed, inject, input } from '@angular/core';
import { IonButton } from '@ionic/angular';
import type { Subscription } from '@todo-stack/shared-types';
import { PushDevice } from '../../state/account/push-device';
import { Failure } from '../../ui/failure';
import { Submission } from '../../ui/submission';

/** Warns if no subscription delivers reminders to the user or this device, and offers to enable push. */
@Component({
  selector: 'app-reminder-reach',
  imports: [Failure, IonButton],
  template: `
    @if (activeSubscriptions(); as activeSubscriptions) {
      @if (activeSubscriptions.length === 0 || (push.isSupported && !isDeviceSubscribed())) {
        <div class="callout" [class.warning]="activeSubscriptions.length === 0" role="status">
          <p>
            @if (activeSubscriptions.length > 0) {
              Reminders do not reach this device while the app is closed.
            } @else {
              While the app is closed, a reminder would not reach you.
              {{ push.isSupported ? '' : 'Settings shows the other ways. On an iPhone, add the app to the Home Screen.' }}
            }
          </p>
          @if (push.isSupported) {
            <ion-button size="small" (click)="enablePush()">Turn on notifications</ion-button>
          }
        </div>
      }
    }
    <app-failure [message]="submission.message()" />
  `,
  styles: `
    :host { display: contents; }
    .callout { display: flex; flex-wrap: wrap; align-items: center; gap: 0.5rem 1rem; }
    p { flex: 1 1 12rem; }
  `,
})
export class ReminderDeliveryWarning {
  /** Undefined while the subscriptions are not loaded, for example offline. */
  readonly subscriptions = input.required<readonly Subscription[] | undefined>();

  protected readonly push = inject(PushDevice);
  protected readonly submission = new Submission();
  protected readonly activeSubscriptions = computed(() =>
    this.subscriptions()?.filter(({ status, events }) => status === 'active' && events.includes('todo.reminder')),
  );
  protected readonly isDeviceSubscribed = computed(() =>
    this.activeSubscriptions()?.some(({ id }) => id === this.push.subscriptionId()),
  );

  protected enablePush(): Promise<void> {
    return this.submission.run(() => this.push.enablePush());
  }
}
