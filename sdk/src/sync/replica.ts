import { getQualifiedTodoId, getRecordKey, type List, type SyncRecord, type Todo } from '@todo-stack/shared-types';
import type { PollHistory } from './poll-schedule.ts';
import type { Predictions } from './predictions.ts';
import type { QueuedCommand } from './queued-command.ts';

/** What the engine stores besides todos, records and commands. An app may extend it with fields of its own. */
export interface SyncMetadata {
  /** The sync token up to which the todos and records are current. */
  token?: string;
  lists?: List[];
  polls?: PollHistory;
  /** Since when any tab has had a socket. It stays set when the last tab is hidden. */
  liveSince?: number;
  /** A random id, by which the server knows not to notify this device of its own commands. */
  device?: string;
  /** The ids of the latest commands that left the queue without an effect. */
  unapplied?: string[];
  predictions?: Predictions;
}

export interface ReplicaState<Metadata = SyncMetadata> {
  /** As the server last gave them, by `getQualifiedTodoId`. */
  todos: ReadonlyMap<string, Todo>;
  /** As the server last gave them, by `getRecordKey`. */
  records: ReadonlyMap<string, SyncRecord>;
  queue: readonly QueuedCommand[];
  facts: Metadata;
}

/** An idempotent change to a replica. Tabs of different releases exchange it, so its property names are fixed. */
export interface ReplicaUpdate<Metadata = SyncMetadata> {
  todos?: Todo[];
  /** The keys of the todos to delete. */
  goneTodos?: string[];
  records?: SyncRecord[];
  /** The keys of the records to delete. */
  goneRecords?: string[];
  queue?: QueuedCommand[];
  /** The numbers of the commands to delete. */
  goneQueue?: number[];
  /** Merged into the metadata. */
  facts?: Partial<Metadata>;
}

export interface ReplicaSnapshot<Metadata> {
  /** `todos` and `records` are undefined if they were not read. */
  todos: Todo[] | undefined;
  records: SyncRecord[] | undefined;
  queue: QueuedCommand[];
  facts: Metadata;
}

export interface ReplicaStorage<Metadata> {
  /**
   * Reads everything in one transaction, but the todos and records only if `needsTodos` is true of the stored metadata.
   * Resolves to undefined if the storage is unavailable.
   */
  read(needsTodos: (stored: Metadata) => boolean): Promise<ReplicaSnapshot<Metadata> | undefined>;
  /** Stores `update` in one transaction. It never rejects. */
  write(update: ReplicaUpdate<Metadata>): Promise<void>;
}

/** What the engine needs of a replica. */
export interface Replica {
  readonly state: ReplicaState;
  readonly ready: Promise<void>;
  update(update: ReplicaUpdate): Promise<void>;
  reload(): Promise<void>;
}

/** A device's todos, records, command queue and metadata: in memory, and written through to `storage`. */
export class StoredReplica<Metadata extends SyncMetadata> {
  readonly #storage: ReplicaStorage<Metadata>;
  readonly #onChange: (state: ReplicaState<Metadata>) => void;
  /** For each read in progress, the updates since its start, which its snapshot may lack. */
  readonly #concurrentUpdates = new Set<ReplicaUpdate<Metadata>[]>();
  #state: ReplicaState<Metadata>;

  /** Resolves once the stored state has been read. */
  readonly ready: Promise<void>;

  constructor(
    storage: ReplicaStorage<Metadata>,
    initialMetadata: Metadata,
    onChange: (state: ReplicaState<Metadata>) => void = () => undefined,
  ) {
    this.#storage = storage;
    this.#onChange = onChange;
    this.#state = { todos: new Map(), records: new Map(), queue: [], facts: initialMetadata };
    this.ready = this.#load(() => true);
  }

  get state(): ReplicaState<Metadata> {
    return this.#state;
  }

