import { Component, inject } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { Popover } from '../../ui/popover';
import { AppKeys } from './app-keys';

const MODIFIER_KEY = /Mac|iP/.test(navigator.userAgent) ? '⌘' : 'Ctrl';

const SECTIONS: Record<string, Record<string, string>> = {
  'The page': { 'Add a todo': 'N', Search: '/', Undo: 'U', 'Leave a box, or close': 'Esc', 'This list': '?' },
  'Go to': { Today: 'G T', Upcoming: 'G U', 'Assigned to me': 'G A', Todos: 'G I', 'A shared list': 'G 1…9' },
  'In a list': {
    'Next, previous': '↓ ↑',
    Open: 'Enter',
    'Fold, unfold': '← →',
    Order: 'Alt ↓ ↑',
    'Make a subtask, or undo that': 'Alt → ←',
    'Add a subtask': 'S',
    Select: 'Space',
    'Select more': 'Shift ↓ ↑',
    'Select all': `${MODIFIER_KEY} A`,
  },
  'On a todo, or a selection': {
    'Complete or reopen': 'X',
    'Today, tomorrow, next week': 'T M W',
    'Pick a date': 'D',
    'High, normal, low priority': '1 2 3',
    Assign: 'A',
    'Move to a list': 'V',
    Tag: 'L',
    'A todo’s menu': '.',
    Delete: 'Del',
  },
};

@Component({
  selector: 'app-key-list',
  imports: [IonIcon, Popover],
  template: `
    <app-popover #popover label="Keys" (closed)="keys.isListOpen.set(false)">
      <header>
        <h2>Keys</h2>
        <button type="button" class="icon-button" aria-label="Close" (click)="popover.close()"><ion-icon name="close" aria-hidden="true" /></button>
      </header>
      <div class="pair">
        @for (section of entries(sections); track section[0]) {
          <section>
            <h3 class="muted small">{{ section[0] }}</h3>
            <dl>
              @for (line of entries(section[1]); track line[0]) {
                <dt>{{ line[0] }}</dt>
                <dd>
                  @for (key of line[1].split(' '); track $index) {
                    <kbd>{{ key }}</kbd>
                  }
                </dd>
              }
            </dl>
          </section>
        }
      </div>
    </app-popover>
  `,
  styles: `
    :host { --popover-width: 44rem; display: contents; }
    header { display: flex; align-items: center; justify-content: space-between; padding-inline-start: 1.125rem; }
    h2 { font-size: 1.125rem; }
    .pair { gap: 1.25rem 2.5rem; padding: 0.5rem 1.125rem 1.125rem; }
    dl { display: grid; grid-template-columns: 1fr auto; gap: 0.5rem; margin-top: 0.5rem; }
    dd { display: flex; align-items: center; justify-content: end; gap: 0.25rem; font-size: 0.75rem; }
  `,
})
export class KeyList {
  protected readonly keys = inject(AppKeys);
  protected readonly sections = SECTIONS;
  protected readonly entries = Object.entries;
}
