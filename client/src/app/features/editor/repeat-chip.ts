import { Component, computed, inject, signal } from '@angular/core';
import { listUpcomingDueDates } from '@todo-stack/shared-types/recurrence';
import { Account } from '../../state/account/account';
import { Clock } from '../../state/clock/clock';
import { FieldActions } from '../../state/edits/field-actions';
import { capitalize } from '../../ui/text-format';
import { EditedTodo } from './edited-todo';
import { FieldChip } from './field-chip';
import { formatRepeatText, parseRepeatText } from './repeat-text';

const REPEAT_PRESETS = ['every day', 'every weekday', 'every week', 'every 2 weeks', 'every month', 'every year'];

/** The chip for a todo's recurrence. Typed words are sent when the popover closes, and stay if they are not understood. */
@Component({
  selector: 'app-repeat-chip',
  imports: [FieldChip],
  template: `
    <app-field-chip #chip label="Repeat" icon="repeat" [value]="capitalize(storedText())" [isInvalid]="!!error()" [staysOpen]="true" (closed)="commit()">
      <ng-template>
        <input
          #words
          class="input"
          aria-label="Repeat in words"
          aria-describedby="next-dates"
          placeholder="Like every 2nd Monday"
          autocomplete="off"
          [value]="typedText() ?? storedText()"
          (input)="typedText.set(words.value)"
          (keydown.enter)="$event.preventDefault(); chip.close()"
        />
        <p id="next-dates" class="muted small" aria-live="polite">{{ preview() }}</p>
        @for (choice of repeatPresets; track choice) {
          <button type="button" class="item" (click)="typedText.set(choice); chip.close()">{{ capitalize(choice) }}</button>
        }
        @if (storedText()) {
          <button type="button" class="item" (click)="typedText.set(''); chip.close()">Never</button>
        }
      </ng-template>
    </app-field-chip>
    @if (error()) {
      <p class="invalid small" role="alert">Repeat: {{ error() }}</p>
    }
  `,
  styles: `
    :host { display: contents; }
    #next-dates { padding: 0.375rem 0.625rem; }
    .invalid { order: 1; flex-basis: 100%; color: var(--danger); font-weight: 500; }
  `,
})
export class RepeatChip {
  private readonly edited = inject(EditedTodo);
  private readonly account = inject(Account);
  private readonly clock = inject(Clock);
  private readonly actions = inject(FieldActions);

  protected readonly repeatPresets = REPEAT_PRESETS;
  protected readonly capitalize = capitalize;
  protected readonly typedText = signal<string | undefined>(undefined);
  protected readonly error = signal<string | undefined>(undefined);
  protected readonly storedText = computed(() => {
    const { repeat } = this.edited.todo();
    return repeat ? formatRepeatText(repeat) : '';
  });
  /** Undefined if the text is unchanged, and null if it is blank. */
  private readonly parsed = computed(() => {
    const [text = this.storedText(), todo] = [this.typedText()?.trim(), this.edited.todo()];
    if (text === this.storedText()) return undefined;
    return text ? parseRepeatText(text, todo, this.clock.zone(), this.account.me()?.dateOrder) : null;
  });
  protected readonly preview = computed(() => {
    const parsed = this.parsed();
    if (parsed && 'problem' in parsed) return parsed.problem;
    const { repeat, dueDate } = parsed ?? this.edited.todo();
    if (!repeat || !dueDate || parsed === null) return 'With “every!”, it counts from when it is done.';
    const [first, ...next] = [dueDate, ...listUpcomingDueDates(repeat, dueDate, 3)].map((date) =>
      this.clock.formatDateTime(date),
    );
    const suffix = next.length > 0 ? `then ${next.join(' · ')}` : 'for the last time';
    return `${first}, ${suffix}${repeat.from === 'completion' ? ', if done on time' : ''}`;
  });

  protected commit(): void {
    const parsed = this.parsed();
    if (parsed && 'problem' in parsed) {
      this.error.set(parsed.problem);
      return;
    }
    this.error.set(undefined);
    this.typedText.set(undefined);
    if (parsed) void this.actions.schedule([this.edited.todo()], parsed);
    else if (parsed === null) this.edited.applyPatch({ repeat: null });
  }
}
