import { TABLE } from '@todo-stack/shared-types';
import { awaitAll } from '../collections.ts';
import type { Job } from '../items/job.ts';
import { log } from '../log.ts';
import type { StoredItem } from '../table/items.ts';
import { DUE_PARTITIONS } from '../table/keys.ts';
import type { Table } from '../table/table.ts';
import { toIsoString } from '../time.ts';
import type { DispatchJob } from './dispatch.ts';

// A scheduled job is an item with a due time in the index. The relay sends the `JobMessage` for a job that is due
// before the sweeper is certain to see it, and the sweeper for all others, including overdue jobs. No delay approaches
// SQS's limit of 15 minutes, and since every hop passes through the table, Lambda's loop detection sees no chain.

const SWEEP_AHEAD_MS = 75_000;
const STREAM_AHEAD_MS = 90_000;

/** An item of any type that may be due. */
type SchedulableItem = StoredItem & Pick<Job, 'leaseId'>;

function getScheduledTime(item: StoredItem | undefined): number | undefined {
  return item?.gsi1sk && item.gsi1pk?.startsWith(TABLE.duePrefix) ? Date.parse(item.gsi1sk) : undefined;
}

/** Dispatches a job if a write left it due soon and not leased. */
export async function dispatchIfDueSoon(
  before: SchedulableItem | undefined,
  after: SchedulableItem | undefined,
  dispatch: DispatchJob,
): Promise<void> {
  const dueAt = getScheduledTime(after);
  if (!after || dueAt === undefined || after.leaseId || dueAt > Date.now() + STREAM_AHEAD_MS) return;
  if (dueAt !== getScheduledTime(before) || before?.leaseId) await dispatch(after, dueAt);
}

/** Dispatches every job that is due before the next sweep, oldest first, until `deadline`. */
export async function sweepDueJobs(table: Table, dispatch: DispatchJob, deadline: number): Promise<void> {
  const upTo = toIsoString(Date.now() + SWEEP_AHEAD_MS);
  let messageCount = 0;
  await awaitAll(
    DUE_PARTITIONS.map(async (partition) => {
      for await (const page of table.queryIndex(partition, { upTo, pageSize: 200 })) {
        await awaitAll(page.map((item) => dispatch(item, getScheduledTime(item) ?? 0)));
        messageCount += page.length;
        if (Date.now() > deadline) return;
      }
    }),
  );
  if (messageCount > 0) log('info', 'swept', { messageCount });
}
