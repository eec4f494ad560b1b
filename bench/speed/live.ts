import { equal } from 'node:assert';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { computeMedian, formatNumber, formatTable } from '../support/metrics.ts';
import type { BenchStack } from '../support/stack.ts';
import { fetchLatestSyncToken, fetchSyncPage, openSocket } from '../support/sync.ts';
import { createUser } from '../support/users.ts';

const ROUND_COUNT = 21;
/** Lambda polls the stream at this interval. The rounds' start times are spread evenly over the interval. */
const STREAM_POLL_MS = 250;

export interface LiveSyncMetrics {
  medianMs: number;
  slowestMs: number;
}

/** Measures from sending a command on one device until a second device has fetched the todo, as the app would. */
export async function measureLiveSync(stack: BenchStack): Promise<LiveSyncMetrics> {
  const { token } = await createUser(stack, []);
  const socket = await openSocket(stack, token, 'desktop');
  let since = await fetchLatestSyncToken(stack, token);
  const durations: number[] = [];
  while (durations.length < ROUND_COUNT) {
    await stack.waitUntilIdle();
    await sleep((durations.length / ROUND_COUNT) * STREAM_POLL_MS);
    const commands = [{ id: randomUUID(), type: 'add', todo: { description: 'Milk' } }];
    const startTime = performance.now();
    await Promise.all([once(socket, 'message'), stack.send(token, 'POST', '/commands?device=phone', { commands })]);
    const page = await fetchSyncPage(stack, token, since);
    durations.push(performance.now() - startTime);
    equal(page.todos.length, 1);
    since = page.token;
  }
  socket.close();
  return { medianMs: computeMedian(durations), slowestMs: Math.max(...durations) };
}

export function formatLiveSyncTable({ medianMs, slowestMs }: LiveSyncMetrics): string {
  return formatTable(
    ['measure', 'median', `slowest of ${ROUND_COUNT}`],
    [
      [
        'from a command until a second device has the todo',
        `${formatNumber(medianMs)} ms`,
        `${formatNumber(slowestMs)} ms`,
      ],
    ],
  );
}
