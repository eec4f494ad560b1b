import { Component, computed, input, output } from '@angular/core';
import { IonIcon } from '@ionic/angular';

export interface Option {
  value: string;
  label: string;
}

/** A chip overlaid with a transparent native `<select>`. */
@Component({
  selector: 'app-select-chip',
  imports: [IonIcon],
  host: { class: 'chip' },
  template: `
    <ion-icon [name]="icon()" aria-hidden="true" />
    <span class="clip" aria-hidden="true">{{ text() }}</span>
    <select #control [attr.aria-label]="label()" [disabled]="disabled()" (change)="chosen.emit(control.value)">
      @for (option of options(); track option.value) {
        <option [value]="option.value" [selected]="option.value === value()">{{ option.label }}</option>
      }
    </select>
  `,
  styles: `
    :host(:has(:focus-visible)) { outline: 2px solid var(--accent); }
    select { position: absolute; inset: 0; width: 100%; background: var(--overlay); color: var(--text); opacity: 0; font-size: 1rem; cursor: pointer; }
  `,
})
export class SelectChip {
  readonly label = input.required<string>();
  readonly icon = input.required<string>();
  readonly options = input.required<readonly Option[]>();
  readonly value = input.required<string>();
  /** Shown in place of the chosen option's label. */
  readonly placeholder = input<string>();
  readonly disabled = input(false);
  readonly chosen = output<string>();

  protected readonly text = computed(
    () => this.placeholder() ?? this.options().find(({ value }) => value === this.value())?.label,
  );
}
