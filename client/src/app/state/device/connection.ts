import type { ReplicaSnapshot, ReplicaUpdate } from '@todo-stack/sdk';
import { sleep } from '@todo-stack/sdk';
import { getQualifiedTodoId, getRecordKey } from '@todo-stack/shared-types';
import { deleteDB } from 'idb';
import { type Database, openDatabase } from './database';
import type { DeviceMetadata } from './schema';

const STORE_NAMES = ['todos', 'records', 'commands', 'facts'] as const;

/** Reopening also fails while the browser is still clearing the storage. */
const RETRY_DELAYS_MS = [0, 100, 500];

/** Reopens the database after the browser has closed it, as Safari does for a background page. */
export class DatabaseConnection {
  private database: Promise<Database>;
  /** Set when another tab deletes or upgrades the database, which must then not be reopened. */
  private isReleased = false;

  /** @param getFullState Returns the in-memory state, which is written back if the browser has emptied the database. */
  constructor(
    private readonly name: string,
    private readonly getFullState: () => ReplicaUpdate<DeviceMetadata>,
  ) {
    this.database = this.open();
  }

  /** `operation` may be run more than once. */
  async runWithRetry<Result>(operation: (database: Database) => Promise<Result>): Promise<Result> {
    for (let attempt = 0; ; attempt++) {
      const attemptedDatabase = this.database;
      try {
        return await operation(await attemptedDatabase);
      } catch (error) {
        const delayMs = RETRY_DELAYS_MS[attempt];
        if (this.isReleased || delayMs === undefined) throw error;
        if (this.database === attemptedDatabase) this.database = this.reopen(attemptedDatabase, delayMs);
      }
    }
  }

  async erase(): Promise<void> {
    this.isReleased = true;
    // A browser that stores nothing has nothing to erase.
    await deleteDB(this.name).catch(() => undefined);
  }

  private open(): Promise<Database> {
    return openDatabase(this.name, () => {
      this.isReleased = true;
    });
  }

  private async reopen(failedDatabase: Promise<Database>, delayMs: number): Promise<Database> {
    (await failedDatabase.catch(() => undefined))?.close();
    await sleep(delayMs);
    const database = await this.open();
    if (!(await database.get('facts', 'all'))) await writeUpdate(database, this.getFullState());
    return database;
  }
}

export async function readSnapshot(
  database: Database,
  needsTodos: (stored: DeviceMetadata) => boolean,
): Promise<ReplicaSnapshot<DeviceMetadata>> {
  const transaction = database.transaction(STORE_NAMES);
  // A failure also rejects the reads.
  transaction.done.catch(() => undefined);
  const [queue, facts = {}] = await Promise.all([
    transaction.objectStore('commands').getAll(),
    transaction.objectStore('facts').get('all'),
  ]);
  const [todos, records] = needsTodos(facts)
    ? await Promise.all([transaction.objectStore('todos').getAll(), transaction.objectStore('records').getAll()])
    : [];
  return { queue, facts, todos, records };
}

export async function writeUpdate(database: Database, update: ReplicaUpdate<DeviceMetadata>): Promise<void> {
  const transaction = database.transaction(STORE_NAMES, 'readwrite');
  const [todoStore, recordStore, commandStore, metadataStore] = [
    transaction.objectStore('todos'),
    transaction.objectStore('records'),
    transaction.objectStore('commands'),
    transaction.objectStore('facts'),
  ];
  await Promise.all([
    ...(update.goneTodos ?? []).map((key) => todoStore.delete(key)),
    ...(update.todos ?? []).map((todo) => todoStore.put(todo, getQualifiedTodoId(todo))),
    ...(update.goneRecords ?? []).map((key) => recordStore.delete(key)),
    ...(update.records ?? []).map((record) => recordStore.put(record, getRecordKey(record))),
    ...(update.goneQueue ?? []).map((number) => commandStore.delete(number)),
    ...(update.queue ?? []).map((queued) => commandStore.put(queued, queued.number)),
    update.facts &&
      metadataStore
        .get('all')
        .then((storedMetadata) => metadataStore.put({ ...storedMetadata, ...update.facts }, 'all')),
    transaction.done,
  ]);
}
