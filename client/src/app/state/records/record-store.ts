import { computed, Injectable, inject, type Signal } from '@angular/core';
import { isRecordCommand, selectPendingCommands } from '@todo-stack/sdk';
import {
  getRecordKey,
  type RecordByKind,
  type RecordKind,
  type RecordRef,
  type SyncRecord,
  selectRecords,
} from '@todo-stack/shared-types';
import { replayRecordSteps } from '@todo-stack/shared-types/records';
import { Device } from '../device/device';
import { isJsonEqual } from './json-equal';

/** The records of every kind: the last synced state, with the pending commands applied. */
@Injectable({ providedIn: 'root' })
export class RecordStore {
  private readonly device = inject(Device);
  private readonly pending = computed(
    () => selectPendingCommands(this.device.queue(), this.device.metadata().unapplied ?? []).filter(isRecordCommand),
    { equal: isJsonEqual },
  );

  readonly byKey = computed<ReadonlyMap<string, SyncRecord>>(() => {
    const records = new Map(this.device.records());
    replayRecordSteps(records, this.pending());
    return records;
  });

  /** Creates a signal that changes only when a record of `kind` does. */
  selectKind<Kind extends RecordKind>(kind: Kind): Signal<readonly RecordByKind<Kind>[]> {
    return computed(() => selectRecords(this.byKey().values(), kind), { equal: isJsonEqual });
  }

  /** Stores the result of a request, which the sync feed confirms a second or two later. */
  storeRecord(record: SyncRecord): Promise<void> {
    return this.device.update({ records: [record] });
  }

  /** Like `storeRecord`, for a request that removed the record. */
  dropRecord(ref: RecordRef): Promise<void> {
    return this.device.update({ goneRecords: [getRecordKey(ref)] });
  }
}
