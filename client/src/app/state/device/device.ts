import { computed, Injectable, inject, signal } from '@angular/core';
import { type ReplicaState, type ReplicaUpdate, StoredReplica } from '@todo-stack/sdk';
import { Session } from '../../platform/auth/session';
import { TextJournal } from '../../platform/auth/text-journal';
import { DatabaseConnection, readSnapshot, writeUpdate } from './connection';
import { type Database, deleteOtherDatabases, getDatabaseName, getTabChannelName } from './database';
import type { DeviceMetadata } from './schema';

/**
 * This device's replica, as signals. An update is visible at once, is stored in IndexedDB in one transaction, and is then
 * broadcast to the other tabs.
 */
@Injectable({ providedIn: 'root' })
export class Device {
  readonly name = getDatabaseName(inject(Session).subject());
  private readonly journal = inject(TextJournal);
  private readonly connection = new DatabaseConnection(this.name, () => ({
    todos: [...this.todos().values()],
    records: [...this.records().values()],
    queue: [...this.queue()],
    facts: this.metadata(),
  }));
  /** Identifies the tabs that exchange updates, and can therefore share a socket. */
  readonly channelName = getTabChannelName(this.name);
  private readonly tabChannel = new BroadcastChannel(this.channelName);
  private readonly state = signal<ReplicaState<DeviceMetadata>>({
    todos: new Map(),
    records: new Map(),
    queue: [],
    facts: {},
  });

  readonly todos = computed(() => this.state().todos);
  readonly records = computed(() => this.state().records);
  readonly queue = computed(() => this.state().queue);
  readonly metadata = computed(() => this.state().facts);
  /** Set when IndexedDB is unavailable, so that closing the tab would lose the queue. */
  readonly isVolatile = signal(false);
  readonly isReady = signal(false);

  readonly replica = new StoredReplica<DeviceMetadata>(
    {
      read: (needsTodos) => this.useDatabase((database) => readSnapshot(database, needsTodos)),
      write: async (update) => {
        await this.useDatabase((database) => writeUpdate(database, update));
        this.tabChannel.postMessage(update);
      },
    },
    {},
    (state) => this.state.set(state),
  );
  readonly ready = this.replica.ready.then(() => {
    if (!this.metadata().device) void this.update({ facts: { device: crypto.randomUUID() } });
    this.isReady.set(true);
  });

  constructor() {
    this.tabChannel.onmessage = ({ data }: MessageEvent<ReplicaUpdate<DeviceMetadata>>) =>
      this.replica.applyInMemory(data);
    // Nothing depends on this cleanup, and the next startup retries.
    this.ready.then(() => deleteOtherDatabases(this.name)).catch(() => undefined);
  }

  /** Resolves once the read of the todos has started, which the browser then continues while it renders the page. */
  waitUntilOpen(): Promise<void> {
    return this.useDatabase(async () => undefined);
  }

  update(update: ReplicaUpdate<DeviceMetadata>): Promise<void> {
    return this.replica.update(update);
  }

  erase(): Promise<void> {
    this.journal.clear();
    return this.connection.erase();
  }

  /** After a permanent failure this returns undefined, and the app continues in memory. What is stored stays consistent. */
  private async useDatabase<Result>(operation: (database: Database) => Promise<Result>): Promise<Result | undefined> {
    if (this.isVolatile()) return undefined;
    try {
      return await this.connection.runWithRetry(operation);
    } catch {
      this.isVolatile.set(true);
      return undefined;
    }
  }
}
