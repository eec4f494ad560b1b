import { Component, computed, inject } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { TodoActions } from '../../state/actions/todo-actions';
import { Notices } from '../../ui/notices';
import { isNarrowScreen } from '../../ui/screen';
import { type MenuPane, Menus } from './menus';
import { Selection } from './selection';

const PANES: { pane: MenuPane; label: string; icon: string }[] = [
  { pane: 'date', label: 'Date', icon: 'calendar-clear-outline' },
  { pane: 'priority', label: 'Priority', icon: 'flag-outline' },
  { pane: 'tags', label: 'Tag', icon: 'pricetag-outline' },
  { pane: 'assign', label: 'Assign', icon: 'person-outline' },
  { pane: 'move', label: 'Move', icon: 'file-tray-outline' },
];

/** The actions for the selected todos. It overlays the quick-add input, so that showing it shifts no row. */
@Component({
  selector: 'app-selection-bar',
  imports: [IonIcon],
  host: { role: 'group', 'aria-label': 'Selection' },
  template: `
    <p>
      <button type="button" class="icon-button" aria-label="Clear the selection" (click)="selection.clear()">
        <ion-icon name="close" aria-hidden="true" />
      </button>
      <b role="status">{{ selection.todos().length.toLocaleString('en') }} selected</b>
    </p>
    <div>
      <button type="button" (click)="actions.toggleDone(selection.todos()); selection.clear()">
        <ion-icon name="checkmark-circle-outline" aria-hidden="true" />{{ areDone() ? 'Reopen' : 'Complete' }}
      </button>
      @for (each of panes; track each.pane) {
        <button #button type="button" aria-haspopup="dialog" (click)="openMenu(each.pane, button)">
          <ion-icon [name]="each.icon" aria-hidden="true" />{{ each.label }}
        </button>
      }
      <button type="button" class="delete" (click)="actions.remove(selection.todos()); selection.clear()">
        <ion-icon name="trash-outline" aria-hidden="true" />Delete
      </button>
    </div>
  `,
  styles: `
    :host {
      position: absolute; z-index: 5; inset: 0 0 auto; display: flex; align-items: center; justify-content: space-between;
      min-height: 100%; padding: 0.375rem 0.5rem; border-radius: 0.75rem; background: var(--accent-soft);
    }
    p { display: flex; align-items: center; gap: 0.25rem; white-space: nowrap; }
    div { display: flex; }
    div button {
      display: grid; flex: auto; justify-items: center; gap: 0.125rem; padding: 0.5rem 0.625rem; border-radius: 0.5rem;
      outline-offset: -2px; font-size: 0.75rem;
    }
    div ion-icon { font-size: 1.25rem; }
    .delete { color: var(--danger); }
    @media (hover: hover) { div button:hover { background: var(--page); } }
    @media (max-width: 599px) {
      :host { inset: auto 0 0; flex-direction: column; align-items: stretch; padding: 0.125rem; }
      div button { padding-inline: 0.125rem; }
    }
  `,
})
export class SelectionBar {
  protected readonly selection = inject(Selection);
  protected readonly actions = inject(TodoActions);
  private readonly menus = inject(Menus);

  protected readonly panes = PANES;
  protected readonly areDone = computed(() => this.selection.todos().every(({ done }) => done));

  constructor() {
    // On a phone, a toast would cover the count.
    if (isNarrowScreen()) inject(Notices).dismiss();
  }

  protected openMenu(pane: MenuPane, button: Element): void {
    this.menus.open(this.selection.todos(), pane, button, (isApplied) => isApplied && this.selection.clear());
  }
}
