import { Component, computed, DestroyRef, inject } from '@angular/core';
import { RouterLink } from '@angular/router';
import { IonIcon } from '@ionic/angular';
import { getQualifiedTodoId } from '@todo-stack/shared-types';
import { Session } from '../../platform/auth/session';
import { TextJournal } from '../../platform/auth/text-journal';
import { TodoActions } from '../../state/actions/todo-actions';
import { UndoHistory } from '../../state/actions/undo-history';
import { Clock } from '../../state/clock/clock';
import { TextActions, type TextChange } from '../../state/edits/text-actions';
import { getSortKey } from '../../state/todos/order';
import { TodoStore } from '../../state/todos/todo-store';
import { interceptMultilinePaste, TodoCreator } from '../quick-add/todo-creator';
import { TodoMeta } from '../shared/todo-meta';
import { EditedTodo } from './edited-todo';

/** A todo's parent and subtasks. */
@Component({
  selector: 'app-subtasks',
  imports: [IonIcon, RouterLink, TodoMeta],
  template: `
    @if (parent(); as parent) {
      <p class="muted small clip">Subtask of <a [routerLink]="[]" [queryParams]="{ todo: getTodoKey(parent), occurrence: null }" queryParamsHandling="merge">{{ parent.description }}</a></p>
    }
    @if (subtasks().length > 0) {
      <h3 class="small">Subtasks <span class="muted">{{ doneCount() }}/{{ subtasks().length }}</span></h3>
      <ul aria-label="Subtasks">
        @for (subtask of subtasks(); track subtask.id) {
          <li [class.done]="subtask.done">
            <input class="circle" type="checkbox" [attr.aria-label]="'Subtask: ' + subtask.description" [disabled]="edited.isReadOnly()" [checked]="subtask.done" #done (change)="actions.toggleDone([subtask]); done.checked = !!store.findCurrent(subtask)?.done" />
            <a [routerLink]="[]" [queryParams]="{ todo: getTodoKey(subtask), occurrence: null }" queryParamsHandling="merge">
              <span dir="auto">{{ subtask.description }}</span><app-todo-meta [todo]="subtask" />
            </a>
          </li>
        }
      </ul>
    }
    @if (!edited.isReadOnly()) {
      <div>
        <ion-icon name="add" aria-hidden="true" />
        <input #control class="in-place" aria-label="Add a subtask" placeholder="Add a subtask" autocomplete="off" enterkeyhint="done" (input)="setText(control.value)" (paste)="handlePaste($event)" (keydown)="handleKeydown($event, control)" (blur)="submitSubtask(control)" />
      </div>
    }
  `,
  styles: `
    :host { padding-top: 0.5rem; border-top: 1px solid var(--line); }
    :host:empty { display: none; }
    p, h3 { padding-block: 0.375rem; }
    p a { color: var(--accent); }
    h3 span { margin-inline-start: 0.25rem; font-weight: 400; }
    li, div { display: flex; align-items: center; gap: 0.875rem; min-height: 2.5rem; }
    li a { flex: 1; min-width: 0; padding-block: 0.375rem; color: inherit; overflow-wrap: anywhere; text-decoration: none; }
    .done span { color: var(--muted); text-decoration: line-through; }
    div ion-icon { flex: none; color: var(--accent); font-size: 1.3125rem; }
    .in-place { flex: 1; min-width: 0; }
  `,
})
export class Subtasks {
  protected readonly edited = inject(EditedTodo);
  protected readonly actions = inject(TodoActions);
  protected readonly store = inject(TodoStore);
  private readonly clock = inject(Clock);
  private readonly todoCreator = inject(TodoCreator);
  private readonly history = inject(UndoHistory);
  private readonly textActions = inject(TextActions);
  private readonly session = inject(Session);
  private readonly journalEntry = inject(TextJournal).createEntry();
  private text = '';

  protected readonly getTodoKey = getQualifiedTodoId;
  protected readonly parent = computed(() => this.store.tree().getParent(this.edited.todo()));
  protected readonly subtasks = computed(() => {
    const [todo, zone] = [this.edited.todo(), this.clock.zone()];
    return [...this.store.tree().getChildren(todo)].sort((a, b) =>
      getSortKey(a, zone) < getSortKey(b, zone) ? -1 : 1,
    );
  });
  protected readonly doneCount = computed(() => this.subtasks().filter(({ done }) => done).length);

  constructor() {
    inject(DestroyRef).onDestroy(() => this.submitSubtask());
  }

  protected setText(text: string): void {
    const change: TextChange = { todo: this.edited.todo(), field: 'subtask', base: '', text };
    this.text = text;
    this.journalEntry.write(change);
  }

  /** Enter adds the subtask. With Ctrl or ⌘, the event then bubbles to the editor, which closes. */
  protected handleKeydown(event: KeyboardEvent, control: HTMLInputElement): void {
    if (event.key !== 'Enter' || event.isComposing) return;
    event.preventDefault();
    void this.submitSubtask(control);
  }

  /** Also runs on blur and on close, so that the typed text is not lost. If it is refused, it goes back into `control`. */
  protected async submitSubtask(control?: HTMLInputElement): Promise<void> {
    const { text } = this;
    if (!text || this.session.state() !== 'in') return;
    this.text = '';
    if (control) control.value = '';
    const isAdded = text.trim() ? this.addSubtasks([text]) : Promise.resolve(true);
    this.journalEntry.removeAfter(isAdded.then(() => this.textActions.waitUntilStored()));
    if ((await isAdded) || !control) return;
    control.value = text + control.value;
    this.setText(control.value);
  }

  protected handlePaste(event: ClipboardEvent): void {
    const lines = interceptMultilinePaste(event);
    if (lines) void this.addSubtasks(lines);
  }

  private async addSubtasks(texts: readonly string[]): Promise<boolean> {
    const parent = this.edited.todo();
    const entry = await this.todoCreator.add(texts, { parent, listId: parent.listId, literal: [] }, {});
    if (entry) this.history.announce(entry);
    return entry !== undefined;
  }
}
