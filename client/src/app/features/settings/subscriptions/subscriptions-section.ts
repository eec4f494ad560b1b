import { Component, computed, inject, input, resource, signal } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { AvailableChannels, type NewSubscription, routes, Subscription } from '@todo-stack/shared-types';
import { Api } from '../../../platform/api/api';
import { PushDevice } from '../../../state/account/push-device';
import { CopyField } from '../../../ui/copy-field';
import { LoadState } from '../../../ui/load-state';
import { Notices } from '../../../ui/notices';
import { OptimisticRemovals } from '../../../ui/optimistic-removals';
import { Section } from '../../../ui/section';
import { ShownOnce } from '../../../ui/shown-once';
import { quoteText } from '../../../ui/text-format';
import { ReminderDeliveryWarning } from '../../reminders/reminder-delivery-warning';
import { type AddressChannel, formatSubscriptionName } from './channels';
import { SubscriptionForm } from './subscription-form';
import { SubscriptionItem } from './subscription-item';

const KINDS = {
  people: {
    heading: 'Reminders',
    text: 'Where your reminders reach you while the app is closed.',
    channels: ['email', 'sms'],
  },
  programs: {
    heading: 'Webhooks',
    text: 'Tell another program of each change, as it happens.',
    channels: ['webhook'],
  },
} as const;

const ADD_LABELS: Record<string, string> = {
  'email,sms': 'Add an e-mail address or phone',
  email: 'Add an e-mail address',
  sms: 'Add a phone',
  webhook: 'New webhook',
};

@Component({
  selector: 'app-subscriptions-section',
  imports: [
    CopyField,
    IonButton,
    LoadState,
    ReminderDeliveryWarning,
    Section,
    ShownOnce,
    SubscriptionForm,
    SubscriptionItem,
  ],
  template: `
    <app-section [heading]="config().heading" [text]="config().text">
      <app-load-state [source]="source" [lines]="1" />
      @if (subscriptions().length > 0) {
        <ul class="items" [attr.aria-label]="config().heading">
          @for (item of subscriptions(); track item.id) {
            <li><app-subscription-item [subscription]="item" (outdated)="source.reload()" (remove)="deleteSubscription(item)" /></li>
          }
        </ul>
      }
      @if (kind() === 'people') {
        <app-reminder-reach [subscriptions]="source.hasValue() ? allSubscriptions() : undefined" />
      }
      @if (secret(); as value) {
        <app-shown-once heading="Deliveries are signed with this secret." (done)="secret.set(undefined)">
          <app-copy-field label="Signing secret" [value]="value" />
        </app-shown-once>
      } @else if (adding()) {
        <app-subscription-form [channels]="channels()" (closed)="finishAdding($event)" />
      } @else if (addLabel(); as label) {
        <div class="actions"><ion-button fill="outline" (click)="adding.set(true)">{{ label }}</ion-button></div>
      }
    </app-section>
  `,
})
export class SubscriptionsSection {
  readonly kind = input.required<keyof typeof KINDS>();

  private readonly api = inject(Api);
  private readonly push = inject(PushDevice);
  private readonly notices = inject(Notices);

  protected readonly source = resource({
    params: () => ({ after: this.push.subscriptionId() }),
    loader: () => this.api.list(routes.listSubscriptions, Subscription, {}),
  });
  private readonly removals = new OptimisticRemovals(this.source);
  protected readonly config = computed(() => KINDS[this.kind()]);
  private readonly deployment = resource({
    params: () => this.kind() === 'people' || undefined,
    loader: () => this.api.read(routes.listChannels, AvailableChannels, {}),
  });
  /** Every deployment has webhooks. */
  protected readonly channels = computed<AddressChannel[]>(() => {
    const available = this.deployment.hasValue() ? this.deployment.value().channels : ['webhook'];
    return this.config().channels.filter((channel) => available.includes(channel));
  });
  protected readonly addLabel = computed(() => ADD_LABELS[this.channels().join()]);
  protected readonly allSubscriptions = this.removals.remaining;
  protected readonly subscriptions = computed(() =>
    this.allSubscriptions().filter(({ channel }) => (channel === 'webhook') === (this.kind() === 'programs')),
  );
  protected readonly adding = signal(false);
  protected readonly secret = signal<string | undefined>(undefined);

  protected finishAdding(subscription: NewSubscription | undefined): void {
    this.adding.set(false);
    this.secret.set(subscription?.secret);
    if (subscription) this.source.reload();
  }

  protected async deleteSubscription(subscription: Subscription): Promise<void> {
    const name = quoteText(formatSubscriptionName(subscription, this.push.subscriptionId()));
    const confirmation = {
      header: 'Stop sending there?',
      message: `Nothing more is sent to ${name}.`,
      action: 'Delete',
    };
    if (!(await this.notices.confirm(confirmation))) return;
    const sendDeleteRequest = async (): Promise<void> => {
      await this.api.send(routes.deleteSubscription, { params: { id: subscription.id } });
      if (subscription.id === this.push.subscriptionId()) await this.push.unsubscribeLocally();
    };
    await this.removals.remove(subscription, sendDeleteRequest, `The subscription of ${name} was not deleted.`);
  }
}
