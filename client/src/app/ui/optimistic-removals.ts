import { computed, inject, type ResourceRef, signal } from '@angular/core';
import { Notices } from './notices';

/** Hides an item of a loaded list at once, and restores it with an error message if its request fails. */
export class OptimisticRemovals<Item extends { id: string }> {
  private readonly notices = inject(Notices);
  private readonly removedIds = signal<readonly string[]>([]);

  readonly remaining = computed(() =>
    (this.source.hasValue() ? this.source.value() : []).filter(
      (item) => !this.removedIds().includes(this.getKey(item)),
    ),
  );

  constructor(
    private readonly source: ResourceRef<Item[] | undefined>,
    private readonly getKey: (item: Item) => string = ({ id }) => id,
  ) {}

  /** Resolves to whether the request succeeded. */
  async remove(item: Item, request: () => Promise<unknown>, failureMessage: string): Promise<boolean> {
    const id = this.getKey(item);
    this.removedIds.update((ids) => [...ids, id]);
    const succeeded = await this.notices.tryRequest(undefined, failureMessage, request);
    if (!succeeded) this.removedIds.update((ids) => ids.filter((otherId) => otherId !== id));
    return succeeded;
  }
}
