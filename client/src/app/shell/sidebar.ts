import { Component, computed, inject, output } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ActivatedRoute, isActive, Router, RouterLink, RouterLinkActive } from '@angular/router';
import { IonIcon } from '@ionic/angular';
import { formatIsoDay } from '@todo-stack/shared-types';
import { buildListViewQuery, type ViewQuery, Views } from '../features/views/views';
import { Session } from '../platform/auth/session';
import { Account } from '../state/account/account';
import { SignOut } from '../state/account/sign-out';
import { Clock } from '../state/clock/clock';
import { SavedSearches } from '../state/search/saved-searches';
import { Categories } from '../state/todos/categories';
import { TodoStore } from '../state/todos/todo-store';

const PAGE_LINKS = [
  { path: '/archive', icon: 'archive-outline', label: 'Archive' },
  { path: '/trash', icon: 'trash-outline', label: 'Trash' },
  { path: '/transfer', icon: 'swap-vertical-outline', label: 'Import and export' },
];

const VIEW_QUERY_PARAMS = ['view', 'list', 'category', 'tag', 'q'] as const;

interface SidebarLink {
  label: string;
  query: ViewQuery;
  /** The due date, or in `dropList` the list id, that a todo gets when it is dropped on this link. */
  dropDay?: string;
  dropList?: string;
  icon?: string;
  color?: string;
  open?: number;
}

@Component({
  selector: 'app-sidebar',
  imports: [IonIcon, RouterLink, RouterLinkActive],
  template: `
    <p class="brand"><img src="icons/icon.svg" alt="" width="28" height="28" />Todo</p>
    <div class="lists" (click)="chosen.emit()">
      @for (section of sections(); track section.heading) {
        @if (section.heading && section.links.length > 0) {
          <h2>{{ section.heading }}</h2>
        }
        @for (link of section.links; track $index) {
          <a routerLink="/" [queryParams]="link.query" [attr.aria-current]="isCurrent(link) ? 'page' : null" [attr.data-drop-day]="link.dropDay" [attr.data-drop-list]="link.dropList">
            @if (link.icon) {
              <ion-icon [name]="link.icon" [style.color]="link.color" aria-hidden="true" />
            } @else {
              <span class="dot" [style.background]="link.color"></span>
            }
            <span class="clip">{{ link.label }}</span><small>{{ link.open ? link.open.toLocaleString('en') : '' }}</small>
          </a>
        }
        @if (section.heading === 'Lists') {
          <a class="quiet" routerLink="/lists/new" routerLinkActive ariaCurrentWhenActive="page">
            <ion-icon name="add" aria-hidden="true" />New list
          </a>
        }
      }
      <hr />
      @for (page of pages; track page.path) {
        <a [routerLink]="page.path" routerLinkActive ariaCurrentWhenActive="page">
          <ion-icon [name]="page.icon" aria-hidden="true" />{{ page.label }}
        </a>
      }
      @if (account.me()?.admin) {
        <a routerLink="/people" routerLinkActive ariaCurrentWhenActive="page">
          <ion-icon name="people-outline" aria-hidden="true" />People
        </a>
      }
    </div>
    <a routerLink="/settings" routerLinkActive ariaCurrentWhenActive="page" (click)="chosen.emit()">
      <ion-icon name="settings-outline" aria-hidden="true" />Settings
    </a>
    @if (name(); as name) {
      <div class="user">
        <span class="avatar" aria-hidden="true">{{ initial() }}</span>
        <span class="clip">{{ name }}</span>
        <button type="button" class="icon-button" aria-label="Sign out" title="Sign out" (click)="signOut.confirmAndSignOut()">
          <ion-icon name="log-out-outline" aria-hidden="true" />
        </button>
      </div>
    }
  `,
  styleUrl: './sidebar.css',
})
export class Sidebar {
  readonly chosen = output();

  protected readonly signOut = inject(SignOut);
  private readonly session = inject(Session);
  private readonly store = inject(TodoStore);
  protected readonly account = inject(Account);
  private readonly categories = inject(Categories);
  private readonly views = inject(Views);
  private readonly searches = inject(SavedSearches);
  private readonly clock = inject(Clock);
  private readonly query = toSignal(inject(ActivatedRoute).queryParamMap);
  private readonly isOnTodosPage = isActive('/', inject(Router), { paths: 'exact', queryParams: 'ignored' });

  protected readonly pages = PAGE_LINKS;
  protected readonly name = computed(
    () => this.session.isSignInRequired && (this.account.me()?.name ?? this.session.name()),
  );
  protected readonly initial = computed(() => [...(this.name() || '')][0]?.toUpperCase());
  protected readonly sections = computed<{ heading: string; links: SidebarLink[] }[]>(() => {
    const lists = this.store.lists();
    const open = new Map<string | undefined, number>();
    for (const { listId, done } of this.store.todos()) if (!done) open.set(listId, (open.get(listId) ?? 0) + 1);
    const assignedQuery = { view: 'assigned' };
    return [
      {
        heading: '',
        links: [
          {
            label: 'Today',
            query: {},
            icon: 'today-outline',
            open: this.countOpenTodos({}),
            dropDay: formatIsoDay(this.clock.today()),
          },
          { label: 'Upcoming', query: { view: 'upcoming' }, icon: 'calendar-outline' },
          ...(lists.length > 0
            ? [
                {
                  label: 'Assigned to me',
                  query: assignedQuery,
                  icon: 'person-outline',
                  open: this.countOpenTodos(assignedQuery),
                },
              ]
            : []),
        ],
      },
      {
        heading: 'Lists',
        links: [undefined, ...lists.map(({ id }) => id)].map((id) => ({
          label: this.store.getListName(id),
          query: buildListViewQuery(id),
          icon: id ? 'people-outline' : 'file-tray-outline',
          color: this.store.findList(id)?.color,
          open: open.get(id),
          dropList: this.store.canWrite(id) ? (id ?? '') : undefined,
        })),
      },
      {
        heading: 'Searches',
        links: this.searches.all().map(({ name, q }) => ({ label: name, query: { q }, icon: 'bookmark-outline' })),
      },
      {
        heading: 'Categories',
        links: this.categories.all().map(({ name, open }) => ({
          label: name,
          query: { category: name },
          color: this.categories.getColor(name),
          open,
        })),
      },
      {
        heading: 'Tags',
        links: this.categories
          .tags()
          .map(({ name, open }) => ({ label: name, query: { tag: name }, icon: 'pricetag-outline', open })),
      },
    ];
  });

  protected isCurrent({ query }: SidebarLink): boolean {
    return (
      this.isOnTodosPage() && VIEW_QUERY_PARAMS.every((name) => (this.query()?.get(name) ?? undefined) === query[name])
    );
  }

  private countOpenTodos(choice: ViewQuery): number {
    const view = this.views.createView(choice);
    return this.store.todos().filter((todo) => !todo.done && view.getGroup(todo)).length;
  }
}
