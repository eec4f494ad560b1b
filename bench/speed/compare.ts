import { deepStrictEqual, ok } from 'node:assert';
import { Todo } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { getProfileKey } from '../../handlers/src/platform/items/accounts.ts';
import { buildStoredItem } from '../../handlers/src/platform/table/items.ts';
import { computeMedian } from '../support/metrics.ts';
import type { BenchStack } from '../support/stack.ts';
import { buildSampleTodo, buildSampleTodos, createUser, seedItems } from '../support/users.ts';
import { captureEvent, parseResponseBody, withHeaders } from './events.ts';
import { type BenchTarget, FunctionProcess, runInNewProcess } from './function-process.ts';
import { type ByVariant, mapVariants, type Variant } from './variants.ts';

const COLD_ROUNDS = 41;
/** Each iteration of a warm round is one save request and four list requests. */
const ITERATIONS_PER_ROUND = 20;
const WARM_UP_ROUNDS = 3;
const WARM_ROUNDS = 9;
/** Two processes of the same bundle can differ by 10%, depending on V8's JIT compilation and garbage collection. */
const WARM_PROCESSES = 5;

/** Returns each variant's median. Variants alternate, so that other load on the machine affects all of them equally. */
async function measureInterleaved(
  { warmUpRounds, measuredRounds }: { warmUpRounds: number; measuredRounds: number },
  measure: (variant: Variant) => Promise<number>,
): Promise<ByVariant<number>> {
  const rounds: ByVariant<number>[] = [];
  while (rounds.length < warmUpRounds + measuredRounds) rounds.push(await mapVariants(measure));
  return mapVariants(async (variant) => computeMedian(rounds.slice(warmUpRounds).map((round) => round[variant])));
}

/** Milliseconds to load the bundle and handle a first request that lists 100 todos. */
export async function measureApiColdStart(
  stack: BenchStack,
  targets: ByVariant<BenchTarget>,
): Promise<ByVariant<number>> {
  const user = await createUser(stack, buildSampleTodos(100));
  const listEvent = await captureEvent(stack, 'api', user.token, 'GET', '/todos');
  return measureInterleaved({ warmUpRounds: 2, measuredRounds: COLD_ROUNDS }, async (variant) => {
    const { ms, responses } = await runInNewProcess(targets[variant], [listEvent]);
    deepStrictEqual(parseResponseBody(responses[0], 200), user.todos);
    return ms;
  });
}

/** Milliseconds to load the bundle, fetch the keys and verify a first token. */
export async function measureAuthorizerColdStart(
  stack: BenchStack,
  targets: ByVariant<BenchTarget>,
): Promise<ByVariant<number>> {
  const [token, otherToken] = [await stack.createToken('alice'), await stack.createToken('bob')];
  const validEvent = await captureEvent(stack, 'authorizer', token, 'GET', '/todos');
  const forgedToken = token.slice(0, token.lastIndexOf('.')) + otherToken.slice(otherToken.lastIndexOf('.'));

  async function measureAuthorization(variant: Variant, event: object, expected: boolean): Promise<number> {
    const { ms, responses } = await runInNewProcess(targets[variant], [event]);
    deepStrictEqual(JSON.parse(responses[0] ?? '').isAuthorized, expected, `Wrong isAuthorized from ${variant}`);
    return ms;
  }
  await mapVariants((variant) =>
    measureAuthorization(variant, withHeaders(validEvent, { authorization: `Bearer ${forgedToken}` }), false),
  );
  return measureInterleaved({ warmUpRounds: 1, measuredRounds: COLD_ROUNDS }, (variant) =>
    measureAuthorization(variant, validEvent, true),
  );
}

export interface WarmMetrics {
  /** CPU time per request. */
  cpuMs: ByVariant<number>;
  /** After the first round and after the last, since V8 enlarges its young generation as a process goes on. */
  peakMb: Record<'early' | 'late', ByVariant<number> & { requests: number }>;
}

/** Measures a mix of 80% lists of 100 todos and 20% saves, from one client on `plan`. */
export async function measureWarmApi(
  stack: BenchStack,
  targets: ByVariant<BenchTarget>,
  plan: string,
): Promise<WarmMetrics> {
  const runs: WarmMetrics[] = [];
  while (runs.length < WARM_PROCESSES) runs.push(await measureWarmProcesses(stack, targets, plan));
  const computeMedians = (selectMetric: (run: WarmMetrics) => ByVariant<number>): Promise<ByVariant<number>> =>
    mapVariants(async (variant) => computeMedian(runs.map((run) => selectMetric(run)[variant])));
  const computeMedianPeak = async (phase: 'early' | 'late'): Promise<WarmMetrics['peakMb']['early']> => ({
    requests: computeMedian(runs.map(({ peakMb }) => peakMb[phase].requests)),
    ...(await computeMedians(({ peakMb }) => peakMb[phase])),
  });
  return {
    cpuMs: await computeMedians(({ cpuMs }) => cpuMs),
    peakMb: { early: await computeMedianPeak('early'), late: await computeMedianPeak('late') },
  };
}

async function measureWarmProcesses(
  stack: BenchStack,
  targets: ByVariant<BenchTarget>,
  plan: string,
): Promise<WarmMetrics> {
  await using cleanup = new AsyncDisposableStack();
  const runs = await mapVariants(async (variant) => {
    const user = await createUser(stack, buildSampleTodos(100));
    await seedItems(stack, [buildStoredItem(getProfileKey(user.id), { plan })]);
    const saveEvent = await captureEvent(stack, 'api', user.token, 'POST', '/todos', {
      ...buildSampleTodo(0),
      description: 'Changed',
    });
    const listEvent = await captureEvent(stack, 'api', user.token, 'GET', '/todos');
    const instance = cleanup.use(new FunctionProcess(targets[variant]));
    const peaks: number[] = [];
    return { user, instance, events: [saveEvent, listEvent, listEvent, listEvent, listEvent], saveCount: 0, peaks };
  });

  const cpuMs = await measureInterleaved(
    { warmUpRounds: WARM_UP_ROUNDS, measuredRounds: WARM_ROUNDS },
    async (variant) => {
      const run = runs[variant];
      const measurement = await run.instance.run(run.events, ITERATIONS_PER_ROUND);
      run.saveCount += ITERATIONS_PER_ROUND;
      run.peaks.push(measurement.peakMb);
      parseResponseBody(measurement.responses[0], 204);
      const [saved, ...rest] = v.parse(v.array(Todo), parseResponseBody(measurement.responses.at(-1), 200));
      ok(saved?.description === 'Changed' && saved.version === 1 + run.saveCount, `A save of ${variant} was lost`);
      deepStrictEqual(rest, run.user.todos.slice(1));
      return measurement.cpuMs / (ITERATIONS_PER_ROUND * run.events.length);
    },
  );
  const getPeakAfterRounds = async (rounds: number): Promise<WarmMetrics['peakMb']['early']> => ({
    requests: rounds * ITERATIONS_PER_ROUND * runs.ours.events.length,
    ...(await mapVariants(async (variant) => Math.max(...runs[variant].peaks.slice(0, rounds)))),
  });
  return {
    cpuMs,
    peakMb: { early: await getPeakAfterRounds(1), late: await getPeakAfterRounds(WARM_UP_ROUNDS + WARM_ROUNDS) },
  };
}
