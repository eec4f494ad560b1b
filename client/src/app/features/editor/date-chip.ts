import { Component, computed, inject } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { formatIsoDay } from '@todo-stack/shared-types';
import type { Schedule } from '@todo-stack/shared-types/rules';
import { toInputValue } from '../../platform/time/input-value';
import { Clock } from '../../state/clock/clock';
import { FieldActions } from '../../state/edits/field-actions';
import { DatePicker } from '../pickers/date-picker';
import { EditedTodo } from './edited-todo';
import { FieldChip } from './field-chip';

/** The chip for a todo's due date and time. What was chosen is sent as one command when its popover closes. */
@Component({
  selector: 'app-date-chip',
  imports: [DatePicker, FieldChip, IonIcon],
  template: `
    @let dueDate = edited.todo().dueDate;
    <app-field-chip #chip label="Date" icon="calendar-clear-outline" [value]="clock.formatDateTime(dueDate ?? '')" (closed)="commit()">
      <ng-template>
        <app-date-picker [dueDate]="dueDate" [canClear]="!!dueDate" (picked)="pickedSchedule = $event; chip.close()" />
        <div class="time">
          <label for="due-time">Time</label>
          <input #time id="due-time" class="input" type="time" [value]="dueTime()" (input)="typedTime = time.validity.badInput ? undefined : time.value" (keydown.enter)="$event.preventDefault(); chip.close()" />
          @if (dueTime()) {
            <button type="button" class="icon-button" aria-label="No time" (click)="typedTime = ''; chip.close()"><ion-icon name="close" aria-hidden="true" /></button>
          }
          <button type="button" class="chip" (click)="chip.close()">OK</button>
        </div>
      </ng-template>
    </app-field-chip>
  `,
  styles: `
    :host { display: contents; }
    .time { display: flex; align-items: center; gap: 0.375rem; margin-top: 0.25rem; padding: 0.5rem 0.25rem 0.125rem 0.625rem; border-top: 1px solid var(--line); }
    label { margin-inline-end: 0.375rem; }
    .chip { flex: none; height: 2.5rem; }
  `,
})
export class DateChip {
  protected readonly edited = inject(EditedTodo);
  protected readonly clock = inject(Clock);
  private readonly actions = inject(FieldActions);

  private readonly dueInput = computed(() => toInputValue(this.edited.todo().dueDate, this.clock.zone()));
  protected readonly dueTime = computed(() => this.dueInput().slice(11));
  protected pickedSchedule: Schedule | undefined;
  /** Empty if the user has removed the time. */
  protected typedTime: string | undefined;

  protected commit(): void {
    const [schedule, time] = [this.pickedSchedule, this.typedTime === this.dueTime() ? undefined : this.typedTime];
    this.pickedSchedule = this.typedTime = undefined;
    const todos = [this.edited.todo()];
    const day = schedule ? schedule.dueDate : this.dueInput().slice(0, 10) || formatIsoDay(this.clock.today());
    // The time input does not apply to "No date", or to typed words that have a time or a repeat.
    if (time === undefined || !day || day.includes('T') || schedule?.repeat) {
      if (schedule) void this.actions.schedule(todos, schedule);
    } else if (time) void this.actions.schedule(todos, { dueDate: `${day}T${time}:00` });
    else this.edited.applyPatch({ dueDate: day });
  }
}
