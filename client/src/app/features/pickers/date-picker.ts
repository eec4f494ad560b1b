import { Component, computed, inject, input, linkedSignal, output, signal } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { formatIsoDay } from '@todo-stack/shared-types';
import { describeRepeat, parseDateText } from '@todo-stack/shared-types/phrases';
import type { Schedule } from '@todo-stack/shared-types/rules';
import { Account } from '../../state/account/account';
import { Clock, createDateFormat } from '../../state/clock/clock';
import { formatSchedule } from '../shared/schedule-text';
import { DayGrid } from './day-grid';

const SHORT_DATE_FORMAT = createDateFormat({ weekday: 'short', month: 'short', day: 'numeric' });

/** Picks a date from typed text, a preset or a calendar. */
@Component({
  selector: 'app-date-picker',
  imports: [DayGrid, IonIcon],
  template: `
    <input
      #control
      class="input"
      aria-label="Date in words"
      [placeholder]="isDayOnly() ? 'Type a day, like 15 jan' : 'Type a date, like fri 9am'"
      autocomplete="off"
      enterkeyhint="done"
      (input)="text.set(control.value.trim())"
      (keydown.enter)="$event.preventDefault(); confirmSchedule()"
    />
    <div role="status">
      @if (parsedSchedule(); as schedule) {
        <button type="button" class="item good" (click)="confirmSchedule()">
          <ion-icon name="checkmark" aria-hidden="true" /><span class="clip">{{ describeSchedule(schedule) }}</span>
        </button>
      } @else if (text()) {
        <p class="muted small">Not a date yet. Try {{ isDayOnly() ? '“next tue” or “end of month”' : '“next tue 9:30” or “every month”' }}.</p>
      }
    </div>
    @for (choice of clock.quickDays(); track choice.key) {
      <button type="button" class="item" (click)="picked.emit({ dueDate: choice.dueDate })">
        <ion-icon [name]="$first ? 'today-outline' : 'calendar-clear-outline'" aria-hidden="true" />{{ choice.label }}
        <small aria-hidden="true">{{ formatShortDate(choice.dueDate) }}</small>
      </button>
    }
    @if (canClear()) {
      <button type="button" class="item" (click)="picked.emit({})"><ion-icon name="close" aria-hidden="true" />No date</button>
    }
    <app-day-grid [(cursor)]="cursor" [selected]="day()" (picked)="picked.emit({ dueDate: formatIsoDay($event) })" />
  `,
  styles: `
    input { margin-bottom: 0.25rem; }
    p { padding: 0.375rem 0.625rem; }
    app-day-grid { margin-top: 0.25rem; border-top: 1px solid var(--line); }
  `,
})
export class DatePicker {
  readonly dueDate = input<string>();
  readonly canClear = input.required<boolean>();
  /** Rejects a time or a repeat. */
  readonly isDayOnly = input(false);
  readonly picked = output<Schedule>();

  private readonly account = inject(Account);
  protected readonly clock = inject(Clock);

  protected readonly formatIsoDay = formatIsoDay;
  protected readonly text = signal('');
  protected readonly parsedSchedule = computed(() => {
    const schedule = parseDateText(this.text(), {
      now: Date.now(),
      timeZone: this.clock.zone().name,
      dateOrder: this.account.me()?.dateOrder,
      currentDate: this.dueDate(),
    });
    return this.isDayOnly() && (schedule?.repeat || schedule?.dueDate?.includes('T')) ? undefined : schedule;
  });
  protected readonly day = computed(() => this.clock.zone().parseDay(this.parsedSchedule()?.dueDate ?? this.dueDate()));
  protected readonly cursor = linkedSignal(() => this.day() ?? this.clock.today());

  protected formatShortDate(dueDate: string): string {
    return SHORT_DATE_FORMAT.format(Date.parse(dueDate));
  }

  protected describeSchedule(schedule: Schedule): string {
    const { repeat, keepsLaterDay } = schedule;
    // Several todos have no common `dueDate`.
    const suffix = keepsLaterDay && this.canClear() && !this.dueDate() ? ', or its later day' : '';
    return formatSchedule(schedule, repeat && describeRepeat(repeat), this.clock) + suffix;
  }

  protected confirmSchedule(): void {
    const schedule = this.parsedSchedule();
    if (schedule) this.picked.emit(schedule);
  }
}
