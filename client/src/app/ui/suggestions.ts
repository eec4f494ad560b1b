import { Component, computed, effect, input, linkedSignal, type OnInit, output, signal } from '@angular/core';
import { IonIcon } from '@ionic/angular';

export interface Suggestion {
  /** The replacement for the word before the caret. */
  text: string;
  label: string;
  icon: string;
  detail?: string;
  /** Identifies what was picked, where `text` alone is ambiguous. */
  id?: string;
}

/** `isAsked` is true if the input is empty, or the user has requested the suggestions. */
export type SuggestionProvider = (word: string, isAsked: boolean) => Suggestion[];

const MAX_SUGGESTIONS = 9;
let nextId = 0;

/** Makes a text box a combobox that completes the word before the caret. No option is active until the user selects one. */
@Component({
  selector: 'app-suggestions',
  imports: [IonIcon],
  template: `
    <ul role="listbox" aria-label="Suggestions" [id]="id" [hidden]="visibleSuggestions().length === 0" (mousedown)="$event.preventDefault()">
      @for (each of visibleSuggestions(); track $index) {
        <li role="option" class="item" [id]="id + $index" [attr.aria-selected]="$index === activeIndex()" (click)="pick(each)">
          <ion-icon [name]="each.icon" aria-hidden="true" /><span class="clip">{{ each.label }}</span><small>{{ each.detail }}</small>
        </li>
      }
    </ul>
  `,
  styles: `
    :host { position: absolute; z-index: 20; }
    ul {
      margin-block: 0.375rem; padding: 0.375rem; border: 1px solid var(--line-strong); border-radius: 0.75rem;
      background: var(--overlay); box-shadow: 0 0.5rem 2rem rgb(0 0 0 / 18%); font-size: 0.875rem;
    }
    li { height: 2.25rem; }
    [aria-selected="true"] { background: var(--line); }
  `,
})
export class Suggestions implements OnInit {
  readonly control = input.required<HTMLInputElement>();
  readonly offer = input.required<SuggestionProvider>();
  /** Emits the input's full value after a suggestion is picked. */
  readonly completed = output<string>();
  /** Emitted after `completed`. */
  readonly picked = output<Suggestion>();

  protected readonly id = `suggestions-${nextId++}-`;
  private readonly typed = signal<{ word: string; isAsked: boolean } | undefined>(undefined);
  protected readonly visibleSuggestions = computed(() => {
    const typed = this.typed();
    return typed ? this.offer()(typed.word, typed.isAsked).slice(0, MAX_SUGGESTIONS) : [];
  });
  protected readonly activeIndex = linkedSignal({ source: this.typed, computation: () => -1 });

  constructor() {
    effect(() => {
      const [control, isOpen] = [this.control(), this.visibleSuggestions().length > 0];
      control.setAttribute('aria-expanded', `${isOpen}`);
      if (isOpen && this.activeIndex() >= 0)
        control.setAttribute('aria-activedescendant', this.id + this.activeIndex());
      else control.removeAttribute('aria-activedescendant');
    });
  }

  ngOnInit(): void {
    const control = this.control();
    const attributes = { role: 'combobox', 'aria-autocomplete': 'list', 'aria-controls': this.id };
    for (const [name, value] of Object.entries(attributes)) control.setAttribute(name, value);
    for (const type of ['input', 'focus', 'click']) control.addEventListener(type, () => this.updateSuggestions());
    control.addEventListener('blur', () => this.typed.set(undefined));
    control.addEventListener('keydown', (event) => this.handleKeydown(event), { capture: true });
  }

  updateSuggestions(isAsked = this.control().value === ''): void {
    const { value, selectionStart } = this.control();
    const caret = selectionStart ?? value.length;
    const word = value.slice(0, caret).split(/[\s(]/).at(-1) ?? '';
    this.typed.set(/[^\s)]/.test(value.charAt(caret)) ? undefined : { word, isAsked });
  }

  protected pick(suggestion: Suggestion): void {
    const control = this.control();
    const caret = control.selectionStart ?? control.value.length;
    control.setRangeText(suggestion.text, caret - (this.typed()?.word.length ?? 0), caret, 'end');
    if (control.selectionStart === control.value.length) control.scrollLeft = control.scrollWidth;
    this.completed.emit(control.value);
    this.picked.emit(suggestion);
    this.updateSuggestions();
  }

  private handleKeydown(event: KeyboardEvent): void {
    const { key } = event;
    const { length } = this.visibleSuggestions();
    const active = this.visibleSuggestions()[this.activeIndex()];
    if (length === 0 || event.isComposing) return;
    if (key === 'ArrowDown') this.activeIndex.update((index) => (index + 1) % length);
    else if (key === 'ArrowUp') this.activeIndex.update((index) => (index > 0 ? index : length) - 1);
    else if (active && (key === 'Enter' || (key === 'Tab' && !event.shiftKey))) this.pick(active);
    else if (key === 'Escape' && this.control().value) this.typed.set(undefined);
    else {
      if (['ArrowLeft', 'ArrowRight', 'Home', 'End', 'Enter'].includes(key)) this.typed.set(undefined);
      return;
    }
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}
