import { deepStrictEqual } from 'node:assert';
import { randomUUID } from 'node:crypto';
import { Todo } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { computeMedian, formatNumber, formatTable } from '../support/metrics.ts';
import type { BenchStack } from '../support/stack.ts';
import { createUser } from '../support/users.ts';
import { captureEvent } from './events.ts';
import { runInNewProcess } from './function-process.ts';
import { extractDeployedFunction } from './variants.ts';

const ROUND_COUNT = 21;
/** The next occurrence of this series is after a daylight saving transition. */
const SERIES = {
  description: 'Water the plants',
  priority: 'low',
  dueDate: '2099-03-23T09:00:00+01:00',
  repeat: { rule: 'FREQ=WEEKLY', timeZone: 'Europe/Berlin' },
};
const NEXT_DUE_DATE = '2099-03-30T09:00:00+02:00';

/** Milliseconds to load a function and complete a first repeating todo, by route. */
export interface RepeatMetrics {
  patchMs: number;
  commandMs: number;
}

export async function measureColdRepeat(stack: BenchStack): Promise<RepeatMetrics> {
  const { token } = await createUser(stack, []);

  async function measureRoute(
    name: 'api' | 'commands',
    buildRequest: (todoId: string) => [method: string, path: string, body: object],
  ): Promise<number> {
    const target = extractDeployedFunction(stack, name, stack.cloud.engine.url);
    const durations: number[] = [];
    while (durations.length < ROUND_COUNT) {
      const id = randomUUID();
      await stack.send(token, 'POST', '/todos', { id, ...SERIES });
      const { ms } = await runInNewProcess(target, [await captureEvent(stack, name, token, ...buildRequest(id))]);
      const stored = v.parse(Todo, JSON.parse(await stack.send(token, 'GET', `/todos/${id}`)));
      deepStrictEqual(stored.dueDate, NEXT_DUE_DATE);
      durations.push(ms);
    }
    return computeMedian(durations);
  }

  return {
    patchMs: await measureRoute('api', (todoId) => ['PATCH', `/todos/${todoId}`, { done: true }]),
    commandMs: await measureRoute('commands', (todoId) => [
      'POST',
      '/commands',
      { commands: [{ id: randomUUID(), type: 'complete', todoId }] },
    ]),
  };
}

export function formatRepeatTable({ patchMs, commandMs }: RepeatMetrics): string {
  return formatTable(
    ['load, and a first completed repeat', 'median'],
    [
      ['by `PATCH`', `${formatNumber(patchMs)} ms`],
      ['by a command', `${formatNumber(commandMs)} ms`],
    ],
  );
}
