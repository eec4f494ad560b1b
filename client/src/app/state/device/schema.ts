import type { QueuedCommand, QueueEntryV1, SyncMetadata } from '@todo-stack/sdk';
import type { Me, Member, Preferences, SyncRecord, Todo } from '@todo-stack/shared-types';
import type { DBSchema } from 'idb';

/** The record in the `facts` store. The field names are stored, and must not change. */
export interface DeviceMetadata extends SyncMetadata {
  /** The time up to which reminders are dismissed, by todo. */
  dismissed?: Record<string, string>;
  /** The todos that are assigned to the user and need no banner. */
  seenAssignments?: string[];
  /** The groups and todos that are folded. */
  folded?: string[];
  /** The device's time zone, as it was when the user last accepted or declined it. */
  seenZone?: string;
  /** The id of this browser's push subscription. */
  pushId?: string | null;
  /** The endpoint that was sent to the server for that subscription. */
  pushAddress?: string;
}

/** Up to version 2, the metadata also cached the profile, and each list's members. */
interface MetadataV2 extends DeviceMetadata {
  me?: Omit<Me, keyof Preferences> & Partial<Preferences>;
  members?: Record<string, Member[]>;
}

export interface Schema extends DBSchema {
  todos: { key: string; value: Todo };
  /** Records of every kind, by `getRecordKey`. */
  records: { key: string; value: SyncRecord };
  commands: { key: number; value: QueuedCommand };
  /** Only in version 1. */
  queue: { key: number; value: QueueEntryV1 };
  facts: { key: string; value: MetadataV2 };
}
