import { Component, inject } from '@angular/core';
import { AppKeys } from './app-keys';

/** The list's shortcuts, shown where there is likely to be a keyboard. */
@Component({
  selector: 'app-key-hints',
  template: `
    <span><kbd>N</kbd>New</span>
    <span><kbd>/</kbd>Search</span>
    <span><kbd>X</kbd>Complete</span>
    <span><kbd>T</kbd>Today</span>
    <span><kbd>D</kbd>Date</span>
    <span><kbd>Space</kbd>Select</span>
    <span><kbd>U</kbd>Undo</span>
    <button type="button" (click)="keys.isListOpen.set(true)"><kbd>?</kbd>All keys</button>
  `,
  styles: `
    :host {
      display: none; justify-content: center; gap: 1rem; margin-top: auto; padding: 0.625rem;
      border-top: 1px solid var(--line); color: var(--muted); font-size: 0.75rem;
    }
    span, button { display: flex; align-items: center; gap: 0.3125rem; }
    @media (hover: hover) and (min-width: 900px) { :host { display: flex; } }
  `,
})
export class KeyHints {
  protected readonly keys = inject(AppKeys);
}
