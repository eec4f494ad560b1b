import { computed, resource } from '@angular/core';
import type { PartialList } from '@todo-stack/sdk';

export const PAGE_SIZE = 20;

/** A newest-first list that loads one page initially, and one more on each call of `loadMore`. */
export class PagedList<Item> {
  private itemCount = PAGE_SIZE;
  readonly source = resource({ loader: () => this.loadItems(this.itemCount) });
  readonly items = computed(() => (this.source.hasValue() ? this.source.value().items : []));
  readonly hasMore = computed(() => this.source.hasValue() && this.source.value().more);

  constructor(private readonly loadItems: (count: number) => Promise<PartialList<Item>>) {}

  loadMore(): void {
    this.itemCount += PAGE_SIZE;
    this.source.reload();
  }
}
