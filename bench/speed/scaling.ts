import { deepStrictEqual, ok } from 'node:assert';
import { randomBytes } from 'node:crypto';
import { type FunctionName, TODO_LIMITS, type Todo } from '@todo-stack/shared-types';
import { measureCapacity } from '../support/capacity.ts';
import { computeMedian } from '../support/metrics.ts';
import type { BenchStack } from '../support/stack.ts';
import { type BenchUser, buildSampleTodo, buildSampleTodos, createUser } from '../support/users.ts';
import { captureEvent, parseResponseBody, withHeaders } from './events.ts';
import { type BenchTarget, FunctionProcess, runInNewProcess } from './function-process.ts';
import { extractDeployedFunction } from './variants.ts';

const LIST_ROUNDS = 7;
const SEARCH_QUERY = 'washer (#home or @errand) -due:none -p1';

export interface TableUsage {
  calls: number;
  readUnits: number;
  writeUnits: number;
}

interface DurationBySize {
  of1000: number;
  of10000: number;
}

export interface ScalingMetrics {
  listMs: DurationBySize;
  searchMs: DurationBySize;
  /** The table usage of the same requests, by the number of todos that other users have. */
  footprint: { beside1000: TableUsage; beside10000: TableUsage };
}

/** Measures how cost scales with a user's own todo count, and with other users'. The table must be empty. */
export async function measureScaling(stack: BenchStack, api: BenchTarget): Promise<ScalingMetrics> {
  const smallUser = await createUser(stack, buildSampleTodos(1000));
  const beside1000 = await measureTableUsage(stack);
  const largeUser = await createUser(stack, buildSampleTodos(10_000));
  const beside10000 = await measureTableUsage(stack);

  async function measureRoute(
    name: FunctionName,
    target: BenchTarget,
    path: string,
    isExpected: (todo: Todo) => boolean,
  ): Promise<DurationBySize> {
    await using instance = new FunctionProcess(target);
    /** The short list is repeated, so that both measurements have a similar duration and garbage collection. */
    async function measureRequest(user: BenchUser): Promise<number> {
      const repeat = largeUser.todos.length / user.todos.length;
      const { ms, responses } = await instance.run([await captureEvent(stack, name, user.token, 'GET', path)], repeat);
      deepStrictEqual(parseResponseBody(responses[0], 200), user.todos.filter(isExpected));
      return ms / repeat;
    }
    await measureRequest(largeUser);
    const rounds: DurationBySize[] = [];
    while (rounds.length < LIST_ROUNDS)
      rounds.push({ of1000: await measureRequest(smallUser), of10000: await measureRequest(largeUser) });
    return {
      of1000: computeMedian(rounds.map(({ of1000 }) => of1000)),
      of10000: computeMedian(rounds.map(({ of10000 }) => of10000)),
    };
  }

  const commands = extractDeployedFunction(stack, 'commands', stack.cloud.engine.url);
  return {
    listMs: await measureRoute('api', api, '/todos', () => true),
    searchMs: await measureRoute(
      'commands',
      commands,
      `/search?q=${encodeURIComponent(SEARCH_QUERY)}`,
      matchesSearchQuery,
    ),
    footprint: { beside1000, beside10000 },
  };
}

function matchesSearchQuery({ notes: generateNotes, category, dueDate, priority }: Todo): boolean {
  return Boolean(generateNotes && category && dueDate) && priority !== 'high';
}

/** Measures table usage for a new user with 100 todos who lists, searches, reads, saves, patches and deletes. */
async function measureTableUsage(stack: BenchStack): Promise<TableUsage> {
  const { token } = await createUser(stack, buildSampleTodos(100));
  const total: TableUsage = { calls: 0, readUnits: 0, writeUnits: 0 };
  stack.hooks.onCall = async (call, proceed) => {
    const [response, { readUnits, writeUnits }] = await measureCapacity(stack.cloud.engine, call, proceed);
    total.calls++;
    total.readUnits += readUnits;
    total.writeUnits += writeUnits;
    return response;
  };
  const path = `/todos/${buildSampleTodo(0).id}`;
  await stack.send(token, 'GET', '/todos');
  await stack.send(token, 'GET', '/todos?q=tap');
  await stack.send(token, 'GET', path);
  await stack.send(token, 'POST', '/todos', buildSampleTodo(0));
  await stack.send(token, 'PATCH', path, { done: true });
  await stack.send(token, 'DELETE', path);
  stack.hooks.onCall = undefined;
  return total;
}

/** Returns peak memory in MB over several responses at Lambda's 6 MB limit, uncompressed and gzipped. */
export async function measureLargestResponseMemory(stack: BenchStack, api: BenchTarget): Promise<number> {
  const generateNotes = (): string => randomBytes(TODO_LIMITS.notes).toString('base64').slice(0, TODO_LIMITS.notes);
  const user = await createUser(
    stack,
    buildSampleTodos(450).map((todo) => ({ ...todo, notes: generateNotes() })),
  );
  const listEvent = await captureEvent(stack, 'api', user.token, 'GET', '/todos');
  const { peakMb, responses } = await runInNewProcess(
    api,
    [listEvent, withHeaders(listEvent, { 'accept-encoding': 'gzip' })],
    3,
  );
  for (const response of responses) {
    const returnedTodos = parseResponseBody(response, 200);
    ok(Array.isArray(returnedTodos) && response.length > 6_000_000, 'The response is not a list of over 6 MB');
    deepStrictEqual(returnedTodos, user.todos.slice(0, returnedTodos.length));
  }
  return peakMb;
}
