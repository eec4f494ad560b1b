import { Component, inject, signal } from '@angular/core';
import { IonButton, IonIcon } from '@ionic/angular';
import { Session } from '../../platform/auth/session';
import { ListNotices } from '../../state/lists/list-notices';
import { Syncer } from '../../state/sync/syncer';
import { TodoStore } from '../../state/todos/todo-store';
import { isNarrowScreen } from '../../ui/screen';
import { formatCount } from '../../ui/text-format';
import { formatCommandTitle } from './command-text';
import { RefusedChange } from './refused-change';

/** Shows the sync error, the pending and the refused commands, and changes of the user's access to a list. */
@Component({
  selector: 'app-sync-status',
  imports: [IonButton, IonIcon, RefusedChange],
  template: `
    <div role="status">
      @if (store.loaded() && syncer.error(); as syncError) {
        <div class="strip warning">
          <ion-icon name="cloud-offline-outline" aria-hidden="true" />
          @if (store.pending().length > 0) {
            <details>
              <summary>
                {{ syncError.message }} {{ count(store.pending().length, 'change') }} waiting.
                @if (store.isVolatile()) {
                  <b>This browser does not let the app store them, so keep this tab open.</b>
                }
              </summary>
              <ul aria-label="Waiting" tabindex="0">
                @for (item of store.pending(); track item.number) {
                  <li class="clip">{{ formatCommandTitle(item) }}</li>
                }
              </ul>
            </details>
          } @else {
            <p>{{ syncError.message }} You can keep working.</p>
          }
          @if (syncError.needsSignIn) {
            <ion-button size="small" (click)="session.signIn()">Sign in again</ion-button>
          }
        </div>
      }
      @for (notice of listNotices.all(); track notice.listId) {
        <div class="strip warning">
          <ion-icon name="people-outline" aria-hidden="true" />
          <p>{{ notice.text }}</p>
          <ion-button size="small" fill="clear" (click)="listNotices.dismiss(notice.listId)">Got it</ion-button>
        </div>
      }
    </div>
    <div role="alert">
      @if (store.refused().length > 0 && isNarrow) {
        <button type="button" class="strip danger" [attr.aria-expanded]="isOpen()" (click)="isOpen.set(!isOpen())">
          <ion-icon name="alert-circle-outline" aria-hidden="true" />
          <span>{{ count(store.refused().length, 'change') }} could not be saved</span><b>{{ isOpen() ? 'Hide' : 'Show' }}</b>
        </button>
      }
      @if (store.refused().length > 0 && isOpen()) {
        <ul class="danger" aria-label="Not saved" tabindex="0">
          @for (item of store.refused(); track item.number) {
            <li><app-refused-change [queued]="item" /></li>
          }
        </ul>
      }
    </div>
  `,
  styles: `
    ul { max-height: 30dvh; overflow-y: auto; }
    button { width: 100%; outline-offset: -2px; }
    button b { margin-inline-start: auto; }
    .strip > ion-icon + p { flex-basis: 8rem; }
    summary { cursor: pointer; }
  `,
})
export class SyncStatus {
  protected readonly syncer = inject(Syncer);
  protected readonly store = inject(TodoStore);
  protected readonly listNotices = inject(ListNotices);
  protected readonly session = inject(Session);
  /** On a phone, the rejected commands collapse to one line until expanded. */
  protected readonly isNarrow = isNarrowScreen();
  protected readonly isOpen = signal(!this.isNarrow);
  protected readonly count = formatCount;
  protected readonly formatCommandTitle = formatCommandTitle;
}
