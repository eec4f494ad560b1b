import { isDeepStrictEqual } from 'node:util';
import type { SyncRecord } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import type { AccessConfig } from '../../access/profile.ts';
import type { StoredItem } from '../../platform/table/items.ts';
import type { ListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';

export interface ReadContext {
  table: Table;
  access: AccessConfig;
  caller: Caller;
}

/** Identifies a todo or a record among those of its kind. A user's own kinds are in the personal partition. */
export interface EntityRef {
  partition: ListPartition;
  id: string;
}

/** How /sync reads one kind. The caller has authorized each partition. */
export interface EntityReader<Entity> {
  /** Yields pages of the partition's entities in id order, starting after the id `after`. */
  query(
    context: ReadContext,
    partition: ListPartition,
    options: { after: string | undefined; pageSize: number },
  ): AsyncIterable<Entity[]>;
  /** Returns those of `refs` that exist. */
  getMany(context: ReadContext, refs: readonly EntityRef[]): Promise<Entity[]>;
}

/** The old and new images of a stream record. */
export interface ItemImages {
  before: StoredItem | undefined;
  after: StoredItem | undefined;
}

export interface RecordChange extends EntityRef {
  /** The device whose command made the change. */
  origin?: string;
}

export interface RecordReader extends EntityReader<SyncRecord> {
  /** Returns the records of this kind that a write to an item of any type has changed. */
  findChanges(images: ItemImages, table: Table): RecordChange[] | Promise<RecordChange[]>;
}

/** For a kind with few records in a partition, which `readAll` returns in any order. */
export function createBoundedReader(
  readAll: (context: ReadContext, partition: ListPartition) => Promise<SyncRecord[]>,
): EntityReader<SyncRecord> {
  return {
    async *query(context, partition, { after = '' }) {
      yield (await readAll(context, partition)).filter(({ id }) => id > after).sort((a, b) => (a.id < b.id ? -1 : 1));
    },
    async getMany(context, refs) {
      const partitionsByKey = new Map(refs.map(({ partition }) => [partition.pk, partition]));
      const records = await Promise.all(partitionsByKey.values().map((partition) => readAll(context, partition)));
      return records
        .flat()
        .filter(({ id, listId }) => refs.some((ref) => ref.id === id && ref.partition.listId === listId));
    },
  };
}

/** Returns the ids that are in only one of `before` and `after`, or have different values in them. */
export function findChangedIds(before: readonly { id: string }[], after: readonly { id: string }[]): string[] {
  const [previous, next] = [before, after].map((records) => new Map(records.map((record) => [record.id, record])));
  const ids = new Set([...before, ...after].map(({ id }) => id));
  return [...ids].filter((id) => !isDeepStrictEqual(previous?.get(id), next?.get(id)));
}
