import { Component, inject, resource, signal } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { ALL_LISTS, ApiKey, type NewApiKey, PERSONAL_LIST_NAME, parseInstant, routes } from '@todo-stack/shared-types';
import { Api } from '../../../platform/api/api';
import { Clock } from '../../../state/clock/clock';
import { TodoStore } from '../../../state/todos/todo-store';
import { CopyField } from '../../../ui/copy-field';
import { LoadState } from '../../../ui/load-state';
import { Notices } from '../../../ui/notices';
import { OptimisticRemovals } from '../../../ui/optimistic-removals';
import { Section } from '../../../ui/section';
import { ShownOnce } from '../../../ui/shown-once';
import { quoteText } from '../../../ui/text-format';
import { FeedUrls } from './feed-urls';
import { KeyForm } from './key-form';
import { McpConfig } from './mcp-config';

@Component({
  selector: 'app-keys-section',
  imports: [CopyField, FeedUrls, IonButton, KeyForm, LoadState, McpConfig, Section, ShownOnce],
  template: `
    <app-section heading="API keys and feeds" text="Let a calendar, a spreadsheet or a script reach your todos without your sign-in.">
      <app-load-state [source]="source" [lines]="1" />
      @if (keys().length > 0) {
        <ul class="items" aria-label="API keys">
          @for (key of keys(); track key.id) {
            <li>
              <div>
                <p class="tags">
                  <b>{{ key.name }}</b>
                  @for (scope of key.scopes; track scope) {
                    <span class="badge">{{ scope }}</span>
                  }
                </p>
                <p class="muted small">{{ formatListScope(key) }} · {{ formatUsageAndExpiry(key) }}</p>
                @if (key.scopes.includes('feeds:read') && key.scopes.length > 1) {
                  <p class="small">Feeds refuse this key, since it can do more than read them. Make one for feed URLs only.</p>
                }
              </div>
              <ion-button fill="outline" size="small" [attr.aria-label]="'Revoke ' + key.name" (click)="revokeKey(key)">Revoke</ion-button>
            </li>
          }
        </ul>
      } @else if (source.hasValue() && !adding()) {
        <p class="muted">You have no keys.</p>
      }
      @if (created(); as key) {
        <app-shown-once heading="Your key is ready." (done)="created.set(undefined)">
          <app-copy-field label="API key" [value]="key.key" />
          @if (key.scopes.includes('feeds:read')) {
            <app-feed-urls [key]="key" />
          } @else {
            <app-mcp-config [key]="key.key" />
          }
        </app-shown-once>
      } @else if (adding()) {
        <app-key-form (closed)="finishAdding($event)" />
      } @else {
        <div class="actions"><ion-button fill="outline" (click)="adding.set(true)">New key</ion-button></div>
      }
    </app-section>
  `,
})
export class KeysSection {
  private readonly api = inject(Api);
  private readonly notices = inject(Notices);
  private readonly store = inject(TodoStore);
  private readonly clock = inject(Clock);

  protected readonly source = resource({ loader: () => this.api.list(routes.listKeys, ApiKey, {}) });
  private readonly removals = new OptimisticRemovals(this.source);
  protected readonly keys = this.removals.remaining;
  protected readonly adding = signal(false);
  protected readonly created = signal<NewApiKey | undefined>(undefined);

  protected formatListScope({ list }: ApiKey): string {
    if (list === ALL_LISTS) return 'All lists';
    return list ? (this.store.findList(list)?.name ?? 'A list that you have left') : PERSONAL_LIST_NAME;
  }

  protected formatUsageAndExpiry({ lastUsedAt, expiresAt }: ApiKey): string {
    const used = lastUsedAt ? `Last used: ${this.clock.formatDateTime(lastUsedAt)}` : 'Never used';
    if (!expiresAt) return used;
    return `${used} · ${Number(parseInstant(expiresAt)) < Date.now() ? 'Expired' : 'Expires'}: ${this.clock.formatDateTime(expiresAt)}`;
  }

  protected finishAdding(key: NewApiKey | undefined): void {
    this.adding.set(false);
    this.created.set(key);
    if (key) this.source.reload();
  }

  protected async revokeKey(key: ApiKey): Promise<void> {
    const name = quoteText(key.name);
    if (
      !(await this.notices.confirm({
        header: `Revoke ${name}?`,
        message: 'Whatever uses this key stops working.',
        action: 'Revoke',
      }))
    )
      return;
    if (this.created()?.id === key.id) this.created.set(undefined);
    await this.removals.remove(
      key,
      () => this.api.send(routes.deleteKey, { params: { id: key.id } }),
      `${name} was not revoked.`,
    );
  }
}
