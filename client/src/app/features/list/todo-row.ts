import { Component, computed, inject, input, output } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { Clock } from '../../state/clock/clock';
import { Members } from '../../state/lists/members';
import { TodoStore } from '../../state/todos/todo-store';
import { TodoMeta } from '../shared/todo-meta';
import type { TodoRow as Row } from './rows';

/** Uses native buttons instead of Ionic's, since rows are created and destroyed during scrolling. */
@Component({
  selector: 'app-todo-row',
  imports: [IonIcon, TodoMeta],
  host: {
    '[class]': 'row().todo.priority',
    '[class.done]': 'row().todo.done',
    '[class.selected]': 'isSelected()',
    '[class.later]': 'row().todo.isLater',
  },
  template: `
    @let todo = row().todo;
    @if (canWrite()) {
      <button type="button" class="tick" role="checkbox" [attr.aria-checked]="todo.done" [attr.aria-label]="todo.description" (click)="tick.emit()">
        <ion-icon name="checkmark" aria-hidden="true" />
      </button>
    } @else {
      <span class="tick fixed"><ion-icon name="checkmark" aria-hidden="true" /></span>
    }
    <button type="button" class="body" data-main (click)="choose.emit($event)">
      @if (isSelected() || todo.isLater) {
        <span class="unseen">{{ todo.isLater ? 'Later occurrence of' : 'Selected' }}</span>
      }
      <span class="description" dir="auto" [style.-webkit-line-clamp]="row().lines">{{ todo.description }}</span>
      <app-todo-meta [todo]="todo" [day]="day()">
        @if (context(); as context) {
          <span class="context"><span class="clip">{{ context }}</span></span>
        }
        @if (members.getDisplayName(todo.listId, todo.assignee); as name) {
          <span class="context"><ion-icon name="person-outline" aria-hidden="true" /><span class="unseen">Assigned to</span><span class="clip">{{ name }}</span></span>
        }
      </app-todo-meta>
    </button>
    @if (progress(); as progress) {
      <button
        type="button"
        class="fold"
        [disabled]="!row().canFold"
        [attr.aria-expanded]="row().canFold && !row().isFolded"
        [attr.aria-label]="progress + ' subtasks of ' + todo.description + ' done'"
        (click)="fold.emit()"
      >
        {{ progress }}<ion-icon name="chevron-down" aria-hidden="true" />
      </button>
    }
    @if (canWrite()) {
      <button type="button" class="icon-button delete" [attr.aria-label]="'Delete ' + todo.description" (click)="remove.emit()">
        <ion-icon name="trash-outline" aria-hidden="true" />
      </button>
      <button type="button" class="icon-button" aria-haspopup="dialog" [attr.aria-label]="'More for ' + todo.description" (click)="more.emit()">
        <ion-icon name="ellipsis-horizontal" aria-hidden="true" />
      </button>
    }
  `,
  styleUrl: './todo-row.css',
})
export class TodoRow {
  readonly row = input.required<Row>();
  readonly namesList = input.required<boolean>();
  readonly isSelected = input.required<boolean>();
  readonly tick = output();
  readonly choose = output<MouseEvent>();
  readonly fold = output();
  readonly more = output();
  readonly remove = output();

  private readonly store = inject(TodoStore);
  private readonly clock = inject(Clock);
  protected readonly members = inject(Members);
  protected readonly canWrite = computed(() => !this.row().todo.isLater && this.store.canWrite(this.row().todo.listId));
  /** The group's day, if the todo is due on that day. A subtask may be due on another. */
  protected readonly day = computed(() => {
    const { group, todo } = this.row();
    return group.day === this.clock.zone().parseDay(todo.dueDate) ? group.day : undefined;
  });
  protected readonly progress = computed(() => {
    const children = this.store.tree().getChildren(this.row().todo);
    return children.length > 0 ? `${children.filter(({ done }) => done).length}/${children.length}` : undefined;
  });
  /** The names of the todo's list and parent, for a row that is not nested under its parent. */
  protected readonly context = computed(() => {
    const { todo, parent } = this.row();
    if (parent) return undefined;
    const names = [
      this.namesList() && this.store.findList(todo.listId)?.name,
      this.store.tree().getParent(todo)?.description,
    ];
    return names.filter(Boolean).join(' › ');
  });
}
