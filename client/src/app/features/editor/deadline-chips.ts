import { Component, computed, inject } from '@angular/core';
import { Clock } from '../../state/clock/clock';
import { SelectChip } from '../../ui/select-chip';
import { DatePicker } from '../pickers/date-picker';
import { formatDuration } from '../shared/schedule-text';
import { EditedTodo } from './edited-todo';
import { FieldChip } from './field-chip';

/** In minutes. */
const DURATION_PRESETS = [5, 15, 30, 45, 60, 90, 120, 180, 240, 480];

/** The chips for a todo's deadline and duration. */
@Component({
  selector: 'app-deadline-chips',
  imports: [DatePicker, FieldChip, SelectChip],
  template: `
    @let todo = edited.todo();
    <app-field-chip #chip label="Deadline" icon="hourglass-outline" [value]="clock.formatDateTime(todo.deadline ?? '')">
      <ng-template>
        <app-date-picker [dueDate]="todo.deadline" [canClear]="!!todo.deadline" [isDayOnly]="true" (picked)="edited.applyPatch({ deadline: $event.dueDate ?? null }); chip.close()" />
      </ng-template>
    </app-field-chip>
    @if (todo.duration || !edited.isReadOnly()) {
      <app-select-chip
        label="Duration"
        icon="timer-outline"
        [class.unset]="!todo.duration"
        [placeholder]="todo.duration ? undefined : 'Duration'"
        [options]="durationOptions()"
        [value]="todo.duration?.toString() ?? ''"
        [disabled]="edited.isReadOnly()"
        (chosen)="edited.applyPatch({ duration: +$event || null })"
      />
    }
  `,
  styles: ':host { display: contents; }',
})
export class DeadlineChips {
  protected readonly edited = inject(EditedTodo);
  protected readonly clock = inject(Clock);

  protected readonly durationOptions = computed(() => {
    const durations = [...new Set([...DURATION_PRESETS, this.edited.todo().duration ?? 60])].sort((a, b) => a - b);
    return [
      { value: '', label: 'None' },
      ...durations.map((minutes) => ({ value: `${minutes}`, label: formatDuration(minutes) })),
    ];
  });
}
