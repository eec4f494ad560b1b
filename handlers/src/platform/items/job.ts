import type { Item } from '../table/items.ts';

/** The attributes of an item that is also a job, which a worker leases. */
export interface Job extends Item {
  leaseId?: string;
  leaseUntil?: number;
  /** The number of lease acquisitions since the job last made progress. */
  stalls?: number;
  /** Incremented by `buildWakeUpdate`, so that a lease holder detects that the job was rescheduled. */
  wakes?: number;
}
