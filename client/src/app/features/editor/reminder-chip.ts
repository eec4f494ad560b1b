import { Component, computed, inject } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { REMIND_BEFORE } from '@todo-stack/shared-types';
import { toInputValue, toTimestamp } from '../../platform/time/input-value';
import { Clock } from '../../state/clock/clock';
import { Field } from '../../ui/field';
import { formatLeadTime, LEAD_TIMES } from '../shared/lead-times';
import { EditedTodo } from './edited-todo';
import { FieldChip } from './field-chip';

/** The chip for a todo's reminders: relative (`remindBefore`) and absolute (`remindAt`), and a snooze. */
@Component({
  selector: 'app-reminder-chip',
  imports: [Field, FieldChip, IonIcon],
  template: `
    <app-field-chip #chip label="Reminder" icon="alarm-outline" [value]="text()" [staysOpen]="true" (closed)="commitTypedTime()">
      <ng-template>
        @if (hint()) {
          <p class="muted small">{{ hint() }}</p>
        }
        @for (minutes of leadTimeOptions(); track minutes) {
          @let isOn = leadTimes().includes(minutes);
          <button type="button" class="item" [attr.aria-pressed]="isOn" [disabled]="!isOn && isAtLimit()" (click)="toggleLeadTime(minutes)">
            {{ formatLeadTime(minutes) }}<ion-icon class="mark" name="checkmark" aria-hidden="true" />
          </button>
        }
        <app-field label="On a date and time">
          <input #control class="input" type="datetime-local" [value]="remindAtInput()" (input)="typedTime = control.validity.badInput ? undefined : control.value" (keydown.enter)="$event.preventDefault(); chip.close()" />
        </app-field>
        @if (snoozeText()) {
          <button type="button" class="item" (click)="edited.applyPatch({ snoozedUntil: null }); chip.close()">End the snooze</button>
        }
        @if (text()) {
          <button type="button" class="item" (click)="removeReminders(); chip.close()">No reminder</button>
        }
      </ng-template>
    </app-field-chip>
  `,
  styles: `
    :host { display: contents; }
    p, app-field { padding: 0.375rem 0.625rem; }
    app-field { margin-top: 0.25rem; border-top: 1px solid var(--line); }
  `,
})
export class ReminderChip {
  protected readonly edited = inject(EditedTodo);
  private readonly clock = inject(Clock);

  protected readonly formatLeadTime = formatLeadTime;
  protected readonly leadTimes = computed(() => this.edited.todo().remindBefore ?? []);
  /** Stay listed after they are turned off, so that the focused button does not disappear. */
  private readonly initialLeadTimes = this.leadTimes();
  /** The preset lead times, plus any custom ones that the todo has (from quick add, for example). */
  protected readonly leadTimeOptions = computed(() =>
    sortUnique([...LEAD_TIMES, ...this.initialLeadTimes, ...this.leadTimes()]),
  );
  protected readonly isAtLimit = computed(() => this.leadTimes().length >= REMIND_BEFORE.count);
  /** Empty once the snooze has passed. */
  protected readonly snoozeText = computed(() => {
    const { snoozedUntil } = this.edited.todo();
    const isActive = snoozedUntil && !this.clock.hasPassed(snoozedUntil);
    return isActive ? `Snoozed until ${this.clock.formatDateTime(snoozedUntil)}` : '';
  });
  protected readonly text = computed(() =>
    [
      ...this.leadTimes().map(formatLeadTime),
      this.clock.formatDateTime(this.edited.todo().remindAt ?? ''),
      this.snoozeText(),
    ]
      .filter(Boolean)
      .join(', '),
  );
  protected readonly hint = computed(() => {
    const { dueDate } = this.edited.todo();
    if (!dueDate) return 'These wait for a due date.';
    return dueDate.includes('T') ? '' : 'A day without a time counts as 09:00.';
  });

  protected readonly remindAtInput = computed(() => toInputValue(this.edited.todo().remindAt, this.clock.zone()));
  /** The input changes with each digit, so its value is sent only when the popover closes. */
  protected typedTime: string | undefined;

  protected commitTypedTime(): void {
    const { typedTime } = this;
    this.typedTime = undefined;
    if (typedTime !== undefined && typedTime !== this.remindAtInput())
      this.edited.applyPatch({ remindAt: toTimestamp(typedTime, this.clock.zone()) || null });
  }

  protected removeReminders(): void {
    this.typedTime = undefined;
    this.edited.applyPatch({ remindAt: null, remindBefore: null, snoozedUntil: null });
  }

  protected toggleLeadTime(minutes: number): void {
    const leadTimes = this.leadTimes();
    this.edited.applyPatch({
      remindBefore: leadTimes.includes(minutes)
        ? leadTimes.filter((other) => other !== minutes)
        : sortUnique([...leadTimes, minutes]),
    });
  }
}

function sortUnique(numbers: readonly number[]): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}
