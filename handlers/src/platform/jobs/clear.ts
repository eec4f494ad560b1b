import type { Job } from '../items/job.ts';
import type { KeyRange } from '../table/keys.ts';
import type { Table } from '../table/table.ts';
import type { Lease } from './lease.ts';

/**
 * Deletes every item in `tableRanges` except the job's own. The remaining items are the only state, so the job needs no
 * checkpoint. Returns false if it stopped early, in which case it no longer holds `lease`.
 */
export async function clearRanges<T extends Job>(
  lease: Lease<T>,
  tableRanges: readonly (readonly [Table, KeyRange])[],
): Promise<boolean> {
  for (const [table, range] of tableRanges) {
    for await (const page of table.queryKeys(range, { pageSize: 200 })) {
      await table.deleteMany(page.filter((item) => item.sk !== lease.item.sk));
      if (!(await lease.renewOrRelease())) return false;
    }
  }
  return true;
}
