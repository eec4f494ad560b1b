import { findSubtaskShifts, migrateQueueEntry } from '@todo-stack/sdk';
import { DEFAULT_PREFERENCES, getRecordKey, type SyncRecord, toFilterRecords } from '@todo-stack/shared-types';
import type { IDBPTransaction, StoreNames } from 'idb';
import type { Schema } from './schema';

type UpgradeTransaction = IDBPTransaction<Schema, StoreNames<Schema>[], 'versionchange'>;

/** The step at index `n` upgrades version `n` to `n + 1`. A new database runs them all. To change the schema, append one. */
const UPGRADE_STEPS: readonly ((transaction: UpgradeTransaction) => void | Promise<void>)[] = [
  createInitialStores,
  convertQueueToCommands,
  convertCachesToRecords,
  removeSubtaskShifts,
];

export const SCHEMA_VERSION = UPGRADE_STEPS.length;

/** Runs the steps after `oldVersion`, in order. A failure rolls all of them back, and the next startup retries. */
export async function upgradeDatabase(transaction: UpgradeTransaction, oldVersion: number): Promise<void> {
  // An abort also rejects the request that opens the database.
  transaction.done.catch(() => undefined);
  try {
    for (const runStep of UPGRADE_STEPS.slice(oldVersion)) await runStep(transaction);
    await resetSocketMetadata(transaction);
  } catch {
    if (!transaction.error) transaction.abort();
  }
}

/**
 * A tab of an earlier version continues in memory, with its own socket. The upgraded database needs another `device`
 * id, or neither tab would be notified of the other's commands.
 */
async function resetSocketMetadata(transaction: UpgradeTransaction): Promise<void> {
  const metadataStore = transaction.objectStore('facts');
  const metadata = await metadataStore.get('all');
  if (metadata) await metadataStore.put({ ...metadata, device: undefined, liveSince: undefined }, 'all');
}

function createInitialStores({ db }: UpgradeTransaction): void {
  for (const storeName of ['todos', 'queue', 'facts'] as const) db.createObjectStore(storeName);
}

async function convertQueueToCommands(transaction: UpgradeTransaction): Promise<void> {
  const [commandStore, metadataStore] = [
    transaction.db.createObjectStore('commands'),
    transaction.objectStore('facts'),
  ];
  const [entries, metadata] = await Promise.all([transaction.objectStore('queue').getAll(), metadataStore.get('all')]);
  transaction.db.deleteObjectStore('queue');
  await Promise.all([
    ...entries.flatMap(migrateQueueEntry).map((queued) => commandStore.put(queued, queued.number)),
    // Version 1 todos lack the newer fields. An empty token forces a full sync, while the stored todos stay visible.
    metadata && metadataStore.put({ ...metadata, token: metadata.token && '' }, 'all'),
  ]);
}

/** The stored token names no kinds, so the next sync is a reset, which replaces these records. */
async function convertCachesToRecords(transaction: UpgradeTransaction): Promise<void> {
  const [recordStore, metadataStore] = [transaction.db.createObjectStore('records'), transaction.objectStore('facts')];
  const storedMetadata = await metadataStore.get('all');
  if (!storedMetadata) return;
  const { me, members = {}, ...metadata } = storedMetadata;
  const records: SyncRecord[] = Object.entries(members).flatMap(([listId, listMembers]) =>
    listMembers.map((member) => ({ kind: 'member', ...member, listId })),
  );
  if (me) {
    const { usage: _, ...fields } = me;
    records.push({ kind: 'me', ...DEFAULT_PREFERENCES, ...fields }, ...toFilterRecords(me.filters));
  }
  await Promise.all([
    ...records.map((record) => recordStore.put(record, getRecordKey(record))),
    metadataStore.put(metadata, 'all'),
  ]);
}

async function removeSubtaskShifts(transaction: UpgradeTransaction): Promise<void> {
  const commandStore = transaction.objectStore('commands');
  await Promise.all(findSubtaskShifts(await commandStore.getAll()).map(({ number }) => commandStore.delete(number)));
}
