import { REPLAYER_ALARM_MESSAGES, type ReplayResult } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { log, toErrorFields } from '../../platform/log.ts';
import type { FailedBatchStore, StoredBatch } from './failed-batch-store.ts';
import { FailureRecord, type InvokeConsumer } from './failure-record.ts';

// A batch waits half its age before its next attempt, so MAX_ATTEMPTS spans decades: the count is bounded, and no
// outage outlasts it. A success shows that a source's outage is over, so its other batches then stop waiting.

const MAX_ATTEMPTS = 40;
/** Just under the schedule's interval. */
const MIN_DELAY_MS = 4 * 60_000;
/** After this many failures in a row, a source's function is taken to be down until the next run. */
const MAX_CONSECUTIVE_FAILURES = 3;

export interface ReplayRun {
  store: FailedBatchStore;
  invoke: InvokeConsumer;
  now: number;
  /** For an operator's redrive: replays every batch, whatever its retry state. */
  replayAll: boolean;
  /** No replay starts after this time. */
  startDeadline: number;
  /** A replay that has not ended by this time counts as failed. */
  finishDeadline: number;
}

/** Replays the stored batches that are due: one at a time for each source, and the sources concurrently. */
export async function replayFailedBatches(run: ReplayRun): Promise<ReplayResult> {
  const batches = await run.store.listAll();
  const bySource = Map.groupBy(batches, ({ source }) => source);
  for (const [source, group] of bySource) {
    const count = group.filter(({ attemptCount }) => attemptCount === 0).length;
    if (count > 0) log('warn', REPLAYER_ALARM_MESSAGES['set-aside'], { source, count });
  }
  const counts = await Promise.all(bySource.values().map((group) => replaySource(run, group)));
  const replayedCount = counts.reduce((sum, count) => sum + count, 0);
  const remainingCount = batches.length - replayedCount;
  if (remainingCount > 0) log('warn', REPLAYER_ALARM_MESSAGES['failed-work'], { count: remainingCount });
  return { replayedCount, remainingCount };
}

/** Returns how many of `batches` succeeded. */
async function replaySource(run: ReplayRun, batches: StoredBatch[]): Promise<number> {
  let [replayedCount, consecutiveFailures] = [0, 0];
  for (const batch of batches.toSorted((a, b) => a.dueAt - b.dueAt)) {
    if (Date.now() > run.startDeadline) break;
    const isDue = batch.attemptCount < MAX_ATTEMPTS && (batch.dueAt <= run.now || replayedCount > 0);
    if (!run.replayAll && (!isDue || consecutiveFailures === MAX_CONSECUTIVE_FAILURES)) continue;
    const succeeded = await replayBatch(run, batch);
    replayedCount += succeeded ? 1 : 0;
    consecutiveFailures = succeeded ? 0 : consecutiveFailures + 1;
  }
  return replayedCount;
}

async function replayBatch({ store, invoke, now, finishDeadline }: ReplayRun, batch: StoredBatch): Promise<boolean> {
  const body = await store.read(batch.key);
  if (body === undefined) return true;
  // A parser's own message would quote the todos into the log.
  const { success, output: record } = v.safeParse(FailureRecord, body);
  const age = success ? now - Date.parse(record.timestamp) : 0;
  const attemptCount = batch.attemptCount + 1;
  // The attempt is stored first, so that it counts even if this invocation times out.
  const key = await store.add({ ...batch, attemptCount, dueAt: now + Math.max(MIN_DELAY_MS, age / 2) }, body);
  await store.delete(batch.key);
  try {
    if (!success) throw new Error('The object is not a failure record with a payload');
    if (!(await invoke(record, finishDeadline))) throw new Error(`${record.requestContext.functionArn} failed`);
  } catch (error) {
    log('error', 'replay failed', { key, attemptCount, ...toErrorFields(error) });
    return false;
  }
  await store.delete(key);
  return true;
}
