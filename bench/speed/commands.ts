import { deepStrictEqual, ok } from 'node:assert';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { COMMAND_LIMITS, CommandResults } from '@todo-stack/shared-types';
import { getNextDueDate, resolveRepeat } from '@todo-stack/shared-types/recurrence';
import * as v from 'valibot';
import { computeMedian, formatNumber, formatTable } from '../support/metrics.ts';
import type { BenchStack } from '../support/stack.ts';
import { buildSampleTodos, createUser } from '../support/users.ts';

const ROUND_COUNT = 9;
const { count: COMMAND_COUNT } = COMMAND_LIMITS;

const ALL_MONTH_DAYS = Array.from({ length: 31 }, (_, day) => -1 - day);
/** Each rule is given a COUNT, so its occurrences are counted from its start, which is as early as a series allows. */
const SLOW_RULES = [
  'FREQ=DAILY;BYMONTHDAY=13;BYDAY=FR',
  'FREQ=DAILY;BYMONTHDAY=-1',
  'FREQ=MONTHLY;BYMONTHDAY=1,29,30;BYSETPOS=-1',
  'FREQ=YEARLY;BYDAY=1MO,1TU,1WE,1TH,1FR,1SA,1SU',
  `FREQ=MONTHLY;BYMONTHDAY=${ALL_MONTH_DAYS};BYDAY=1MO,1TU,1WE,1TH,1FR,1SA,1SU;BYSETPOS=1`,
];

/** Simulated network latency. The local table uses this machine's CPU, whereas DynamoDB adds latency and uses none. */
const TABLE_LATENCY_MS = 4;

/** Durations of 100 edits of different todos. */
interface EditDurations {
  togetherMs: number;
  singlyMs: number;
  patchesMs: number;
}

export interface CommandMetrics {
  edits: EditDurations;
  /** With each table call delayed by `TABLE_LATENCY_MS`. */
  editsAtADistance: EditDurations;
  slowestRuleMs: number;
}

async function measureDuration(operation: () => unknown): Promise<number> {
  const startTime = performance.now();
  await operation();
  return performance.now() - startTime;
}

export async function measureCommands(stack: BenchStack): Promise<CommandMetrics> {
  const edits = await measureEdits(stack);
  stack.hooks.onCall = (call, proceed) => sleep(TABLE_LATENCY_MS).then(() => proceed(call));
  const editsAtADistance = await measureEdits(stack);
  stack.hooks.onCall = undefined;
  return { edits, editsAtADistance, slowestRuleMs: await measureSlowestRule() };
}

async function measureEdits(stack: BenchStack): Promise<EditDurations> {
  const user = await createUser(stack, buildSampleTodos(COMMAND_COUNT));
  const buildPatch = (): object => ({ notes: randomUUID() });

  async function sendEdits(ids: string[]): Promise<void> {
    const commands = ids.map((todoId) => ({ id: randomUUID(), type: 'edit', todoId, set: buildPatch() }));
    const { results } = v.parse(
      CommandResults,
      JSON.parse(await stack.send(user.token, 'POST', '/commands', { commands })),
    );
    deepStrictEqual(new Set(results.map(({ outcome }) => outcome)), new Set(['applied']));
  }
  async function sendSequentially(send: (id: string) => Promise<unknown>): Promise<void> {
    for (const { id } of user.todos) await send(id);
  }

  const rounds: number[][] = [];
  while (rounds.length < ROUND_COUNT) {
    rounds.push([
      await measureDuration(() => sendEdits(user.todos.map(({ id }) => id))),
      await measureDuration(() => sendSequentially((id) => sendEdits([id]))),
      await measureDuration(() =>
        sendSequentially((id) => stack.send(user.token, 'PATCH', `/todos/${id}`, buildPatch())),
      ),
    ]);
  }
  const computeColumnMedian = (index: number): number => computeMedian(rounds.flatMap((round) => round[index] ?? []));
  return { togetherMs: computeColumnMedian(0), singlyMs: computeColumnMedian(1), patchesMs: computeColumnMedian(2) };
}

/** Returns the longest time, over `SLOW_RULES`, to validate a rule and complete one occurrence. */
async function measureSlowestRule(): Promise<number> {
  const dueDate = '2027-01-01T10:00';
  const durations: number[] = [];
  for (const rule of SLOW_RULES) {
    const input = { rule: `${rule};COUNT=10000`, start: '1530-01-01T10:00' };
    durations.push(
      await measureDuration(() =>
        ok(getNextDueDate(resolveRepeat(input, dueDate, 'Europe/Berlin'), dueDate, Date.parse(dueDate))),
      ),
    );
  }
  return Math.max(...durations);
}

export function formatCommandsTable({ edits, editsAtADistance, slowestRuleMs }: CommandMetrics): string {
  const formatRow = (label: string, { togetherMs, singlyMs, patchesMs }: EditDurations): string[] => [
    label,
    `${formatNumber(togetherMs)} ms`,
    ...[singlyMs, patchesMs].map((ms) => `${formatNumber(ms)} ms (${formatNumber(togetherMs / ms, 2)})`),
  ];
  const durationTable = formatTable(
    [
      `${COMMAND_COUNT} edits`,
      'in one request',
      `as ${COMMAND_COUNT} commands (one request's share)`,
      `as ${COMMAND_COUNT} patches`,
    ],
    [
      formatRow('on the local table', edits),
      formatRow(`with each call to it ${TABLE_LATENCY_MS} ms away`, editsAtADistance),
    ],
  );
  return `${durationTable}\n\nThe slowest of ${SLOW_RULES.length} costly rules is checked and completed in ${formatNumber(slowestRuleMs)} ms.`;
}
