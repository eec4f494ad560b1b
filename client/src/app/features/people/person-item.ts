import { Component, computed, inject, input, output, signal } from '@angular/core';
import { IonButton, IonIcon } from '@ionic/angular';
import type { User } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { Notices } from '../../ui/notices';
import { getPersonLabel, listPersonActions, type PersonAction } from './person-actions';

@Component({
  selector: 'app-person-item',
  imports: [IonButton, IonIcon],
  host: { class: 'stack' },
  template: `
    @let user = person();
    <div class="head">
      <div>
        <p><b>{{ label() }}</b></p>
        <p class="tags">
          @if (user.email && user.name) {
            <span class="muted small">{{ user.name }}</span>
          }
          <span class="badge" [class]="statusClasses[user.status]">{{ user.status }}</span>
          @if (user.admin) {
            <span class="badge">administrator</span>
          }
          @if (isSelf()) {
            <span class="badge">you</span>
          }
        </p>
      </div>
      @if (!isSelf()) {
        <button type="button" class="icon-button" [attr.aria-label]="'Manage ' + label()" [attr.aria-expanded]="isExpanded()" (click)="isExpanded.set(!isExpanded())">
          <ion-icon name="ellipsis-horizontal" aria-hidden="true" />
        </button>
      }
    </div>
    @if (isExpanded()) {
      <div class="actions" role="group" [attr.aria-label]="label()">
        @for (action of actions(); track action.id) {
          <ion-button fill="outline" size="small" [color]="action.id === 'delete' ? 'danger' : undefined" (click)="runAction(action)">{{ action.label }}</ion-button>
        }
      </div>
    }
  `,
  styles: `
    :host { flex: 1; min-width: 0; gap: 0.5rem; }
    .head { display: flex; align-items: center; gap: 0.5rem; }
    .head > div { flex: 1; min-width: 0; }
  `,
})
export class PersonItem {
  readonly person = input.required<User>();
  readonly isSelf = input.required<boolean>();
  readonly changed = output();

  private readonly api = inject(Api);
  private readonly notices = inject(Notices);
  private isBusy = false;

  protected readonly statusClasses: Record<User['status'], string> = {
    active: 'good',
    invited: 'warning',
    disabled: 'danger',
  };
  protected readonly isExpanded = signal(false);
  protected readonly label = computed(() => getPersonLabel(this.person()));
  protected readonly actions = computed(() => listPersonActions(this.api, this.person()));

  /** Ignores a second click, which would send a second mail with another password. */
  protected async runAction({ label, confirmation, run }: PersonAction): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    await this.notices.tryRequest(confirmation && { ...confirmation, action: label }, 'That did not work.', async () =>
      this.notices.showMessage(await run().finally(() => this.changed.emit())),
    );
    this.isBusy = false;
  }
}
