import { Component, inject } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { Session } from '../platform/auth/session';
import { Failure } from '../ui/failure';

@Component({
  selector: 'app-welcome',
  imports: [Failure, IonButton],
  template: `
    <main class="splash">
      <img src="icons/icon.svg" alt="" width="72" height="72" />
      <h1>Todo</h1>
      @if (isInvited) {
        <p class="muted">You are invited to a shared list. Sign in to join it. If the next page does not let you sign up, ask whoever invited you for an account.</p>
      } @else {
        <p class="muted">What is due, what is next and what is done, on every device you use.</p>
      }
      @if (session.notice(); as notice) {
        <div class="callout" role="status">{{ notice }}</div>
      }
      <app-failure [message]="session.errorMessage()" />
      <ion-button (click)="session.signIn()">Sign in</ion-button>
    </main>
  `,
  styles: `
    main { background: radial-gradient(60rem 32rem at 50% 0, var(--accent-soft), var(--page)); }
    img { border-radius: 1.0625rem; box-shadow: 0 0.75rem 2rem rgb(15 118 110 / 30%); }
    h1 { margin-top: 0.5rem; font-size: 2.25rem; font-weight: 700; letter-spacing: -0.03em; line-height: 1; }
    p { max-width: 20rem; font-size: 1.0625rem; }
    .callout { max-width: 20rem; }
    ion-button { width: 14rem; min-height: 3rem; margin-top: 0.75rem; font-size: 1rem; }
  `,
})
export class Welcome {
  protected readonly session = inject(Session);
  protected readonly isInvited = location.pathname === '/join';
}
