import { Component, computed, inject, input } from '@angular/core';
import { IonButton } from '@ionic/angular';
import type { Search } from '../../state/search/search';
import { TodoStore } from '../../state/todos/todo-store';
import { EmptyState } from '../../ui/empty-state';
import { formatCount } from '../../ui/text-format';

/** The empty state of a search, with the queries that would find something. */
@Component({
  selector: 'app-no-matches',
  imports: [EmptyState, IonButton],
  template: `
    <app-empty-state icon="search-outline" heading="No matches" [text]="text()">
      <div class="actions">
        @if (search().suggestion(); as suggestion) {
          <button type="button" class="chip" (click)="search().text.set(suggestion)"><span class="clip">Search for {{ suggestion }}</span></button>
        }
        @if (doneCount() > 0) {
          <ion-button fill="outline" (click)="includeDone()">Show {{ formatCount(doneCount(), 'done todo') }}</ion-button>
        }
      </div>
    </app-empty-state>
  `,
  styles: '.actions { justify-content: center; max-width: 100%; } .chip { max-width: 100%; height: 2.25rem; }',
})
export class NoMatches {
  readonly search = input.required<Search>();

  private readonly store = inject(TodoStore);

  protected readonly formatCount = formatCount;
  protected readonly text = computed(
    () =>
      `No ${this.search().matchesDone() ? 'open ' : ''}todo fits this search. Todos that were done a while ago are in the archive.`,
  );
  protected readonly doneCount = computed(() => {
    const matchesDone = this.search().matchesDone();
    return matchesDone ? this.store.todos().filter(matchesDone).length : 0;
  });

  protected includeDone(): void {
    // "And" binds tighter than "or".
    this.search().text.update((q) => (/\||\sor\s/i.test(q) ? `(${q.trim()}) is:done` : `${q.trim()} is:done`));
  }
}
