import { afterNextRender, Component, ElementRef, Injector, inject, signal } from '@angular/core';
import { IonButton, IonIcon } from '@ionic/angular';
import { TodoActions } from '../../state/actions/todo-actions';
import { UndoHistory } from '../../state/actions/undo-history';
import { Clock } from '../../state/clock/clock';
import { ConflictPanel } from './conflict-panel';
import { EditedTodo } from './edited-todo';
import { History } from './history';
import { Subtasks } from './subtasks';
import { TodoFields } from './todo-fields';

@Component({
  selector: 'app-editor',
  imports: [ConflictPanel, History, IonButton, IonIcon, Subtasks, TodoFields],
  host: { '(document:keydown)': 'handleKeydown($event)' },
  template: `
    <div class="head">
      <h2 class="unseen">Edit todo</h2>
      <div>
        <button type="button" [attr.aria-pressed]="tab() === 'details'" (click)="tab.set('details')">Details</button>
        <button type="button" [attr.aria-pressed]="tab() === 'history'" (click)="tab.set('history')">History</button>
      </div>
      @if (edited.isReadOnly()) {
        <span class="badge" role="status">View only</span>
      } @else {
        <button type="button" class="icon-button" aria-label="Delete" title="Delete" (click)="deleteTodo()">
          <ion-icon name="trash-outline" aria-hidden="true" />
        </button>
      }
      <button type="button" class="icon-button" aria-label="Close" title="Close" (click)="edited.close()">
        <ion-icon name="close" aria-hidden="true" />
      </button>
    </div>
    <div class="body stack" [hidden]="tab() !== 'details'" [attr.tabindex]="edited.isReadOnly() ? 0 : null">
      <app-conflict-panel (decided)="focusNext()" />
      @if (edited.laterDate(); as laterDate) {
        <section class="callout" role="status">
          <h3>Later occurrence: {{ clock.formatDateTime(laterDate) }}</h3>
          <p>
            It can be completed or moved after the current one, due {{ clock.formatDateTime(edited.todo().dueDate ?? '') }}.
            Other changes here apply to all of them.
          </p>
          <ion-button size="small" fill="outline" (click)="edited.showCurrentOccurrence(); focusNext()">Open the current one</ion-button>
        </section>
      }
      <app-todo-fields />
      <app-subtasks />
    </div>
    @if (tab() === 'history') {
      <app-history class="body" [todo]="edited.todo()" />
    }
  `,
  styleUrl: './editor.css',
})
export class Editor {
  protected readonly edited = inject(EditedTodo);
  protected readonly clock = inject(Clock);
  private readonly actions = inject(TodoActions);
  private readonly history = inject(UndoHistory);
  private readonly injector = inject(Injector);
  private readonly element = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;

  protected readonly tab = signal<'details' | 'history'>('details');

  protected deleteTodo(): void {
    this.edited.close();
    this.actions.remove([this.edited.todo()]);
  }

  /**
   * Escape closes the editor, as do Enter in the title and Ctrl or ⌘ with Enter. Ionic would pass Escape to a toast.
   * Ctrl or ⌘ with Z undoes the last change, except in a text input, which has its own undo.
   */
  protected handleKeydown(event: KeyboardEvent): void {
    const { key, target, shiftKey, isComposing } = event;
    if (!(target instanceof Element) || target.closest('ion-alert') || shiftKey || isComposing) return;
    const hasModifier = event.ctrlKey || event.metaKey;
    if (key === 'Escape' || (key === 'Enter' && (hasModifier || target.hasAttribute('data-title'))))
      this.edited.close();
    else if (key === 'z' && hasModifier && !event.defaultPrevented && !target.matches('.in-place'))
      this.history.undoLast();
    else return;
    event.preventDefault();
  }

  /** The focused button is removed, so the focus moves to the next conflict or the title. */
  protected focusNext(): void {
    const selector = 'app-conflict-panel button, [data-title]';
    afterNextRender(() => this.element.querySelector<HTMLElement>(selector)?.focus(), { injector: this.injector });
  }
}
