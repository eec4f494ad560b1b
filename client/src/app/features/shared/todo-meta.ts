import { Component, inject, input } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import type { FieldPatch } from '@todo-stack/shared-types/rules';
import { Clock } from '../../state/clock/clock';
import { Categories } from '../../state/todos/categories';
import { formatDuration } from './schedule-text';

/** A one-line summary of a todo's date, duration, deadline, priority, category, tags, reminder and notes. */
@Component({
  selector: 'app-todo-meta',
  imports: [IonIcon],
  template: `
    @let shown = todo();
    @let due = shown.dueDate && clock.formatDateTime(shown.dueDate, day());
    @if (due || shown.repeat) {
      <span class="due" [class.late]="day() !== undefined && clock.hasPassed(shown.dueDate ?? '')">
        @if (due) {
          <ion-icon [name]="day() === undefined ? 'calendar-clear-outline' : 'time-outline'" aria-hidden="true" />
          <span class="unseen">Due</span>{{ due }}
        }
        @if (shown.repeat) {
          <ion-icon name="repeat" aria-hidden="true" /><span [class.unseen]="due">Repeats</span>
        }
      </span>
    }
    @if (shown.deadline) {
      <span [class.late]="!shown.done && clock.hasPassed(shown.deadline)">Deadline: {{ clock.formatDateTime(shown.deadline) }}</span>
    }
    @if (shown.duration) {
      <span><span class="unseen">Takes</span>{{ formatDuration(shown.duration) }}</span>
    }
    <ng-content />
    @if (shown.priority === 'high') {
      <span class="high"><ion-icon name="flag" aria-hidden="true" /><span class="word">High</span><span class="unseen">priority</span></span>
    } @else if (shown.priority === 'low') {
      <span><ion-icon name="arrow-down" aria-hidden="true" /><span class="word">Low</span><span class="unseen">priority</span></span>
    }
    @if (shown.category) {
      <span class="category">
        <span class="dot" [style.background]="categories.getColor(shown.category)"></span>
        <span class="clip">{{ shown.category }}</span>
      </span>
    }
    @if (shown.tags) {
      <span class="tagged"><span class="clip">{{ '@' + shown.tags.join(' @') }}</span></span>
    }
    @if (shown.remindAt || (shown.remindBefore && shown.dueDate)) {
      <span><ion-icon name="alarm-outline" aria-hidden="true" /><span class="unseen">Has a reminder</span></span>
    }
    @if (shown.notes) {
      <span><ion-icon name="document-text-outline" aria-hidden="true" /><span class="unseen">Has notes</span></span>
    }
  `,
  styles: `
    /* An item that does not fit on the line is hidden entirely. */
    :host { display: flex; flex-wrap: wrap; gap: 1rem 0.625rem; min-width: 0; max-height: 1.45em; overflow: hidden; color: var(--muted); font-size: 0.8125rem; }
    :host > span { position: relative; display: flex; flex: none; height: 1.45em; align-items: center; gap: 0.3125rem; }
    :host > :is(.category, .tagged) { flex: 0 1 auto; min-width: 0; max-width: 12rem; }
    .due { color: var(--due-color, inherit); }
    @media (max-width: 599px) { .word { position: absolute; opacity: 0; } }
    .late { color: var(--danger); }
    .high { color: var(--high-color, var(--high)); }
  `,
})
export class TodoMeta {
  readonly todo = input.required<FieldPatch>();
  /** The day of the group in which the todo is shown. */
  readonly day = input<number>();

  protected readonly clock = inject(Clock);
  protected readonly categories = inject(Categories);
  protected readonly formatDuration = formatDuration;
}
