import type { Cloud } from '../../local/src/cloud/cloud.ts';
import type { Resource } from '../../local/src/program/monitor.ts';
import { waitUntil } from './wait.ts';

/** Resolves once the stream and the queues have no unprocessed records. Dead-letter queues are ignored. */
export function waitUntilDrained({ journal, sqs }: Cloud, resources: readonly Resource[]): Promise<void> {
  const streamReaderIds = resources.flatMap(({ state }) => (state.startingPosition ? String(state.uuid) : []));
  return waitUntil(async () => {
    // Two passes, since work may move from a queue to the stream during one pass.
    for (let pass = 0; pass < 2; pass++) {
      const queueDepths = [...sqs.queues.values()]
        .filter(({ deadLetters }) => deadLetters)
        .map((queue) => queue.getDepth());
      const unreadRecords = await Promise.all(streamReaderIds.map((readerId) => journal.getUnreadRecords(readerId, 1)));
      if (unreadRecords.flat().length > 0 || queueDepths.some(({ visible, inFlight }) => visible + inFlight > 0)) {
        throw new Error(`The stream or the queues are not drained. Queue depths: ${JSON.stringify(queueDepths)}`);
      }
    }
  }, 100_000);
}
