import { Component, effect, inject, input, output, untracked } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { Delivery, routes } from '@todo-stack/shared-types';
import { Api } from '../../../platform/api/api';
import { PAGE_SIZE, PagedList } from '../../../platform/api/paged-list';
import { Clock } from '../../../state/clock/clock';
import { Failure } from '../../../ui/failure';
import { LoadState } from '../../../ui/load-state';
import { Submission } from '../../../ui/submission';
import { formatCount } from '../../../ui/text-format';
import { EVENT_NAMES } from '../../shared/event-names';

/** Lists one subscription's deliveries and their statuses. */
@Component({
  selector: 'app-deliveries',
  imports: [Failure, IonButton, LoadState],
  host: { class: 'stack callout' },
  template: `
    <app-load-state [source]="deliveries.source" />
    @if (deliveries.items().length > 0) {
      <ul class="items" aria-label="Deliveries">
        @for (delivery of deliveries.items(); track delivery.id) {
          <li>
            <div>
              <p class="tags">
                <b>{{ eventNames[delivery.eventType] }}</b>
                <span class="badge" [class]="statusClasses[delivery.status]">{{ delivery.status }}</span>
              </p>
              <p class="muted small">{{ formatDeliverySummary(delivery) }}</p>
              @if (delivery.lastResponse?.body; as body) {
                <p class="small">The receiver said: <samp>{{ body }}</samp></p>
              }
            </div>
            @if (delivery.status !== 'sent' && delivery.attempts > 0) {
              <ion-button fill="outline" size="small" (click)="retryDelivery(delivery)">Retry now</ion-button>
            }
          </li>
        }
      </ul>
    } @else if (deliveries.source.hasValue()) {
      <p class="muted">Nothing has been sent yet.</p>
    }
    <app-failure [message]="submission.message()" />
    <div class="actions">
      <ion-button fill="outline" size="small" (click)="deliveries.source.reload()">Refresh</ion-button>
      @if (deliveries.hasMore()) {
        <ion-button fill="outline" size="small" (click)="deliveries.loadMore()">Show older</ion-button>
      }
    </div>
  `,
})
export class Deliveries {
  readonly subscriptionId = input.required<string>();
  readonly loaded = output();

  private readonly api = inject(Api);
  private readonly clock = inject(Clock);

  protected readonly eventNames = EVENT_NAMES;
  protected readonly statusClasses: Record<Delivery['status'], string> = {
    sent: 'good',
    pending: 'warning',
    failed: 'danger',
  };
  protected readonly submission = new Submission();
  protected readonly deliveries = new PagedList((itemCount) =>
    this.api.listFirst(
      routes.listDeliveries,
      Delivery,
      { params: { id: this.subscriptionId() }, query: { limit: `${PAGE_SIZE}` } },
      itemCount,
    ),
  );

  constructor() {
    effect(() => this.deliveries.source.status() === 'resolved' && untracked(() => this.loaded.emit()));
  }

  protected formatDeliverySummary({ createdAt, attempts, lastError, nextAttemptAt }: Delivery): string {
    const next = nextAttemptAt && `Next try: ${this.clock.formatDateTime(nextAttemptAt)}`;
    return [this.clock.formatDateTime(createdAt), formatCount(attempts, 'attempt'), lastError, next]
      .filter(Boolean)
      .join(' · ');
  }

  protected retryDelivery({ id }: Delivery): Promise<void> {
    return this.submission.run(async () => {
      await this.api.send(routes.retryDelivery, { params: { id: this.subscriptionId(), deliveryId: id } });
      this.deliveries.source.reload();
    });
  }
}
