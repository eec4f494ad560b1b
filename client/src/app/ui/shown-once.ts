import { Component, input, output } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { Autofocus } from './autofocus';

/** Displays a new secret until the user clicks Done. */
@Component({
  selector: 'app-shown-once',
  imports: [Autofocus, IonButton],
  host: { class: 'stack callout good' },
  template: `
    <p appAutofocus tabindex="-1"><b>{{ heading() }}</b> Copy what you need now: it is not shown again.</p>
    <ng-content />
    <div class="actions"><ion-button (click)="done.emit()">Done</ion-button></div>
  `,
  styles: 'p { outline: none; }',
})
export class ShownOnce {
  readonly heading = input.required<string>();
  readonly done = output();
}
