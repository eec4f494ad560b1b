import { Component, computed, effect, inject, resource, signal } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { type DeletedList, getQualifiedTodoId, TRASH_DAYS } from '@todo-stack/shared-types';
import { Clock } from '../../state/clock/clock';
import { Members } from '../../state/lists/members';
import { TodoStore } from '../../state/todos/todo-store';
import { Trash, type TrashedTree } from '../../state/trash/trash';
import { EmptyState } from '../../ui/empty-state';
import { LoadState } from '../../ui/load-state';
import { Notices } from '../../ui/notices';
import { Page } from '../../ui/page';
import { quoteText } from '../../ui/text-format';
import { TrashRow } from './trash-row';

const PAGE_SIZE = 50;

@Component({
  selector: 'app-trash-page',
  imports: [EmptyState, IonButton, LoadState, Page, TrashRow],
  template: `
    <app-page heading="Trash" summary="What you delete is kept for {{ trashDays }} days">
      <app-load-state [source]="source" [lines]="5" />
      @if (lists().length > 0) {
        <h2 id="deleted-lists">Deleted lists</h2>
        <ul class="items" aria-labelledby="deleted-lists">
          @for (list of lists(); track list.id) {
            <li app-trash-row [name]="list.name" [details]="formatListDetails(list)" [warning]="formatListWarning(list)" (restored)="restoreList(list)" (erased)="eraseList(list)"></li>
          }
        </ul>
      }
      @if (todos().length > 0) {
        <h2 id="deleted-todos">Deleted todos</h2>
        <ul class="items" aria-labelledby="deleted-todos">
          @for (todo of todos(); track getKey(todo)) {
            <li app-trash-row [name]="todo.description" [details]="formatTodoDetails(todo)" [warning]="formatTodoWarning(todo)" [canWrite]="store.canWrite(todo.listId)" (restored)="restoreTodo(todo)" (erased)="eraseTodo(todo)"></li>
          }
        </ul>
      }
      @if (contents()?.todos?.more) {
        <ion-button fill="outline" (click)="showMore()">Show more</ion-button>
      } @else if (contents() && lists().length + todos().length === 0) {
        <app-empty-state icon="trash-outline" heading="The trash is empty" text="Deleted todos and lists wait here, in case you want them back." />
      }
    </app-page>
  `,
  styles: 'h2 { margin-bottom: -0.625rem; font-size: 1.0625rem; }',
})
export class TrashPage {
  private readonly trash = inject(Trash);
  private readonly notices = inject(Notices);
  private readonly clock = inject(Clock);
  private readonly members = inject(Members);
  protected readonly store = inject(TodoStore);

  protected readonly trashDays = TRASH_DAYS;
  private readonly treeCount = signal(PAGE_SIZE);
  private readonly revision = computed(() => `${this.trash.revision()} ${this.treeCount()}`);
  private loadedRevision = '';
  protected readonly source = resource({
    loader: async () => {
      this.loadedRevision = this.revision();
      const [lists, todos] = await Promise.all([this.trash.loadLists(), this.trash.loadTodos(this.treeCount())]);
      return { lists, todos };
    },
  });
  protected readonly contents = computed(() => (this.source.hasValue() ? this.source.value() : undefined));
  /** The rows that are hidden while their request runs, and after it has succeeded. */
  private readonly removedKeys = signal<readonly string[]>([]);
  protected readonly lists = computed(() => this.omitRemoved(this.contents()?.lists));
  protected readonly todos = computed(() => this.omitRemoved(this.contents()?.todos.items));

  constructor() {
    // Unlike a change of `params`, `reload` keeps the rows on the screen. It is ignored during a load.
    effect(() => {
      if (this.revision() !== this.loadedRevision && !this.source.isLoading()) this.source.reload();
    });
  }

  /** Includes `deletedAt`, since a restored item can be deleted again. */
  protected getKey(item: DeletedList | TrashedTree): string {
    return `${getQualifiedTodoId(item)} ${item.deletedAt}`;
  }

  protected showMore(): void {
    this.treeCount.update((count) => count + PAGE_SIZE);
  }

  protected formatListDetails({ deletedAt }: DeletedList): string {
    return `Deleted: ${this.clock.formatDateTime(deletedAt)}`;
  }

  protected formatListWarning({ name }: DeletedList): string {
    return `${quoteText(name)} cannot be restored afterwards. Its todos and history go too, for every member.`;
  }

  protected formatTodoDetails({ listId, deletedAt, deletedBy, subtaskCount }: TrashedTree): string {
    const memberName = listId && this.members.getDisplayName(listId, deletedBy);
    return [
      `Deleted${memberName ? ` by ${memberName === 'You' ? 'you' : memberName}` : ''}: ${this.clock.formatDateTime(deletedAt)}`,
      this.store.lists().length > 0 && this.store.getListName(listId),
      subtaskCount > 0 && `With ${subtaskCount.toLocaleString('en')} ${subtaskCount === 1 ? 'subtask' : 'subtasks'}`,
    ]
      .filter(Boolean)
      .join(' · ');
  }

  protected formatTodoWarning({ description, subtaskCount }: TrashedTree): string {
    const extent = subtaskCount > 0 ? 'subtasks and history go' : 'history goes';
    return `${quoteText(description)} cannot be restored afterwards. Its ${extent} too.`;
  }

  protected async restoreList(list: DeletedList): Promise<void> {
    const name = quoteText(list.name);
    if (await this.removeRow(list, `${name} was not restored.`, () => this.trash.restoreList(list)))
      this.notices.showMessage(`${name} is back.`);
  }

  protected async eraseList(list: DeletedList): Promise<void> {
    await this.removeRow(list, `${quoteText(list.name)} was not deleted.`, () => this.trash.eraseList(list));
  }

  protected async restoreTodo(todo: TrashedTree): Promise<void> {
    const name = quoteText(todo.description);
    if (!(await this.removeRow(todo, `${name} was not restored.`, () => this.trash.restoreTodo(todo)))) return;
    const listName = todo.listId ? this.store.getListName(todo.listId) : 'your list';
    this.notices.showMessage(`${name} is back in ${listName}${todo.done ? ', under Done' : ''}.`);
  }

  protected async eraseTodo(todo: TrashedTree): Promise<void> {
    await this.removeRow(todo, `${quoteText(todo.description)} was not deleted.`, () => this.trash.eraseTodo(todo));
  }

  /** Hides the row of `item` at once, and shows it again if `request` fails. Resolves to whether it succeeded. */
  private async removeRow(
    item: DeletedList | TrashedTree,
    failureMessage: string,
    request: () => Promise<unknown>,
  ): Promise<boolean> {
    const key = this.getKey(item);
    this.removedKeys.update((keys) => [...keys, key]);
    if (await this.notices.tryRequest(undefined, failureMessage, request)) return true;
    this.removedKeys.update((keys) => keys.filter((otherKey) => otherKey !== key));
    // Another device may have restored or erased it.
    this.source.reload();
    return false;
  }

  private omitRemoved<Item extends DeletedList | TrashedTree>(items: Item[] = []): Item[] {
    return items.filter((item) => !this.removedKeys().includes(this.getKey(item)));
  }
}
