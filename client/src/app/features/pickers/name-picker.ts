import { Component, computed, input, output, signal } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { deduplicateTags, foldText } from '@todo-stack/shared-types';

const MAX_VISIBLE_NAMES = 8;

/** Selects an existing tag or category, or accepts a new name. */
@Component({
  selector: 'app-name-picker',
  imports: [IonIcon],
  template: `
    <input
      #control
      class="input"
      autocomplete="off"
      autocapitalize="off"
      enterkeyhint="done"
      [attr.aria-label]="'Find or add a ' + noun()"
      [placeholder]="'Find or add a ' + noun()"
      (input)="text.set(control.value)"
      (keydown.enter)="$event.preventDefault(); toggleName(exactMatch() ?? typedName(), control)"
    />
    @for (name of visibleNames(); track name) {
      <button type="button" class="item" [attr.aria-pressed]="chosen().includes(name)" (click)="toggleName(name, control)">
        <ion-icon [name]="noun() === 'tag' ? 'pricetag-outline' : 'folder-outline'" aria-hidden="true" />
        <span class="clip">{{ name }}</span><ion-icon class="mark" name="checkmark" aria-hidden="true" />
      </button>
    }
    @if (typedName() && !exactMatch()) {
      <button type="button" class="item" (click)="toggleName(typedName(), control); control.focus()">
        <ion-icon name="add" aria-hidden="true" /><span class="clip">Add “{{ typedName() }}”</span>
      </button>
    }
  `,
  styles: 'input + * { margin-top: 0.25rem; }',
})
export class NamePicker {
  readonly noun = input.required<'tag' | 'category'>();
  readonly inUse = input.required<readonly { name: string }[]>();
  readonly chosen = input.required<readonly string[]>();
  readonly toggled = output<string>();

  protected readonly text = signal('');
  /** The input without a leading `#` or `@`, which users may type as they do in quick add. */
  protected readonly typedName = computed(() =>
    this.text()
      .replace(/^\s*[#@]/, '')
      .trim(),
  );
  private readonly names = computed(() =>
    deduplicateTags([...this.chosen(), ...this.inUse().map(({ name }) => name)]).sort((a, b) => a.localeCompare(b)),
  );
  protected readonly exactMatch = computed(() =>
    this.names().find((name) => name.toLowerCase() === this.typedName().toLowerCase()),
  );
  protected readonly visibleNames = computed(() =>
    this.names()
      .filter((name) => foldText(name).includes(foldText(this.typedName())))
      .filter((name, index) => index < MAX_VISIBLE_NAMES || this.chosen().includes(name)),
  );

  protected toggleName(name: string, control: HTMLInputElement): void {
    control.value = '';
    this.text.set('');
    if (name) this.toggled.emit(name);
  }
}
