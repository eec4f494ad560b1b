import { setTimeout as sleep } from 'node:timers/promises';
import type { Runtime } from '../runtime.ts';

const POLL_INTERVAL_MS = 50;
const TIMEOUT_MS = 60_000;
/**
 * Consecutive idle polls before resolving (`idle`) or rejecting (`failed`). One poll is not enough: work can move from
 * a queue to the stream during a poll, and a message is deleted shortly after its handler returns.
 */
const REQUIRED_IDLE_POLLS = { idle: 3, failed: 30 };

/** Resolves once all writes so far have been processed by the stream's and the queues' consumers. */
export async function waitUntilSettled(runtime: Runtime): Promise<void> {
  const { journal, sqs, lambda } = runtime.cloud;
  const mappings = runtime.deployment.getSpecs('lambda/eventSourceMapping');
  const readers = mappings.filter(({ startingPosition }) => startingPosition);
  const queues = mappings.flatMap(({ eventSourceArn }) => sqs.queues.get(eventSourceArn) ?? []);
  let idlePollCount = 0;
  for (const deadline = Date.now() + TIMEOUT_MS; Date.now() < deadline; await sleep(POLL_INTERVAL_MS)) {
    const unreadRecords = await Promise.all(readers.map(({ uuid }) => journal.getUnreadRecords(uuid, 1)));
    const isBusy =
      unreadRecords.flat().length > 0 ||
      lambda.pools.some((pool) => pool.isBusy) ||
      queues.some((queue) => queue.getDepth().visible > 0);
    idlePollCount = isBusy ? 0 : idlePollCount + 1;
    const failedQueueNames = queues
      .filter((queue) => queue.getDepth().inFlight > 0)
      .map(({ spec }) => spec.logicalName);
    if (failedQueueNames.length === 0 && idlePollCount >= REQUIRED_IDLE_POLLS.idle) return;
    if (idlePollCount >= REQUIRED_IDLE_POLLS.failed)
      throw new Error(`A message of ${failedQueueNames.join(', ')} has failed, and waits for a retry.`);
  }
  throw new Error('The stack is still working after a minute.');
}
