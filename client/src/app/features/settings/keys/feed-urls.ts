import { Component, computed, inject, input, signal } from '@angular/core';
import { ALL_LISTS, type NewApiKey, routes } from '@todo-stack/shared-types';
import { CONFIG } from '../../../platform/config';
import { CopyField } from '../../../ui/copy-field';
import { ListSelect } from '../../shared/list-select';

const FEEDS = [
  { label: 'Calendar feed', path: routes.calendarFeed.path },
  { label: 'Spreadsheet feed', path: routes.csvFeed.path },
  { label: 'JSON feed', path: routes.jsonFeed.path },
];

@Component({
  selector: 'app-feed-urls',
  imports: [CopyField, ListSelect],
  host: { class: 'stack' },
  template: `
    @if (coversAllLists()) {
      <app-list-select [(listId)]="listId" />
    }
    @for (feed of feeds; track feed.path) {
      <app-copy-field [label]="feed.label" [value]="apiUrl + feed.path + query()" />
    }
  `,
})
export class FeedUrls {
  /** Undefined if the API requires no authentication. */
  readonly key = input<NewApiKey>();

  protected readonly apiUrl = inject(CONFIG).apiUrl;
  protected readonly feeds = FEEDS;
  protected readonly listId = signal<string | undefined>(undefined);
  protected readonly coversAllLists = computed(() => !this.key() || this.key()?.list === ALL_LISTS);
  protected readonly query = computed(() => {
    const [key, list] = [this.key()?.key, this.listId()];
    return key || list ? `?${new URLSearchParams({ ...(key && { key }), ...(list && { list }) })}` : '';
  });
}