  /** Applies `update` at once, and resolves when it is stored. */
  update(update: ReplicaUpdate<Metadata>): Promise<void> {
    this.applyInMemory(update);
    return this.#storage.write(update);
  }

  /** For an update that another tab has already stored. */
  applyInMemory(update: ReplicaUpdate<Metadata>): void {
    for (const updates of this.#concurrentUpdates) updates.push(update);
    this.#setState(applyUpdate(this.#state, update));
  }

  /** Reads what other tabs have stored, since their messages may not have arrived yet. */
  reload(): Promise<void> {
    return this.#load(({ token }) => token !== this.#state.facts.token);
  }

  async #load(needsTodos: (stored: Metadata) => boolean): Promise<void> {
    const updates: ReplicaUpdate<Metadata>[] = [];
    this.#concurrentUpdates.add(updates);
    const snapshot = await this.#storage.read(needsTodos);
    this.#concurrentUpdates.delete(updates);
    if (!snapshot) return;
    const { todos, records, queue } = this.#state;
    const stored: ReplicaState<Metadata> = {
      todos: snapshot.todos ? new Map(snapshot.todos.map((todo) => [getQualifiedTodoId(todo), todo])) : todos,
      records: snapshot.records ? new Map(snapshot.records.map((record) => [getRecordKey(record), record])) : records,
      // An empty queue keeps its identity, so that nothing is derived from it again.
      queue: snapshot.queue.length + queue.length > 0 ? snapshot.queue : queue,
      facts: snapshot.facts,
    };
    this.#setState(updates.reduce(applyUpdate, stored));
  }

  #setState(state: ReplicaState<Metadata>): void {
    this.#state = state;
    this.#onChange(state);
  }
}

/** A part of `state` that `update` does not touch keeps its identity. */
function applyUpdate<Metadata>(state: ReplicaState<Metadata>, update: ReplicaUpdate<Metadata>): ReplicaState<Metadata> {
  const { queue = [], goneQueue = [], facts } = update;
  const next = {
    ...state,
    todos: updateMap(state.todos, getQualifiedTodoId, update.todos, update.goneTodos),
    records: updateMap(state.records, getRecordKey, update.records, update.goneRecords),
  };
  if (queue.length + goneQueue.length > 0) {
    const replacedNumbers = new Set([...goneQueue, ...queue.map(({ number }) => number)]);
    const retained = state.queue.filter(({ number }) => !replacedNumbers.has(number));
    next.queue = [...retained, ...queue].sort((a, b) => a.number - b.number);
  }
  if (facts) next.facts = { ...state.facts, ...facts };
  return next;
}

function updateMap<Value>(
  map: ReadonlyMap<string, Value>,
  getKey: (value: Value) => string,
  values: readonly Value[] = [],
  deletedKeys: readonly string[] = [],
): ReadonlyMap<string, Value> {
  if (values.length + deletedKeys.length === 0) return map;
  const next = new Map(map);
  for (const key of deletedKeys) next.delete(key);
  for (const value of values) next.set(getKey(value), value);
  return next;
}

/** The update that turns `previous` into `next`. Todos are compared by identity. */
export function diffTodos(previous: ReplicaState['todos'], next: ReplicaState['todos']): ReplicaUpdate {
  const [todos, goneTodos] = diffMaps(previous, next);
  return { todos, goneTodos };
}

/** Like `diffTodos`, for records. */
export function diffRecords(previous: ReplicaState['records'], next: ReplicaState['records']): ReplicaUpdate {
  const [records, goneRecords] = diffMaps(previous, next);
  return { records, goneRecords };
}

/** Returns the new or changed values, and the deleted keys. */
function diffMaps<Value>(previous: ReadonlyMap<string, Value>, next: ReadonlyMap<string, Value>): [Value[], string[]] {
  return [
    [...next].flatMap(([key, value]) => (value === previous.get(key) ? [] : [value])),
    [...previous.keys()].filter((key) => !next.has(key)),
  ];
}
