import { Component, DestroyRef, EnvironmentInjector, effect, inject } from '@angular/core';
import { RouterOutlet } from '@angular/router';
import { IonMenu, IonSplitPane } from '@ionic/angular';
import { loadEditor } from '../features/editor/editor-route';
import { LAZY_COMPONENTS } from '../features/list/lazy-components';
import { DueReminders } from '../features/reminders/due-reminders';
import { ZoneOffer } from '../features/settings/zone-offer';
import { AppKeys } from '../features/shortcuts/app-keys';
import { SyncStatus } from '../features/sync-status/sync-status';
import { PushDevice } from '../state/account/push-device';
import { SignOut } from '../state/account/sign-out';
import { initializeDateOrder } from '../state/preferences/date-order';
import { loadSearch } from '../state/search/search';
import { startSync } from '../state/sync/start-sync';
import { TodoStore } from '../state/todos/todo-store';
import { LazyOutlet } from '../ui/lazy-outlet';
import { Notices } from '../ui/notices';
import { Sidebar } from './sidebar';

const AFTER_FIRST_PAINT_MS = 200;

/** When a chunk is first needed there may be no network and, on a first visit, no service worker. */
function preloadLazyChunks(injector: EnvironmentInjector): void {
  const componentLoads = Object.values(LAZY_COMPONENTS).map((load) => load());
  void Promise.allSettled([
    ...componentLoads,
    loadEditor(injector),
    loadSearch(),
    import('@todo-stack/shared-types/phrases'),
  ]);
}

/** The signed-in app: the menu beside or over the page. Sync runs until this component is destroyed. */
@Component({
  selector: 'app-workspace',
  imports: [DueReminders, IonMenu, IonSplitPane, LazyOutlet, RouterOutlet, Sidebar, SyncStatus, ZoneOffer],
  template: `
    <ion-split-pane contentId="pane" when="(min-width: 900px)">
      <ion-menu #menu contentId="pane" type="overlay" [maxEdgeStart]="20" aria-label="Main">
        <app-sidebar (chosen)="menu.close()" />
      </ion-menu>
      <div id="pane">
        <app-sync-status />
        <app-zone-offer />
        <app-due-reminders />
        <div class="page"><router-outlet /></div>
      </div>
    </ion-split-pane>
    @if (keys.isListOpen()) {
      <ng-container [appLater]="keyList" (failed)="keys.isListOpen.set(false)" />
    }
  `,
  styles: `
    ion-split-pane { --side-min-width: 16.5rem; --side-max-width: 16.5rem; --border: 1px solid var(--line); }
    ion-menu { --width: 17.5rem; --background: var(--raised); }
    #pane { display: flex; flex: 1; flex-direction: column; min-width: 0; background: var(--page); }
    .page { position: relative; flex: 1; }
  `,
})
export class Workspace {
  protected readonly keys = inject(AppKeys);
  protected readonly keyList = LAZY_COMPONENTS.keyList;

  constructor() {
    inject(SignOut).watchAccountDeletion();
    const store = inject(TodoStore);
    const notices = inject(Notices);
    const injector = inject(EnvironmentInjector);
    startSync();
    void inject(PushDevice).reconcileSubscription();
    effect(
      () =>
        store.loaded() &&
        requestAnimationFrame(() => setTimeout(() => preloadLazyChunks(injector), AFTER_FIRST_PAINT_MS)),
    );
    initializeDateOrder();
    const handleKeydown = (event: KeyboardEvent): void => this.keys.handleKeydown(event);
    document.addEventListener('keydown', handleKeydown, true);
    inject(DestroyRef).onDestroy(() => {
      document.removeEventListener('keydown', handleKeydown, true);
      // A toast can hold a todo's title, and would stay over the welcome page.
      notices.dismiss();
    });
  }
}
