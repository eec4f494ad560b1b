import { Component, computed, inject, input } from '@angular/core';
import { RouterLink } from '@angular/router';
import { IonButton, IonRouterLink } from '@ionic/angular';
import { isTodoCommand, type QueuedCommand } from '@todo-stack/sdk';
import { getQualifiedTodoId } from '@todo-stack/shared-types';
import { UndoHistory } from '../../state/actions/undo-history';
import { RefusalActions } from '../../state/edits/refusal-actions';
import { TodoStore } from '../../state/todos/todo-store';
import { formatCommandTitle, getCommandText } from './command-text';

/** A refused command, with its text and only the actions that can succeed. */
@Component({
  selector: 'app-refused-change',
  imports: [IonButton, IonRouterLink, RouterLink],
  host: { class: 'strip' },
  template: `
    <div>
      <p><b>Not saved:</b> {{ title() }}. {{ queued().refusal?.reason }}</p>
      @if (text()) {
        <p class="text" dir="auto" tabindex="0">{{ text() }}</p>
      }
    </div>
    @switch (remedy()) {
      @case ('review') {
        <ion-button size="small" routerLink="/" [queryParams]="{ todo: todoKey() }" queryParamsHandling="merge">Review</ion-button>
      }
      @case ('retry') {
        <ion-button size="small" fill="outline" (click)="store.retry(queued())">Retry</ion-button>
      }
      @case ('restore') {
        <ion-button size="small" (click)="addAgain()">Bring it back</ion-button>
      }
      @case ('copy') {
        <ion-button size="small" (click)="addAgain()">Keep in Todos</ion-button>
      }
    }
    <ion-button size="small" fill="clear" (click)="history.discardCommand(queued())">Discard</ion-button>
  `,
  styles: `
    @media (max-width: 599px) { :host > div { flex-basis: 100%; } }
    .text { max-height: 4.5rem; overflow-y: auto; white-space: pre-wrap; user-select: text; }
  `,
})
export class RefusedChange {
  readonly queued = input.required<QueuedCommand>();

  protected readonly store = inject(TodoStore);
  protected readonly history = inject(UndoHistory);
  private readonly actions = inject(RefusalActions);

  protected readonly title = computed(() => formatCommandTitle(this.queued()));
  protected readonly text = computed(() => getCommandText(this.queued().command));
  protected readonly remedy = computed(() => this.actions.findRemedy(this.queued()));
  protected readonly todoKey = computed(() => {
    const queued = this.queued();
    return isTodoCommand(queued) ? getQualifiedTodoId(this.store.findCurrent(queued.todo) ?? queued.todo) : undefined;
  });

  protected addAgain(): void {
    const queued = this.queued();
    if (isTodoCommand(queued))
      this.actions.addAgain(queued, this.remedy() === 'restore' ? queued.todo.listId : undefined);
  }
}
