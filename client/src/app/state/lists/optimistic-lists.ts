import { Injectable, inject } from '@angular/core';
import { sleep } from '@todo-stack/sdk';
import type { List } from '@todo-stack/shared-types';
import { Device } from '../device/device';
import { Syncer } from '../sync/syncer';
import { ListNotices } from './list-notices';

/** A change to a list takes one or two seconds to reach the sync feed. */
const FEED_LAG_MS = 2000;

/** Applies the user's changes to their lists locally, before the sync feed confirms them. */
@Injectable({ providedIn: 'root' })
export class OptimisticLists {
  private readonly device = inject(Device);
  private readonly syncer = inject(Syncer);
  private readonly notices = inject(ListNotices);

  async upsert(list: List): Promise<void> {
    this.notices.ignoreChange(list.id);
    const { lists = [] } = this.device.metadata();
    const isKnown = lists.some(({ id }) => id === list.id);
    await this.storeLists(isKnown ? lists.map((item) => (item.id === list.id ? list : item)) : [...lists, list]);
  }

  async remove(listId: string): Promise<void> {
    this.notices.ignoreChange(listId);
    await this.storeLists((this.device.metadata().lists ?? []).filter(({ id }) => id !== listId));
  }

  private async storeLists(lists: List[]): Promise<void> {
    await this.device.update({ facts: { lists } });
    void sleep(FEED_LAG_MS).then(() => this.syncer.refresh());
  }
}
