import { Component, input } from '@angular/core';
import { IonIcon } from '@ionic/angular';

/** An inline error message. It renders nothing if `message` is empty. */
@Component({
  selector: 'app-failure',
  imports: [IonIcon],
  template: `
    @if (message()) {
      <div class="callout danger" role="alert">
        <ion-icon name="alert-circle-outline" aria-hidden="true" />
        <span>{{ message() }}</span>
        <ng-content />
      </div>
    }
  `,
  styles: `
    :host { display: contents; }
    div { display: flex; align-items: center; gap: 0.625rem; text-align: start; }
    ion-icon { flex: none; color: var(--danger); font-size: 1.25rem; }
    span { flex: 1; }
  `,
})
export class Failure {
  readonly message = input.required<string | undefined>();
}
