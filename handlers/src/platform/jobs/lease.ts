import { randomUUID } from 'node:crypto';
import { TABLE } from '@todo-stack/shared-types';
import type { Job } from '../items/job.ts';
import {
  and,
  attributeNotExists,
  attributeUnchanged,
  beginsWith,
  type Condition,
  compareAttribute,
  equals,
  or,
} from '../table/conditions.ts';
import type { ItemChanges, Patch } from '../table/expressions.ts';
import { asItemType } from '../table/items.ts';
import { type ItemKey, indexKeys, NOT_INDEXED } from '../table/keys.ts';
import type { Table } from '../table/table.ts';
import { toIsoString } from '../time.ts';

/** Longer than any one step of a job, the slowest being a webhook that times out. */
const LEASE_MS = 20_000;

/**
 * One worker's exclusive, expiring lock on a due job. A `JobMessage` may be stale or duplicated, so a worker acquires a
 * lease first. If the worker crashes, the job is still due, and the sweeper dispatches it again.
 */
export class Lease<T extends Job> {
  /** The job's item, as of the last write through this lease. */
  item: T;
  readonly #table: Table;
  readonly #deadline: number;
  readonly #id: string;
  readonly #wakes: number | undefined;

  private constructor(table: Table, item: T, id: string, deadline: number) {
    this.item = item;
    this.#table = table;
    this.#deadline = deadline;
    this.#id = id;
    this.#wakes = item.wakes;
  }

  /** Returns undefined if the job is deleted, not due, or leased by another worker. */
  static async acquire<T extends Job>(table: Table, key: ItemKey<T>, deadline: number): Promise<Lease<T> | undefined> {
    const now = Date.now();
    const leaseId = randomUUID();
    const leasedItem = await table.update<Job>(key, {
      set: { leaseId, leaseUntil: now + LEASE_MS },
      init: { wakes: 0 },
      add: { stalls: 1 },
      when: and(
        beginsWith('gsi1pk', TABLE.duePrefix),
        compareAttribute('gsi1sk', '<=', toIsoString(now)),
        or(attributeNotExists('leaseId'), compareAttribute('leaseUntil', '<', now), equals('leaseId', leaseId)),
      ),
      repeatable: true,
    });
    const item = asItemType<T>(key.type, leasedItem);
    return item && new Lease(table, item, leaseId, deadline);
  }

  /** The number of acquisitions since the job last made progress, including this one. */
  get stalls(): number {
    return this.item.stalls ?? 0;
  }

  /** Whether another step might not end before the function's timeout. */
  get isNearDeadline(): boolean {
    return Date.now() + LEASE_MS > this.#deadline;
  }

  /** Saves `progress` and extends the lease. Returns false if the job is deleted or another worker has acquired it. */
  async renew(progress?: Patch<T>): Promise<boolean> {
    const item = await this.#write(progress, { stalls: 0, leaseUntil: Date.now() + LEASE_MS });
    if (item) this.item = item;
    return item !== undefined;
  }

  /** Renews the lease, or near the deadline releases it for the next worker. Returns false if the caller must stop. */
  async renewOrRelease(progress?: Patch<T>): Promise<boolean> {
    if (!this.isNearDeadline) return this.renew(progress);
    await this.release(Date.now(), progress);
    return false;
  }

  /**
   * Releases the lease and schedules the job for `dueAt`, or unschedules it if `dueAt` is undefined. If `wakes` changed
   * during the lease, the job is due immediately instead.
   */
  async release(dueAt: number | undefined, result?: Patch<T>): Promise<void> {
    const clearedLease: Patch<Job> = { leaseId: null, leaseUntil: null, stalls: null };
    const indexKey = dueAt === undefined ? NOT_INDEXED : indexKeys.due(this.item, dueAt);
    if (await this.#write(result, { ...clearedLease, ...indexKey }, attributeUnchanged('wakes', this.#wakes))) return;
    await this.#write(result, { ...clearedLease, ...indexKeys.due(this.item, Date.now()) });
  }

  async #write(
    progress: Patch<T> | undefined,
    leaseFields: Patch<Job>,
    condition?: Condition<Job>,
  ): Promise<T | undefined> {
    const when = and<Job>(equals('leaseId', this.#id), condition);
    const item = await this.#table.update<Job>(this.item, {
      set: { ...progress, ...leaseFields },
      when,
      repeatable: true,
    });
    return asItemType<T>(this.item.type, item);
  }
}

/** Builds the update that schedules a job for `dueAt`. It increments `wakes`, so that a lease holder detects it. */
export function buildWakeUpdate(key: ItemKey<Job>, dueAt: number): ItemChanges<Job> {
  return { set: indexKeys.due(key, dueAt), add: { wakes: 1 } };
}
