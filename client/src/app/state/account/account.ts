import { computed, Injectable, inject, signal } from '@angular/core';
import { DEFAULT_PREFERENCES, Me, type MePatch, type Preferences, routes } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { RecordStore } from '../records/record-store';

/** The user's profile and preferences, from the synced `me` record. */
@Injectable({ providedIn: 'root' })
export class Account {
  private readonly api = inject(Api);
  private readonly records = inject(RecordStore);
  private readonly meRecords = this.records.selectKind('me');
  private lastUpdate: Promise<unknown> = Promise.resolve();

  readonly me = computed(() => this.meRecords().at(0));
  readonly preferences = computed<Preferences>(() => this.me() ?? DEFAULT_PREFERENCES);
  /** False until this tab's first sync. Until then `me` may be stale, so no default may be written because of it. */
  readonly isSynced = signal(false);

  /** Updates are serialized, so that the last response includes all of them. */
  async update(body: MePatch): Promise<void> {
    const response = this.lastUpdate.then(() => this.api.read(routes.patchMe, Me, { body }));
    this.lastUpdate = response.catch(() => undefined);
    const { usage: _, ...fields } = await response;
    await this.records.storeRecord({ kind: 'me', ...fields });
  }

  async delete(): Promise<void> {
    await this.api.send(routes.deleteMe, {});
  }
}
