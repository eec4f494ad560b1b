import { deleteDB, type IDBPDatabase, openDB } from 'idb';
import type { Schema } from './schema';
import { SCHEMA_VERSION, upgradeDatabase } from './upgrades';

const DATABASE_PREFIX = 'todos:';

export type Database = IDBPDatabase<Schema>;

/** Each user has a database of their own, so that none is ever shown another's todos. */
export function getDatabaseName(subject: string | undefined): string {
  return DATABASE_PREFIX + (subject ?? '');
}

/** Includes `SCHEMA_VERSION`, since tabs of different versions would misread each other's updates. */
export function getTabChannelName(databaseName: string): string {
  return `${databaseName} ${SCHEMA_VERSION}`;
}

/** If another tab deletes or upgrades the database, calls `onRelease` and closes it. This tab continues in memory. */
export async function openDatabase(name: string, onRelease?: () => void): Promise<Database> {
  const database = await openDB<Schema>(name, SCHEMA_VERSION, {
    upgrade: (_database, oldVersion, _newVersion, transaction) => void upgradeDatabase(transaction, oldVersion),
    // Another tab is signing out, or has a newer schema version.
    blocking() {
      onRelease?.();
      database.close();
    },
  });
  return database;
}

/** Deletes the databases of users who never signed out, except those with unsent commands. */
export async function deleteOtherDatabases(ownName: string): Promise<void> {
  for (const { name } of await indexedDB.databases()) {
    if (name === ownName || !name?.startsWith(DATABASE_PREFIX)) continue;
    const database = await openDatabase(name);
    if ((await database.count('commands')) === 0) await deleteDB(name);
    database.close();
  }
}
