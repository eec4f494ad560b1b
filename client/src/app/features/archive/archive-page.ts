import { Component, computed, effect, inject, input, linkedSignal, resource } from '@angular/core';
import { IonButton, IonIcon } from '@ionic/angular';
import { ALL_LISTS, type ArchivedTodo, getQualifiedTodoId } from '@todo-stack/shared-types';
import { Clock } from '../../state/clock/clock';
import { isJsonEqual } from '../../state/records/json-equal';
import { Search } from '../../state/search/search';
import { Archive } from '../../state/todos/archive';
import { TodoStore } from '../../state/todos/todo-store';
import { EmptyState } from '../../ui/empty-state';
import { LoadState } from '../../ui/load-state';
import { Notices } from '../../ui/notices';
import { OptimisticRemovals } from '../../ui/optimistic-removals';
import { Page } from '../../ui/page';
import { SearchBox } from '../../ui/search-box';
import { quoteText } from '../../ui/text-format';
import { ListSelect } from '../shared/list-select';

const PAGE_SIZE = 50;

@Component({
  selector: 'app-archive-page',
  imports: [EmptyState, IonButton, IonIcon, ListSelect, LoadState, Page, SearchBox],
  template: `
    <app-page heading="Archive" summary="Todos that were done a while ago">
      <app-list-select [(listId)]="listId" [offersAll]="store.lists().length > 0" />
      <app-load-state [source]="source" [lines]="5" />
      @if (todos().length > 0) {
        <app-search-box label="Search the archive" [(text)]="search.text" />
        <p class="muted small" role="status" [hidden]="!search.problem()">{{ search.problem() }}</p>
        @if (matchingTodos().length > 0) {
          <ul class="items" aria-label="Archived todos">
            @for (todo of matchingTodos().slice(0, limit()); track getKey(todo)) {
              <li>
                <div>
                  <p dir="auto">{{ todo.description }}</p>
                  <p class="muted small">
                    Done: {{ clock.formatDateTime(todo.completedAt ?? todo.archivedAt) }}{{ listId() === allLists ? ' · ' + store.getListName(todo.listId) : '' }}{{ todo.category ? ' · ' + todo.category : '' }}
                  </p>
                </div>
                @if (store.canWrite(todo.listId)) {
                  <ion-button fill="outline" size="small" [attr.aria-label]="'Restore ' + todo.description" (click)="restoreTodo(todo)">
                    Restore
                  </ion-button>
                  <button type="button" class="icon-button" [attr.aria-label]="'Delete ' + todo.description" (click)="deleteTodo(todo)">
                    <ion-icon name="trash-outline" aria-hidden="true" />
                  </button>
                }
              </li>
            }
          </ul>
        } @else {
          <app-empty-state icon="search-outline" heading="No matches" text="No archived todo fits this search." />
        }
        @if (matchingTodos().length > limit()) {
          <ion-button fill="outline" (click)="showMore()">Show more</ion-button>
        }
      } @else if (source.hasValue()) {
        <app-empty-state
          icon="archive-outline"
          heading="The archive is empty"
          text="Done todos move here by themselves after a while, and can be restored at any time."
        />
      }
    </app-page>
  `,
})
export class ArchivePage {
  /** A search from the URL's query, which covers all lists. */
  readonly q = input<string>();

  private readonly archive = inject(Archive);
  protected readonly store = inject(TodoStore);
  private readonly notices = inject(Notices);
  protected readonly clock = inject(Clock);

  protected readonly allLists = ALL_LISTS;
  protected readonly getKey = getQualifiedTodoId;
  private readonly sharedListIds = computed(() => this.store.lists().map(({ id }) => id), { equal: isJsonEqual });
  private readonly searchesAllLists = computed(() => Boolean(this.q()) && this.sharedListIds().length > 0);
  protected readonly listId = linkedSignal<string | undefined>(() => (this.searchesAllLists() ? ALL_LISTS : undefined));
  protected readonly source = resource({
    params: () => (this.listId() === ALL_LISTS ? [undefined, ...this.sharedListIds()] : [this.listId()]),
    loader: ({ params }) => this.archive.load(params),
  });
  private readonly removals = new OptimisticRemovals<ArchivedTodo>(this.source, getQualifiedTodoId);
  protected readonly todos = this.removals.remaining;
  protected readonly search = new Search({ includesDone: true });
  protected readonly matchingTodos = computed(() => this.todos().filter(this.search.matches() ?? (() => true)));
  protected readonly limit = linkedSignal({ source: this.search.text, computation: () => PAGE_SIZE });

  constructor() {
    effect(() => this.search.text.set(this.q() ?? ''));
  }

  protected showMore(): void {
    this.limit.update((limit) => limit + PAGE_SIZE);
  }

  protected async restoreTodo(todo: ArchivedTodo): Promise<void> {
    const name = quoteText(todo.description);
    const restored = await this.removals.remove(todo, () => this.archive.restore(todo), `${name} was not restored.`);
    if (!restored) return;
    this.notices.showMessage(
      `${name} is back in ${todo.listId ? this.store.getListName(todo.listId) : 'your list'}, under Done.`,
    );
    // The server has restored the subtasks too.
    if (this.todos().some(({ parentId }) => parentId === todo.id)) this.source.reload();
  }

  protected async deleteTodo(todo: ArchivedTodo): Promise<void> {
    const name = quoteText(todo.description);
    const confirmation = {
      header: 'Delete for good?',
      message: `${name} cannot be restored afterwards.`,
      action: 'Delete',
    };
    if (!(await this.notices.confirm(confirmation))) return;
    await this.removals.remove(todo, () => this.archive.remove(todo), `${name} was not deleted.`);
  }
}
