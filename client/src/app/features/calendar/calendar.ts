import { Component, computed, inject, linkedSignal } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ActivatedRoute, Router } from '@angular/router';
import { formatIsoDay } from '@todo-stack/shared-types';
import { Account } from '../../state/account/account';
import { Clock } from '../../state/clock/clock';
import { Folds } from '../../state/preferences/folds';
import { TodoStore } from '../../state/todos/todo-store';
import { type CalendarSpan, DayGrid, listGridDays } from '../pickers/day-grid';
import { Views } from '../views/views';

/** Stored with the fold state, so that the choice persists on this device. */
const MONTH_VIEW_KEY = 'calendar month';

/** The week or month grid above the Upcoming view. The list starts at the selected day. */
@Component({
  selector: 'app-calendar',
  imports: [DayGrid],
  host: { role: 'group', 'aria-label': 'Calendar' },
  template: `
    <app-day-grid [cursor]="cursor()" (cursorChange)="selectDay($event)" [selected]="cursor()" [span]="span()" [titles]="titles()" (picked)="selectDay($event)">
      @if (cursor() !== clock.today()) {
        <button type="button" class="chip" (click)="selectDay(clock.today())">Today</button>
      }
      <button type="button" class="chip" [attr.aria-pressed]="span() === 'month'" (click)="toggleSpan()">Month</button>
    </app-day-grid>
  `,
  styles: `
    :host { display: block; margin-inline: -0.625rem; padding-bottom: 0.25rem; border-bottom: 1px solid var(--line); }
    .chip { flex: none; height: 1.875rem; }
  `,
})
export class Calendar {
  protected readonly clock = inject(Clock);
  private readonly preferences = inject(Account).preferences;
  private readonly store = inject(TodoStore);
  private readonly views = inject(Views);
  private readonly folds = inject(Folds);
  private readonly router = inject(Router);
  private readonly query = toSignal(inject(ActivatedRoute).queryParamMap);

  protected readonly span = computed<CalendarSpan>(() => (this.folds.keys().has(MONTH_VIEW_KEY) ? 'month' : 'week'));
  protected readonly cursor = linkedSignal(() =>
    Math.max(this.clock.today(), this.clock.zone().parseDay(this.query()?.get('day') ?? '') ?? 0),
  );
  private readonly firstDay = computed(
    () => listGridDays(this.cursor(), this.span(), this.clock.today(), this.preferences())[0] ?? this.cursor(),
  );
  protected readonly titles = computed(() => {
    const view = this.views.createView({ view: 'upcoming', day: formatIsoDay(this.firstDay()) });
    const futureOccurrences = this.store
      .todos()
      .flatMap((todo) => (todo.repeat && view.listFutureOccurrences?.(todo)) || []);
    const titles = new Map<number | undefined, string[]>(view.days.map(({ day }) => [day, []]));
    for (const todo of [...this.store.todos(), ...futureOccurrences])
      titles.get(view.getGroup(todo)?.day)?.push(todo.description);
    return titles;
  });

  protected selectDay(day: number): void {
    this.cursor.set(day);
    const queryParams = { day: day === this.clock.today() ? null : formatIsoDay(day) };
    void this.router.navigate([], { queryParams, queryParamsHandling: 'merge', replaceUrl: true });
  }

  protected toggleSpan(): void {
    this.folds.set(MONTH_VIEW_KEY, this.span() === 'week');
  }
}
