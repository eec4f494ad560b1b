import { equal } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { computeMedian, computeSum } from '../support/metrics.ts';
import type { BenchStack } from '../support/stack.ts';
import { fetchLatestSyncToken, fetchSyncPage } from '../support/sync.ts';
import { countBilledUsage } from '../support/usage-counts.ts';
import { buildSampleTodo, buildSampleTodos, createUser, PAUSE_MS } from '../support/users.ts';

const ROUND_COUNT = 15;

/** One request through the gateway. Calls and units include metering and the background work that it triggers. */
export interface RequestMetrics {
  ms: number;
  calls: number;
  readUnits: number;
  writeUnits: number;
}

export interface SyncMetrics {
  todos: number;
  nothingNew: RequestMetrics;
  tenChanges: RequestMetrics;
}

export interface SharedListMetrics {
  members: number;
  list: RequestMetrics;
  change: RequestMetrics;
}

async function measureRequest(stack: BenchStack, request: () => Promise<unknown>): Promise<RequestMetrics> {
  const durations: number[] = [];
  while (durations.length < ROUND_COUNT) {
    await Promise.all([stack.waitUntilIdle(), sleep(PAUSE_MS)]);
    const startTime = performance.now();
    await request();
    durations.push(performance.now() - startTime);
  }
  await sleep(PAUSE_MS);
  const { calls, readUnits, writeUnits } = await countBilledUsage(stack, request);
  return { ms: computeMedian(durations), calls, readUnits, writeUnits: computeSum(Object.values(writeUnits)) };
}

export async function measureSync(stack: BenchStack, todoCount: number): Promise<SyncMetrics> {
  const { token } = await createUser(stack, buildSampleTodos(todoCount));
  const since = await fetchLatestSyncToken(stack, token);
  const createSyncCheck = (expectedCount: number) => async (): Promise<void> =>
    equal((await fetchSyncPage(stack, token, since)).todos.length, expectedCount);
  const nothingNew = await measureRequest(stack, createSyncCheck(0));
  for (const { id } of buildSampleTodos(10)) {
    await stack.send(token, 'PATCH', `/todos/${id}`, { priority: 'high', notes: 'Changed' });
    await stack.waitUntilIdle();
  }
  return { todos: todoCount, nothingNew, tenChanges: await measureRequest(stack, createSyncCheck(10)) };
}

/** Measures requests on a shared list of 100 todos, whose members have no subscriptions. */
export async function measureSharedList(stack: BenchStack, members: number): Promise<SharedListMetrics> {
  const { token } = await createUser(stack, []);
  const parseField = (name: string, responseBody: string): string =>
    v.parse(v.string(), JSON.parse(responseBody)[name]);
  const id = parseField('id', await stack.send(token, 'POST', '/lists', { name: 'Home' }));
  for (const todo of buildSampleTodos(100)) await stack.send(token, 'POST', `/todos?list=${id}`, todo);
  await stack.waitUntilIdle();
  for (let joinedCount = 1; joinedCount < members; joinedCount++) {
    const code = parseField('code', await stack.send(token, 'POST', `/lists/${id}/invitations`, { role: 'editor' }));
    await stack.send((await createUser(stack, [])).token, 'POST', '/invitations/accept', { code });
  }
  let changeCount = 0;
  const patchTodo = (): Promise<string> =>
    stack.send(token, 'PATCH', `/todos/${buildSampleTodo(0).id}?list=${id}`, { notes: `Change ${++changeCount}` });
  return {
    members,
    list: await measureRequest(stack, () => stack.send(token, 'GET', `/todos?list=${id}`)),
    change: await measureRequest(stack, patchTodo),
  };
}
