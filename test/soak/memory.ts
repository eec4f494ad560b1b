import { existsSync, readFileSync } from 'node:fs';

const MB = 2 ** 20;
const instances = new Set();
process.on('worker', (worker) => instances.add(worker.once('exit', () => instances.delete(worker))));

/** Excludes memory-mapped database files, which grow with the data. */
function readResidentMb() {
  const statusFile = '/proc/self/status';
  return existsSync(statusFile)
    ? /RssAnon:\s*(\d+)/.exec(readFileSync(statusFile, 'utf8'))[1] / 1024
    : process.memoryUsage.rss() / MB;
}

/** Samples the memory of this process and of its worker threads, the function instances. Heaps show a leak first. */
export async function sampleMemory() {
  // Uncollected garbage varies the runtime's heap by 25%. Across dozens of instances it averages out.
  globalThis.gc();
  const heaps = await Promise.all([...instances].map((worker) => worker.getHeapStatistics().catch(() => undefined)));
  const usedHeapBytes = heaps.reduce((total, heap) => total + (heap?.used_heap_size ?? 0), 0);
  return {
    'MB in all': readResidentMb(),
    instances: heaps.length,
    "KB in use in each one's heap": usedHeapBytes / 1024 / Math.max(1, heaps.length),
    "MB in use in the runtime's": process.memoryUsage().heapUsed / MB,
  };
}
