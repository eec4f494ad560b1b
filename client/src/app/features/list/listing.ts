import { computed, inject, type Signal } from '@angular/core';
import type { Todo } from '@todo-stack/shared-types';
import { Clock } from '../../state/clock/clock';
import { SavedSearches } from '../../state/search/saved-searches';
import { Search } from '../../state/search/search';
import { TodoStore } from '../../state/todos/todo-store';
import { type Group, SEARCH_VIEW, type ViewQuery, Views } from '../views/views';
import { buildOutline } from './outline';

/** The page's content: the selected view's todos, or the search results from all lists. */
export class Listing {
  private readonly store = inject(TodoStore);
  private readonly clock = inject(Clock);
  private readonly views = inject(Views);
  private readonly savedSearches = inject(SavedSearches);

  readonly search = new Search();
  readonly isSearching = computed(() => this.search.matches() !== undefined);
  readonly selectedView = computed(() =>
    this.views.createView(this.viewQuery().q ? { view: SEARCH_VIEW } : this.viewQuery()),
  );
  readonly view = computed(() =>
    this.isSearching() ? this.views.createView({ view: SEARCH_VIEW }) : this.selectedView(),
  );
  readonly list = computed(() => (this.isSearching() ? undefined : this.store.findList(this.viewQuery().list)));
  /** The list for a new todo. The personal list wins if it has a todo in the view, to avoid unintended sharing. */
  private readonly targetListId = computed(() => {
    const { list, view, category, tag } = this.viewQuery();
    if (list || !(view ? view === 'assigned' : (category ?? tag))) return list;
    const writableTodos = this.store
      .todos()
      .filter((todo) => this.selectedView().getGroup(todo) && this.store.canWrite(todo.listId));
    if (writableTodos.some((todo) => !todo.listId)) return undefined;
    const countListTodos = (id: string): number => writableTodos.filter((todo) => todo.listId === id).length;
    const lists = this.store.lists().filter(({ id }) => this.store.canWrite(id) && (view || countListTodos(id) > 0));
    return lists.sort((a, b) => countListTodos(b.id) - countListTodos(a.id))[0]?.id;
  });
  private readonly viewKey = computed(() => this.selectedView().key);
  readonly quickAddTarget = computed(() => ({ viewKey: this.viewKey(), listId: this.targetListId() }));
  readonly heading = computed(
    () =>
      this.savedSearches.getName(this.search.text()) ??
      this.view().heading ??
      this.store.getListName(this.viewQuery().list),
  );
  private readonly matchingTodos = computed(() => {
    const matches = this.search.matches();
    if (matches) return this.store.todos().filter(matches);
    return this.viewQuery().q ? [] : this.store.todos();
  });
  readonly sections = computed(() =>
    buildOutline(this.matchingTodos(), this.view(), {
      tree: this.store.tree(),
      zone: this.clock.zone(),
    }),
  );
  readonly summary = computed(() => {
    if (this.isSearching()) return `${this.matchingTodos().length.toLocaleString('en')} found in all lists`;
    const view = this.view();
    const openCount = this.matchingTodos().filter((todo) => !todo.done && view.getGroup(todo)).length;
    const parts = [
      (view.key === 'today' || openCount === 0) && this.clock.todayLabel(),
      openCount > 0 && `${openCount.toLocaleString('en')} to do`,
      this.list()?.role === 'viewer' && 'View only',
    ];
    return parts.filter(Boolean).join(' · ');
  });

  constructor(private readonly viewQuery: Signal<ViewQuery>) {}

  /** Returns undefined if `todo` is not in the view or does not match the search. */
  getGroup(todo: Todo): Group | undefined {
    return this.search.matches()?.(todo) === false ? undefined : this.view().getGroup(todo);
  }
}
