import {
  afterNextRender,
  Component,
  computed,
  effect,
  Injector,
  inject,
  input,
  untracked,
  viewChild,
} from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { NavigationSkipped, Router, RouterLink } from '@angular/router';
import { IonButton, IonIcon, IonRouterLink } from '@ionic/angular';
import { getQualifiedTodoId } from '@todo-stack/shared-types';
import { Session } from '../../platform/auth/session';
import { type UndoEntry, UndoHistory } from '../../state/actions/undo-history';
import { type NameKind, RenameActions } from '../../state/edits/rename-actions';
import { Syncer } from '../../state/sync/syncer';
import { TodoStore } from '../../state/todos/todo-store';
import { EmptyState } from '../../ui/empty-state';
import { LazyOutlet } from '../../ui/lazy-outlet';
import { Notices } from '../../ui/notices';
import { Page } from '../../ui/page';
import { Skeleton } from '../../ui/skeleton';
import { EditorRoute } from '../editor/editor-route';
import { Menus } from '../menu/menus';
import { Selection } from '../menu/selection';
import { QuickAdd } from '../quick-add/quick-add';
import { QuickAddState } from '../quick-add/quick-add-state';
import { SearchBar } from '../search/search-bar';
import { SearchStatus } from '../search/search-status';
import { KeyHints } from '../shortcuts/key-hints';
import type { ViewQuery } from '../views/views';
import { EmptyView } from './empty-view';
import { LAZY_COMPONENTS } from './lazy-components';
import { Listing } from './listing';
import { handlePageKeydown } from './page-keys';
import { TodoList } from './todo-list';

interface RenameTarget {
  kind: NameKind;
  name: string;
}

/** The main page, composed of quick add, search, the list, its menus and the editor. */
@Component({
  selector: 'app-todos-page',
  imports: [
    EmptyState,
    EmptyView,
    IonButton,
    IonIcon,
    IonRouterLink,
    KeyHints,
    LazyOutlet,
    Page,
    QuickAdd,
    RouterLink,
    SearchBar,
    SearchStatus,
    Skeleton,
    TodoList,
  ],
  host: { '(document:keydown)': 'handleKeydown($event)' },
  templateUrl: './todos-page.html',
  styles: `
    .dock { position: relative; }
    .members { --color: var(--muted); --padding-start: 0; --padding-end: 0; width: 2.5rem; }
    .calendar { min-height: 6.5rem; }
    /* Most saves are over before this would be worth seeing. */
    .saving { animation: appear 150ms 400ms backwards; }
    @keyframes appear { from { opacity: 0; } }
  `,
})
export class TodosPage {
  /** These come from the URL's query, so that they survive a reload and follow the back button. */
  readonly view = input<string>();
  readonly list = input<string>();
  readonly category = input<string>();
  readonly tag = input<string>();
  readonly day = input<string>();
  readonly q = input<string>();
  /** The key of the todo that the editor is open on. */
  readonly todo = input<string>();

  protected readonly store = inject(TodoStore);
  protected readonly syncer = inject(Syncer);
  protected readonly session = inject(Session);
  protected readonly selection = inject(Selection);
  protected readonly menus = inject(Menus);
  private readonly renameActions = inject(RenameActions);
  private readonly history = inject(UndoHistory);
  private readonly quickAddState = inject(QuickAddState);
  private readonly notices = inject(Notices);
  private readonly router = inject(Router);
  private readonly injector = inject(Injector);

  private readonly quickAdd = viewChild(QuickAdd);
  protected readonly todoList = viewChild(TodoList);
  private readonly searchBar = viewChild.required(SearchBar);

  private readonly viewQuery = computed<ViewQuery>(() => ({
    view: this.view(),
    list: this.list(),
    category: this.category(),
    tag: this.tag(),
    day: this.day(),
    q: this.q(),
  }));
  /** Whether the user has typed in quick add since it got the focus or last added a todo. */
  protected hasTypedLine = false;
  protected readonly lazyComponents = LAZY_COMPONENTS;
  protected readonly listing = new Listing(this.viewQuery);
  protected readonly editor = new EditorRoute(this.todo);
  protected readonly canAdd = computed(() => this.store.canWrite(this.list()));
  protected readonly renameTarget = computed<RenameTarget | undefined>(() => {
    const name = this.category() ?? this.tag();
    const kind = this.category() ? 'category' : 'tag';
    return name && !this.listing.isSearching() && this.renameActions.canRename(kind, name) ? { kind, name } : undefined;
  });

  constructor() {
    effect(() => {
      this.viewQuery();
      untracked(() => this.resetViewState());
    });
    // Clears the selection when the search changes, so that no selected todo is hidden.
    effect(() => {
      this.listing.search.text();
      untracked(() => this.selection.clear());
    });
    // The router emits `NavigationSkipped` for a click on the link to the current view.
    this.router.events
      .pipe(takeUntilDestroyed())
      .subscribe((event) => event instanceof NavigationSkipped && this.resetViewState());
    // On a touch screen the keyboard would cover the list.
    afterNextRender(() => matchMedia('(hover: hover)').matches && this.quickAdd()?.focus());
  }

  /** Scrolls to a new todo if it is near the viewport. Otherwise announces where the todo was added. */
  protected revealAddedTodo(undoEntry: UndoEntry): void {
    const todo = undoEntry.appliedCommands[0]?.after;
    const revealOrAnnounce = (): void => {
      if (!todo || this.todoList()?.revealNearby(getQualifiedTodoId(todo))) return;
      const group = this.listing.getGroup(todo);
      const isOneInGroup = group && undoEntry.isSingleTodo;
      this.history.announce(undoEntry, isOneInGroup ? `Added ${undoEntry.name} under ${group.label}.` : undefined);
    };
    afterNextRender(revealOrAnnounce, { injector: this.injector });
  }

  protected async renameCategoryOrTag({ kind, name }: RenameTarget): Promise<void> {
    const newName = await this.notices.promptForName(`Rename the ${kind}`, name, 'Rename');
    const renamed = newName && newName !== name && this.renameActions.renameCategoryOrTag(kind, name, newName);
    if (!renamed) return;
    const showName = (shownName: string): void =>
      void this.router.navigate(['/'], { queryParams: { [kind]: shownName }, replaceUrl: true });
    renamed.entry.onUndo = () =>
      this.router.parseUrl(this.router.url).queryParams[kind] === renamed.name && showName(name);
    showName(renamed.name);
  }

  protected focusInput(): void {
    (this.listing.isSearching() ? this.searchBar() : this.quickAdd())?.focus();
  }

  protected handleKeydown(event: KeyboardEvent): void {
    if (this.todo()) return;
    const isInQuickAdd = event.target === this.quickAddState.inputElement;
    handlePageKeydown(event, isInQuickAdd && !this.hasTypedLine && !this.quickAddState.text(), {
      undo: () => this.history.undoLast(),
      add: () => this.quickAdd()?.focus(),
      search: () => this.searchBar().focus(),
      enterList: () => this.todoList()?.focusFirstRow(),
      escape: () => (this.selection.isActive() ? this.selection.clear() : this.resetViewState()),
    });
  }

  private resetViewState(): void {
    this.quickAddState.setTarget({});
    this.selection.clear();
    this.menus.request.set(undefined);
    this.listing.search.text.set(this.q() ?? '');
  }
}
