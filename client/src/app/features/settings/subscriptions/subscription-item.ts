import { Component, computed, inject, input, linkedSignal, output, signal, untracked } from '@angular/core';
import { FormField, form } from '@angular/forms/signals';
import { IonButton, IonIcon } from '@ionic/angular';
import { DELIVERED_TYPES, EVENT_TYPES, routes, type Subscription } from '@todo-stack/shared-types';
import { Api } from '../../../platform/api/api';
import { PushDevice } from '../../../state/account/push-device';
import { Failure } from '../../../ui/failure';
import { Field } from '../../../ui/field';
import { Submission } from '../../../ui/submission';
import { EVENT_NAMES } from '../../shared/event-names';
import { CHANNEL_LABELS, formatSubscriptionName } from './channels';
import { Deliveries } from './deliveries';
import { EventChoices } from './event-choices';

@Component({
  selector: 'app-subscription-item',
  imports: [Deliveries, EventChoices, Failure, Field, FormField, IonButton, IonIcon],
  host: { class: 'stack' },
  template: `
    @let item = subscription();
    <div class="head">
      <div>
        <p class="tags">
          <b>{{ name() }}</b>
          <span class="badge" [class]="statusClasses[item.status]">{{ item.status }}</span>
        </p>
        <p class="muted small">{{ summary() }}</p>
      </div>
      <ion-button fill="outline" size="small" (click)="isExpanded.set(!isExpanded())">{{ isExpanded() ? 'Hide' : 'Deliveries' }}</ion-button>
      @if (item.status === 'active' || item.channel === 'webhook') {
        <button type="button" class="icon-button" [attr.aria-label]="'Edit ' + name()" [attr.aria-expanded]="isEditing()" (click)="isEditing.set(!isEditing())">
          <ion-icon name="create-outline" aria-hidden="true" />
        </button>
      }
      <button type="button" class="icon-button" [attr.aria-label]="'Delete ' + name()" (click)="remove.emit()">
        <ion-icon name="trash-outline" aria-hidden="true" />
      </button>
    </div>
    @if (item.status === 'pending') {
      <form (submit)="$event.preventDefault(); confirmSubscription()">
        <app-field label="Confirmation code" hint="It was sent to this address." [error]="submission.errors()['code'] ?? submission.message()">
          <div class="code">
            <input #control class="input" inputmode="numeric" autocomplete="one-time-code" [formField]="code" />
            <ion-button type="submit">Confirm</ion-button>
          </div>
        </app-field>
      </form>
    }
    @if (isEditing()) {
      <form class="stack callout" (submit)="$event.preventDefault(); saveSubscription()">
        @if (item.channel === 'webhook') {
          <app-field [label]="addressLabel" hint="The signing secret stays the same." [error]="submission.errors()['address']">
            <input #control class="input" inputmode="url" autocapitalize="none" [formField]="address" />
          </app-field>
        }
        <app-event-choices [(events)]="chosenEvents" />
        <app-failure [message]="submission.errors()['events'] ? 'Choose at least one event.' : submission.message()" />
        <div class="actions">
          <ion-button type="submit">Save changes</ion-button>
          <ion-button fill="outline" (click)="isEditing.set(false)">Cancel</ion-button>
        </div>
      </form>
    }
    @if (isExpanded()) {
      <app-deliveries [subscriptionId]="item.id" (loaded)="outdated.emit()" />
    }
  `,
  styles: `
    :host { flex: 1; }
    .head, .code { display: flex; align-items: center; gap: 0.5rem; }
    .head > div { flex: 1; min-width: 0; }
    .code { max-width: 18rem; }
  `,
})
export class SubscriptionItem {
  readonly subscription = input.required<Subscription>();
  /** The subscription may have changed on the server, where a delivery can disable it. */
  readonly outdated = output();
  readonly remove = output();

  private readonly api = inject(Api);
  private readonly push = inject(PushDevice);

  protected readonly name = computed(() => formatSubscriptionName(this.subscription(), this.push.subscriptionId()));
  protected readonly statusClasses: Record<Subscription['status'], string> = {
    active: 'good',
    pending: 'warning',
    disabled: 'danger',
  };
  protected readonly isExpanded = signal(false);
  protected readonly isEditing = signal(false);
  protected readonly chosenEvents = linkedSignal({
    source: this.isEditing,
    computation: () => untracked(this.subscription).events,
  });
  protected readonly addressLabel = CHANNEL_LABELS.webhook.address;
  protected readonly address = form(
    linkedSignal({ source: this.isEditing, computation: () => untracked(this.subscription).address }),
  );
  protected readonly code = form(signal(''));
  protected readonly submission = new Submission();
  protected readonly summary = computed(() => {
    const { channel, events, status } = this.subscription();
    const hasAllEvents = EVENT_TYPES.every((type) => events.includes(type));
    const otherTypes = DELIVERED_TYPES.filter(
      (type) => events.includes(type) && !(hasAllEvents && type !== 'todo.assigned'),
    );
    const names = [
      ...(hasAllEvents ? ['All events of your todos'] : []),
      ...otherTypes.map((type) => EVENT_NAMES[type]),
    ].join(', ');
    return `${channel === 'push' ? 'Notifications' : CHANNEL_LABELS[channel].name} · ${status === 'disabled' ? 'The receiver asked for no more' : names}`;
  });

  protected saveSubscription(): Promise<void> {
    const address = this.subscription().channel === 'webhook' ? this.address().value().trim() : undefined;
    return this.submission.run(async () => {
      await this.api.send(routes.updateSubscription, {
        params: { id: this.subscription().id },
        body: { events: this.chosenEvents(), address },
      });
      this.isEditing.set(false);
      this.outdated.emit();
    });
  }

  protected confirmSubscription(): Promise<void> {
    return this.submission.run(async () => {
      await this.api.send(routes.confirmSubscription, {
        params: { id: this.subscription().id },
        body: { code: this.code().value() },
      });
      this.outdated.emit();
    });
  }
}
