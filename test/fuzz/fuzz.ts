import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

const MAX_HEAP_MB = 128;

/** Rejects, quoting the input, at the first case that throws, hangs, exhausts the heap or takes superlinear time. */
export async function runFuzzer(name, { seed, cases, targets = './targets.ts', hangMs = 20_000 }) {
  const worker = new Worker(new URL('worker.ts', import.meta.url), {
    workerData: { targets, name, seed, cases },
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
  });
  let [lastCase, watchdog] = [];
  worker.on('message', (message) => {
    lastCase = message;
    clearTimeout(watchdog);
    watchdog = setTimeout(() => worker.emit('error', new Error('The parser timed out')), hangMs);
  });
  try {
    await once(worker, 'exit');
  } catch (cause) {
    throw new Error(`${cause.message}: seed ${seed}, case ${lastCase?.number}, ${JSON.stringify(lastCase?.input)}`, {
      cause,
    });
  } finally {
    await worker.terminate();
    clearTimeout(watchdog);
  }
}
