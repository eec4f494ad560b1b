import { setTimeout as sleep } from 'node:timers/promises';

/** Retries `check` until it does not throw, and returns its result. Throws its last error after `timeoutMs`. */
export async function waitUntil<T>(check: () => T | Promise<T>, timeoutMs = 30_000): Promise<T> {
  const deadline = Date.now() + timeoutMs;
  for (let delayMs = 20; ; delayMs = Math.min(300, delayMs * 1.5)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(delayMs);
    }
  }
}

/** Runs `task` for each index below `count`, with at most `concurrency` running at once. */
export async function runConcurrently(
  count: number,
  task: (index: number) => Promise<unknown>,
  concurrency = 4,
): Promise<void> {
  let nextIndex = 0;
  await Promise.all(
    Array.from({ length: concurrency }, async () => {
      while (nextIndex < count) await task(nextIndex++);
    }),
  );
}

/** Resolves once the clock has advanced, so that the next timestamp differs from all earlier ones. */
export function waitForNextMillisecond(): Promise<void> {
  const startedAt = Date.now();
  return waitUntil(() => {
    if (Date.now() <= startedAt) throw new Error('The clock has not advanced');
  });
}
