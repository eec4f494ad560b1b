import { computed, Injectable, inject } from '@angular/core';
import { DAY_MS, formatIsoDay, type Todo } from '@todo-stack/shared-types';
import { type FieldPatch, hasTag } from '@todo-stack/shared-types/rules';
import { Account } from '../../state/account/account';
import { Clock } from '../../state/clock/clock';
import { Members } from '../../state/lists/members';
import { listOccurrencesInRange, type Occurrence } from './occurrences';

export interface Group {
  label: string;
  /** Groups are shown in this order. */
  rank: number;
  /** The day on which all its todos are due. */
  day?: number;
}

export const OVERDUE: Group = { label: 'Overdue', rank: Number.MIN_SAFE_INTEGER };
const UPCOMING: Group = { label: 'Upcoming', rank: Number.MAX_SAFE_INTEGER - 3 };
const LATER: Group = { label: 'Later', rank: Number.MAX_SAFE_INTEGER - 2 };
export const NO_DATE: Group = { label: 'No date', rank: Number.MAX_SAFE_INTEGER - 1 };
export const DONE: Group = { label: 'Done', rank: Number.MAX_SAFE_INTEGER };

/** Upcoming has a heading for each of this many days, which is what a month's grid holds. */
const CALENDAR_DAYS = 42;

/** The view of all todos, which a search narrows. */
export const SEARCH_VIEW = 'search';

/** The URL query parameters that select a view. If all are absent, the view is Today. */
export interface ViewQuery {
  view?: string;
  list?: string;
  category?: string;
  tag?: string;
  /** The first day of the Upcoming view. */
  day?: string;
  /** A saved search. */
  q?: string;
}

export function buildListViewQuery(listId: string | undefined): ViewQuery {
  return listId ? { list: listId } : { view: 'todos' };
}

export interface View {
  /** Namespaces the fold state of this view's groups. */
  key: string;
  heading: string | undefined;
  /** Whether the view's todos come from all lists, so that each row must show its list's name. */
  spansLists: boolean;
  /** Whether the view groups by day. A subtask in another group than its parent is then not nested. */
  isByDay: boolean;
  /** Whether no todo is nested or can be ordered, as in search results. */
  isFlat: boolean;
  /** The default fields for a todo that is added in this view. */
  defaults: FieldPatch;
  empty?: { heading: string; text: string };
  /** The day groups that are shown even when they are empty. */
  days: readonly Group[];
  /** Returns undefined if `todo` is not in the view. */
  getGroup(todo: Todo): Group | undefined;
  /** Returns the future occurrences of a repeating `todo` that the view shows. */
  listFutureOccurrences?(todo: Todo): readonly Occurrence[];
}

const VIEW_DEFAULTS = { spansLists: true, isByDay: false, isFlat: false, defaults: {}, days: [] };

/** Creates the views, each of which filters and groups todos. */
@Injectable({ providedIn: 'root' })
export class Views {
  private readonly clock = inject(Clock);
  private readonly account = inject(Account);
  private readonly members = inject(Members);
  private readonly me = computed(() => this.account.me()?.id);

  createView({ view, list, category, tag, day }: ViewQuery): View {
    const groupByDueDate = this.createDueDateGrouper();
    const createGrouper = (isIncluded: (todo: Todo) => boolean) => (todo: Todo) =>
      isIncluded(todo) ? groupByDueDate(todo) : undefined;
    if (view === 'upcoming') return this.createUpcomingView(day);
    if (view === SEARCH_VIEW)
      return { ...VIEW_DEFAULTS, key: view, heading: 'Search', isFlat: true, getGroup: groupByDueDate };
    if (view === 'assigned') {
      const me = this.me();
      const empty = { heading: 'Nothing is assigned to you', text: 'In a shared list, a todo’s menu assigns it.' };
      const getGroup = createGrouper(({ assignee }) => assignee !== undefined && assignee === me);
      return { ...VIEW_DEFAULTS, key: view, heading: 'Assigned to me', defaults: { assignee: me }, empty, getGroup };
    }
    if (category) {
      const getGroup = createGrouper((todo) => todo.category === category);
      return { ...VIEW_DEFAULTS, key: `#${category}`, heading: category, defaults: { category }, getGroup };
    }
    if (tag) {
      const getGroup = createGrouper((todo) => hasTag(todo, tag));
      return { ...VIEW_DEFAULTS, key: `@${tag}`, heading: `@${tag}`, defaults: { tags: [tag] }, getGroup };
    }
    if (!list && view !== 'todos') return this.createTodayView();
    const getGroup = createGrouper(({ listId }) => listId === list);
    return { ...VIEW_DEFAULTS, key: list ?? '', heading: undefined, spansLists: false, getGroup };
  }

  /** A todo is overdue from the next day on, as in a search. Until then its row shows that its time has passed. */
  private createDueDateGrouper(): (todo: Todo) => Group {
    const [zone, today] = [this.clock.zone(), this.clock.today()];
    const todayGroup: Group = { label: 'Today', rank: today, day: today };
    return ({ done, dueDate }) => {
      if (done) return DONE;
      const day = zone.parseDay(dueDate);
      if (day === undefined) return NO_DATE;
      return day < today ? OVERDUE : day === today ? todayGroup : UPCOMING;
    };
  }

  /** Returns a predicate for open todos that are not assigned to another current member. */
  private createOwnTodoFilter(): (todo: Todo) => boolean {
    const [me, lists] = [this.me(), this.members.namedLists()];
    const hasAssigneeLeft = ({ listId, assignee }: Todo): boolean => {
      const members = lists.find(({ id }) => id === listId)?.members ?? [];
      return members.length > 0 && !members.some(({ id }) => id === assignee);
    };
    return (todo) => !todo.done && (!todo.assignee || todo.assignee === me || hasAssigneeLeft(todo));
  }

  private createTodayView(): View {
    const [groupByDueDate, isOwnTodo, today] = [
      this.createDueDateGrouper(),
      this.createOwnTodoFilter(),
      this.clock.today(),
    ];
    return {
      ...VIEW_DEFAULTS,
      key: 'today',
      heading: 'Today',
      isByDay: true,
      defaults: { dueDate: formatIsoDay(today) },
      empty: { heading: 'Nothing is due today', text: 'What is due today or overdue shows here, from all your lists.' },
      getGroup(todo) {
        const group = groupByDueDate(todo);
        return group.rank <= today && isOwnTodo(todo) ? group : undefined;
      },
    };
  }

  private createUpcomingView(start: string | undefined): View {
    const [zone, today, isOwnTodo] = [this.clock.zone(), this.clock.today(), this.createOwnTodoFilter()];
    const first = Math.max(today, zone.parseDay(start) ?? today);
    const days = Array.from({ length: CALENDAR_DAYS }, (_, index) => {
      const day = first + index * DAY_MS;
      return { label: this.clock.formatDayHeading(day), rank: day, day };
    });
    return {
      ...VIEW_DEFAULTS,
      key: 'upcoming',
      heading: 'Upcoming',
      isByDay: true,
      defaults: { dueDate: formatIsoDay(first) },
      days,
      getGroup(todo) {
        const day = zone.parseDay(todo.dueDate);
        if (day === undefined || !isOwnTodo(todo)) return undefined;
        if (day < first) return first === today ? OVERDUE : undefined;
        return days[(day - first) / DAY_MS] ?? LATER;
      },
      listFutureOccurrences: (todo) =>
        isOwnTodo(todo) ? listOccurrencesInRange(todo, zone, { today, first, count: CALENDAR_DAYS }) : [],
    };
  }
}
