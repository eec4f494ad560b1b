import { Component, computed, inject, input } from '@angular/core';
import { Router, RouterLink } from '@angular/router';
import { IonIcon } from '@ionic/angular';
import { SavedSearches } from '../../state/search/saved-searches';
import type { Search } from '../../state/search/search';
import { Notices } from '../../ui/notices';

/** Shows the query's parse error, or the buttons that save, rename and remove the search, and that run it in the archive. */
@Component({
  selector: 'app-search-status',
  imports: [IonIcon, RouterLink],
  host: { class: 'chips' },
  template: `
    <p class="small" role="status">{{ problem() }}</p>
    @if (!search().problem()) {
      <button type="button" class="chip" (click)="saveSearch()">
        <ion-icon [name]="name() ? 'create-outline' : 'bookmark-outline'" aria-hidden="true" />{{ name() ? 'Rename' : 'Save search' }}
      </button>
      @if (name()) {
        <button type="button" class="chip" (click)="removeSearch()"><ion-icon name="trash-outline" aria-hidden="true" />Remove from the menu</button>
      }
      <a class="chip" routerLink="/archive" [queryParams]="{ q: q() }"><ion-icon name="archive-outline" aria-hidden="true" />Search the archive</a>
    }
  `,
  styles: `
    :host { align-items: center; min-height: 2.375rem; }
    p { color: var(--danger); overflow-wrap: anywhere; }
    a { color: inherit; text-decoration: none; }
    p:empty { position: absolute; }
  `,
})
export class SearchStatus {
  readonly search = input.required<Search>();

  private readonly savedSearches = inject(SavedSearches);
  private readonly notices = inject(Notices);
  private readonly router = inject(Router);
  protected readonly q = computed(() => this.search().text().trim());
  /** Hidden after a trailing colon, while the input shows suggestions for the value. */
  protected readonly problem = computed(() =>
    this.search().text().endsWith(':') ? undefined : this.search().problem(),
  );
  protected readonly name = computed(() => this.savedSearches.getName(this.q()));

  protected async saveSearch(): Promise<void> {
    const q = this.q();
    const name = await this.notices.promptForName('Name this search', this.name() ?? q.slice(0, 100), 'Save');
    if (name && this.savedSearches.save(q, name)) await this.router.navigate(['/'], { queryParams: { q } });
  }

  protected removeSearch(): void {
    this.savedSearches.remove(this.q());
  }
}
