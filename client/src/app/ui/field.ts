import { Component, computed, contentChild, type ElementRef, effect, input } from '@angular/core';
import { capitalize } from './text-format';

let nextId = 0;

/** A label, the control marked `#control`, and under it a hint or the server's error, tied together for a screen reader. */
@Component({
  selector: 'app-field',
  template: `
    <label class="label" [for]="id">{{ label() }}</label>
    <ng-content />
    <p [id]="noteId" aria-live="polite" [class.invalid]="error()">{{ note() }}</p>
  `,
  styles: `
    :host { display: block; min-width: 0; }
    p { margin-top: 0.375rem; color: var(--muted); font-size: 0.8125rem; }
    p:empty { margin: 0; }
    .invalid { color: var(--danger); font-weight: 500; }
  `,
})
export class Field {
  readonly label = input.required<string>();
  readonly hint = input('');
  readonly error = input<string>();

  private readonly control = contentChild.required<ElementRef<HTMLElement>>('control');
  protected readonly id = `field-${nextId++}`;
  protected readonly noteId = `${this.id}-note`;
  protected readonly note = computed(() => capitalize(this.error() ?? this.hint()));

  constructor() {
    effect(() => {
      const element = this.control().nativeElement;
      element.id = this.id;
      element.setAttribute('aria-describedby', this.noteId);
      element.setAttribute('aria-invalid', String(this.error() !== undefined));
    });
  }
}
