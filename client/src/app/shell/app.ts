import { Component, inject } from '@angular/core';
import { IonApp } from '@ionic/angular';
import { Session } from '../platform/auth/session';
import { suppressDoubleTaps } from '../ui/double-tap';
import { Welcome } from './welcome';
import { Workspace } from './workspace';

@Component({
  selector: 'app-root',
  imports: [IonApp, Welcome, Workspace],
  template: `
    <ion-app>
      @switch (session.state()) {
        @case ('in') {
          <app-workspace />
        }
        @case ('out') {
          <app-welcome />
        }
        @case ('leaving') {
          <main class="splash"><p role="status">Signing out…</p></main>
        }
      }
    </ion-app>
  `,
})
export class App {
  protected readonly session = inject(Session);

  constructor() {
    suppressDoubleTaps();
  }
}
