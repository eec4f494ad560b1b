import { Component, computed, inject, input, linkedSignal, output } from '@angular/core';
import { FormField, form } from '@angular/forms/signals';
import { IonButton } from '@ionic/angular';
import { type DeliveredType, EVENT_TYPES, NewSubscription, routes } from '@todo-stack/shared-types';
import { Api } from '../../../platform/api/api';
import { Autofocus } from '../../../ui/autofocus';
import { Failure } from '../../../ui/failure';
import { Field } from '../../../ui/field';
import { Submission } from '../../../ui/submission';
import { type AddressChannel, CHANNEL_LABELS } from './channels';
import { EventChoices } from './event-choices';

@Component({
  selector: 'app-subscription-form',
  imports: [Autofocus, EventChoices, Failure, Field, FormField, IonButton],
  template: `
    <form class="stack callout" (submit)="$event.preventDefault(); createSubscription()">
      <div class="pair">
        @if (channels().length > 1) {
          <app-field label="Send by" [error]="submission.errors()['channel']">
            <select #control class="input" [formField]="fields.channel">
              @for (channel of channels(); track channel) {
                <option [value]="channel">{{ channelLabels[channel].name }}</option>
              }
            </select>
          </app-field>
        }
        @let chosen = channelLabels[channel()];
        <app-field [label]="chosen.address" [error]="submission.errors()['address']">
          <input #control appAutofocus class="input" autocapitalize="none" [inputMode]="chosen.inputMode" [placeholder]="chosen.example" [formField]="fields.address" />
        </app-field>
      </div>
      <app-event-choices [(events)]="events" />
      <app-failure [message]="submission.errors()['events'] ? 'Choose at least one event.' : submission.message()" />
      <div class="actions">
        <ion-button type="submit">Add</ion-button>
        <ion-button fill="outline" (click)="closed.emit(undefined)">Cancel</ion-button>
      </div>
    </form>
  `,
})
export class SubscriptionForm {
  readonly channels = input.required<readonly AddressChannel[]>();
  /** The new subscription, or undefined if the user cancelled. */
  readonly closed = output<NewSubscription | undefined>();

  private readonly api = inject(Api);
  private readonly inputs = linkedSignal(() => ({ channel: this.channels()[0] ?? 'webhook', address: '' }));

  protected readonly channelLabels = CHANNEL_LABELS;
  protected readonly fields = form(this.inputs);
  protected readonly submission = new Submission();
  protected readonly channel = computed(() => this.inputs().channel);
  /** Defaults to `EVENT_TYPES` for a webhook, and to reminders and assignments for other channels. */
  protected readonly events = linkedSignal<DeliveredType[]>(() =>
    this.channel() === 'webhook' ? [...EVENT_TYPES] : ['todo.reminder', 'todo.assigned'],
  );

  protected createSubscription(): Promise<void> {
    const body = { channel: this.channel(), address: this.inputs().address.trim(), events: this.events() };
    return this.submission.run(async () => {
      this.closed.emit(await this.api.read(routes.createSubscription, NewSubscription, { body }));
    });
  }
}
