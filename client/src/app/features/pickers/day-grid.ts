import {
  afterNextRender,
  Component,
  computed,
  ElementRef,
  Injector,
  inject,
  input,
  model,
  output,
} from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { DAY_MS, formatIsoDay, getMonthStart, getWeekStart, type Preferences } from '@todo-stack/shared-types';
import { Account } from '../../state/account/account';
import { Clock, createDateFormat } from '../../state/clock/clock';
import { formatCount } from '../../ui/text-format';

const WEEK_MS = 7 * DAY_MS;
const MONTH_FORMAT = createDateFormat({ month: 'long', year: 'numeric' });
const WEEKDAY_FORMAT = createDateFormat({ weekday: 'short' });
const FULL_DATE_FORMAT = createDateFormat({ weekday: 'long', month: 'long', day: 'numeric', year: 'numeric' });
const DAY_OFFSET_BY_KEY: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -7, ArrowDown: 7 };

export type CalendarSpan = 'week' | 'month';

/**
 * Lists the days of the whole weeks (from `weekStart`) that cover the week or month of `day`. Weeks before `earliest`
 * are skipped, and as many are added at the end.
 */
export function listGridDays(day: number, span: CalendarSpan, earliest: number, { weekStart }: Preferences): number[] {
  const [first, last] = span === 'week' ? [day, day] : [getMonthStart(day, 0), getMonthStart(day, 1) - DAY_MS];
  const start = getWeekStart(Math.max(first, earliest), weekStart);
  return Array.from(
    { length: (getWeekStart(last, weekStart) - getWeekStart(first, weekStart)) / DAY_MS + 7 },
    (_, index) => start + index * DAY_MS,
  );
}

/** A week or month grid whose days are buttons and drop targets. It is one tab stop; arrow keys move within it. */
@Component({
  selector: 'app-day-grid',
  imports: [IonIcon],
  host: { '[class]': 'span()' },
  templateUrl: './day-grid.html',
  styleUrl: './day-grid.css',
})
export class DayGrid {
  /** The day with the keyboard focus, which determines the visible week or month. */
  readonly cursor = model.required<number>();
  readonly selected = input<number>();
  readonly span = input<CalendarSpan>('month');
  /** The titles of each day's todos. When set, days before today are disabled. */
  readonly titles = input<ReadonlyMap<number | undefined, readonly string[]>>();
  readonly picked = output<number>();

  private readonly host = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;
  private readonly injector = inject(Injector);
  private readonly preferences = inject(Account).preferences;
  protected readonly today = inject(Clock).today;

  private readonly earliest = computed(() => (this.titles() ? this.today() : Number.NEGATIVE_INFINITY));
  protected readonly month = computed(() => MONTH_FORMAT.format(this.cursor()));
  protected readonly cells = computed(() =>
    listGridDays(this.cursor(), this.span(), this.earliest(), this.preferences()).map((day) => {
      const titles = this.titles()?.get(day) ?? [];
      return {
        day,
        titles,
        iso: formatIsoDay(day),
        number: new Date(day).getUTCDate(),
        weekday: WEEKDAY_FORMAT.format(day),
        label: FULL_DATE_FORMAT.format(day) + (titles.length > 0 ? `, ${formatCount(titles.length, 'todo')}` : ''),
        isPast: day < this.earliest(),
        isAside: this.span() === 'month' && getMonthStart(day, 0) !== getMonthStart(this.cursor(), 0),
      };
    }),
  );

  protected shiftPage(offset: number): void {
    const day =
      this.span() === 'week'
        ? getWeekStart(this.cursor(), this.preferences().weekStart) + offset * WEEK_MS
        : getMonthStart(this.cursor(), offset);
    this.cursor.set(Math.max(day, this.earliest()));
  }

  protected handleKeydown(event: KeyboardEvent): void {
    const days = DAY_OFFSET_BY_KEY[event.key];
    if (days) this.cursor.set(Math.max(this.cursor() + days * DAY_MS, this.earliest()));
    else if (event.key === 'PageUp' || event.key === 'PageDown') this.shiftPage(event.key === 'PageUp' ? -1 : 1);
    else return;
    event.preventDefault();
    const focusCursorCell = (): void => this.host.querySelector<HTMLElement>('[tabindex="0"]')?.focus();
    afterNextRender(focusCursorCell, { injector: this.injector });
  }
}
