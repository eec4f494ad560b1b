import { ok } from 'node:assert';
import { Todo } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { computeMedian, formatNumber, formatTable } from '../support/metrics.ts';
import type { BenchStack } from '../support/stack.ts';
import { buildSampleItem, buildSampleTodo, buildSampleTodos, createUser, seedItems } from '../support/users.ts';

const ROUND_COUNT = 5;
const SUBTASK_COUNTS = [0, 100, 1000];
/** Todos beside the tree, which a read of the list also passes. */
const OTHER_TODO_COUNT = 100;

/** Completing a todo by PATCH, until the response. */
export interface TreeMetrics {
  subtaskCount: number;
  ms: number;
  /** The calls that read the list. */
  queryCount: number;
}

export async function measureTrees(stack: BenchStack): Promise<TreeMetrics[]> {
  const metrics: TreeMetrics[] = [];
  for (const subtaskCount of SUBTASK_COUNTS) metrics.push(await measureTree(stack, subtaskCount));
  return metrics;
}

async function measureTree(stack: BenchStack, subtaskCount: number): Promise<TreeMetrics> {
  const parent = buildSampleTodo(OTHER_TODO_COUNT + subtaskCount);
  const todos = buildSampleTodos(OTHER_TODO_COUNT + subtaskCount).map((todo, index) =>
    index < subtaskCount ? { ...todo, parentId: parent.id } : todo,
  );
  const { id: userId, token } = await createUser(stack, todos);
  await seedItems(stack, [buildSampleItem(userId, parent, subtaskCount > 0)]);
  const path = `/todos/${parent.id}`;
  const durations: number[] = [];
  let queryCount = 0;
  while (durations.length < ROUND_COUNT) {
    await stack.send(token, 'PATCH', path, { done: false });
    queryCount = 0;
    stack.hooks.onCall = (call, proceed) => {
      if (call.operation === 'Query') queryCount++;
      return proceed(call);
    };
    const startTime = performance.now();
    await stack.send(token, 'PATCH', path, { done: true });
    durations.push(performance.now() - startTime);
    stack.hooks.onCall = undefined;
  }
  const doneTodos = v.parse(v.array(Todo), JSON.parse(await stack.send(token, 'GET', '/todos?done=true')));
  ok(doneTodos.length === subtaskCount + 1, 'The tree was not completed');
  return { subtaskCount, ms: computeMedian(durations), queryCount };
}

export function formatTreesTable(metrics: TreeMetrics[]): string {
  return formatTable(
    ['completing a todo with', 'answered in', 'queries of the list'],
    metrics.map(({ subtaskCount, ms, queryCount }) => [
      `${formatNumber(subtaskCount)} subtasks`,
      `${formatNumber(ms)} ms`,
      String(queryCount),
    ]),
  );
}
