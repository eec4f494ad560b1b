import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { VARIABLES } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { CONNECTING_MS } from '../../handlers/src/features/live/notifier.ts';
import { toAttributes } from '../../handlers/src/platform/table/items.ts';
import { Item } from '../../local/src/dynamodb/engine.ts';
import type { Resource } from '../../local/src/program/monitor.ts';
import { computeStoredBytes } from '../support/capacity.ts';
import { computeSum, logProgress } from '../support/metrics.ts';
import { type BenchStack, startBenchStack } from '../support/stack.ts';
import { fetchLatestSyncToken, fetchSyncPage, openSocket } from '../support/sync.ts';
import { countBilledUsage, sumWeightedCounts, type UsageCounts } from '../support/usage-counts.ts';
import { buildSampleItem, buildSampleTodo, buildSampleTodos, createUser, PAUSE_MS } from '../support/users.ts';
import { type DailyUsage, REQUEST_KINDS, type RequestKind, simulateDailyUsage } from './daily-usage.ts';

export interface Usage {
  day: DailyUsage;
  /** The usage of one request of each kind, background work included. */
  each: Record<RequestKind, UsageCounts>;
  /** The usage of one user in one day. */
  traffic: UsageCounts;
  /** One run of the sweeper that finds nothing due. */
  sweep: UsageCounts;
  /** The storage that a user's 100 todos take in the table. */
  todoBytes: number;
  historyDays: number;
  logDays: number;
  polledQueues: number;
  alarms: number;
  dashboards: number;
}

/** Sends each kind of request to the whole stack, with the default plan and monitoring on, and counts billed usage. */
export async function countUsage(isLive: boolean): Promise<Usage> {
  logProgress(`Starting the stack with live: ${isLive}`);
  const resources: Resource[] = [];
  await using stack = await startBenchStack({ monitoring: true, live: isLive }, (resource) => {
    resources.push(resource);
    // The sweeper is invoked directly, since the local schedule is faster than AWS's.
    return resource.kind !== 'cloudwatch/eventTarget';
  });
  const getResourceStates = (kind: string): Resource['state'][] =>
    resources.filter((resource) => resource.kind === kind).map(({ state }) => state);

  logProgress('Counting');
  const access = v.parse(
    VARIABLES.ACCESS,
    JSON.parse(String(stack.getFunctionSpec('api').environment?.variables.ACCESS)),
  );
  const each = await countUsageByKind(stack, access.cacheSeconds, isLive);
  const day = simulateDailyUsage(access.cacheSeconds, isLive);
  const sweep = await countBilledUsage(stack, () =>
    stack.cloud.lambda.invoke(stack.getFunctionSpec('sweeper').name, '{}'),
  );
  return {
    day,
    each,
    traffic: sumWeightedCounts(REQUEST_KINDS.map((kind) => [each[kind], day[kind]])),
    sweep,
    todoBytes: computeSum(
      buildSampleTodos(100).map((todo) =>
        computeStoredBytes(v.parse(Item, toAttributes(buildSampleItem(randomUUID(), todo)))),
      ),
    ),
    historyDays: Number(stack.getFunctionSpec('history').environment?.variables.HISTORY_DAYS),
    logDays: Number(getResourceStates('cloudwatch/logGroup')[0]?.retentionInDays),
    polledQueues: getResourceStates('lambda/eventSourceMapping').filter((state) =>
      String(state.eventSourceArn).includes(':sqs:'),
    ).length,
    alarms: getResourceStates('cloudwatch/metricAlarm').length,
    dashboards: getResourceStates('cloudwatch/dashboard').length,
  };
}

async function countUsageByKind(stack: BenchStack, cacheSeconds: number, isLive: boolean): Promise<Usage['each']> {
  const { token } = await createUser(stack, buildSampleTodos(100));
  const since = await fetchLatestSyncToken(stack, token);
  const runAfterPause = (request: () => Promise<unknown>): Promise<unknown> => sleep(PAUSE_MS).then(request);
  const countRequestUsage = (request: () => Promise<unknown>): Promise<UsageCounts> =>
    countBilledUsage(stack, () => runAfterPause(request));

  const opening = await countRequestUsage(() => stack.send(token, 'GET', '/me'));
  const poll = await countRequestUsage(() => fetchSyncPage(stack, token, since));
  const headers = { origin: 'http://localhost', 'access-control-request-method': 'GET' };
  const preflight = await countRequestUsage(() =>
    fetch(`${stack.outputs.apiUrl}/sync`, { method: 'OPTIONS', headers }),
  );
  const sendCompleteCommand = (index: number): Promise<unknown> =>
    stack.send(token, 'POST', '/commands?device=phone', {
      commands: [{ id: randomUUID(), type: 'complete', todoId: buildSampleTodo(index).id }],
    });

  let [connect, socketCleanup] = [sumWeightedCounts([]), sumWeightedCounts([])];
  if (isLive) {
    await openSocket(stack, token, 'desktop');
    await openSocket(stack, token, 'phone');
  }
  const command = await countRequestUsage(() => sendCompleteCommand(0));
  const fetchChanges = await countRequestUsage(() => fetchSyncPage(stack, token, since));
  if (isLive) {
    // A socket's cost includes the work of a later change that finds the socket closed and deletes its item.
    connect = await countRequestUsage(async () => (await openSocket(stack, token, 'tablet')).close());
    await sleep(CONNECTING_MS);
    socketCleanup = sumWeightedCounts([
      [await countRequestUsage(() => sendCompleteCommand(1)), 1],
      [await countRequestUsage(() => sendCompleteCommand(2)), -1],
    ]);
  }
  const { token: latestSyncToken } = await fetchSyncPage(stack, token, since);
  await sleep(cacheSeconds * 1000 + 100);
  const uncachedPoll = await countRequestUsage(() => fetchSyncPage(stack, token, latestSyncToken));
  return {
    opening,
    poll,
    uncachedPoll,
    command,
    fetch: fetchChanges,
    preflight,
    connect: sumWeightedCounts([
      [connect, 1],
      [socketCleanup, 1],
    ]),
  };
}
