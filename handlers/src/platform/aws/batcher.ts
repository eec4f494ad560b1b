/** SNS and SQS take ten entries in a batch, and SNS 256 KiB in all. */
const MAX_ENTRIES = 10;
const MAX_BYTES = 240 * 1024;

interface PendingEntry<Entry> {
  entry: Entry;
  bytes: number;
  done: PromiseWithResolvers<void>;
}

/**
 * Groups the entries that are sent in one turn of the event loop into batch calls. `send` returns the indexes of the
 * entries that the service rejected, so each caller's promise reflects only its own entry.
 */
export function createBatcher<Entry>(
  send: (entries: Entry[]) => Promise<number[]>,
): (entry: Entry, bytes: number) => Promise<void> {
  let batches: PendingEntry<Entry>[][] = [];

  async function flushBatches(): Promise<void> {
    const readyBatches = batches;
    batches = [];
    // Sequential, so that a large stream batch does not open a connection for each call.
    for (const batch of readyBatches) {
      try {
        const failedIndexes = await send(batch.map(({ entry }) => entry));
        for (const index of failedIndexes) batch[index]?.done.reject(new Error('The service rejected a batch entry'));
        for (const { done } of batch) done.resolve();
      } catch (error) {
        for (const { done } of batch) done.reject(error);
      }
    }
  }

  return (entry, bytes) => {
    const pending = { entry, bytes, done: Promise.withResolvers<void>() };
    const lastBatch = batches.at(-1);
    if (!lastBatch) setImmediate(flushBatches);
    if (
      lastBatch &&
      lastBatch.length < MAX_ENTRIES &&
      lastBatch.reduce((sum, other) => sum + other.bytes, bytes) <= MAX_BYTES
    )
      lastBatch.push(pending);
    else batches.push([pending]);
    return pending.done.promise;
  };
}
