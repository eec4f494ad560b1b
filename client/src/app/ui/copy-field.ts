import { Component, computed, inject, input } from '@angular/core';
import { IonButton, IonIcon } from '@ionic/angular';
import { Field } from './field';
import { Notices } from './notices';

/** A secret, a URL or a few lines, with a button that copies it. */
@Component({
  selector: 'app-copy-field',
  imports: [Field, IonButton, IonIcon],
  template: `
    <app-field [label]="label()">
      <div>
        <textarea #control class="input" readonly wrap="off" [rows]="lines()" [value]="value()" (focus)="control.select()"></textarea>
        <ion-button fill="outline" [attr.aria-label]="'Copy ' + label()" (click)="copy(control)">
          <ion-icon slot="start" name="copy-outline" aria-hidden="true" />Copy
        </ion-button>
      </div>
    </app-field>
  `,
  styles: `
    div { display: flex; align-items: start; gap: 0.5rem; }
    textarea { font: 0.8125rem / 1.375rem var(--mono); resize: none; scrollbar-width: none; }
  `,
})
export class CopyField {
  readonly label = input.required<string>();
  readonly value = input.required<string>();

  private readonly notices = inject(Notices);
  protected readonly lines = computed(() => this.value().split('\n').length);

  protected async copy(control: HTMLElement): Promise<void> {
    try {
      await navigator.clipboard.writeText(this.value());
      this.notices.showMessage('Copied.');
    } catch {
      control.focus();
      this.notices.showMessage('The browser did not allow copying. The text is selected for you to copy.');
    }
  }
}
