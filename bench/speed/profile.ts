import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { buildFunctionBundles } from '../../handlers/bundler/bundle.ts';
import { computeMedian, computeSum, formatNumber, formatTable, logProgress } from '../support/metrics.ts';
import type { BenchStack } from '../support/stack.ts';
import { buildSampleTodo, buildSampleTodos, createUser } from '../support/users.ts';
import { captureEvent } from './events.ts';
import { FunctionProcess } from './function-process.ts';
import { startStackWithoutTriggers } from './measure.ts';
import { CATEGORY_NAMES, type DurationByCategory, sumSamplesByCategory } from './samples.ts';
import { buildVariants } from './variants.ts';

interface Workload {
  name: 'api' | 'authorizer';
  events: object[];
  processCount: number;
  /** Iterations over `events`: `warmUp` before samples are counted, and `repeat` while they are. */
  warmUp: number;
  repeat: number;
}

/** Milliseconds per request, by workload name. */
type Profiles = Record<string, { ours: DurationByCategory; floor: DurationByCategory }>;

async function profileWorkload(
  stack: BenchStack,
  { name, events, processCount, warmUp, repeat }: Workload,
): Promise<Profiles[string]> {
  const targets = await buildVariants(stack, name);
  const sourceMap = new SourceMap(
    JSON.parse((await buildFunctionBundles([name], { maps: true })).get(name)?.['index.js.map'] ?? ''),
  );
  const file = join(stack.directory, 'samples.cpuprofile');
  const flags = [
    '--cpu-prof',
    '--cpu-prof-interval=250',
    `--cpu-prof-dir=${stack.directory}`,
    '--cpu-prof-name=samples.cpuprofile',
  ];

  async function profileVariant(variant: 'ours' | 'floor'): Promise<DurationByCategory> {
    await using instance = new FunctionProcess(targets[variant], flags);
    if (warmUp > 0) await instance.run(events, warmUp);
    const startMicroseconds = Number(process.hrtime.bigint() / 1000n);
    await instance.run(events, repeat);
    await instance.end();
    return sumSamplesByCategory(JSON.parse(readFileSync(file, 'utf8')), startMicroseconds, sourceMap);
  }
  const runs: Profiles[string][] = [];
  while (runs.length < processCount)
    runs.push({ ours: await profileVariant('ours'), floor: await profileVariant('floor') });
  const computeMedians = (variant: 'ours' | 'floor'): DurationByCategory =>
    Object.fromEntries(
      CATEGORY_NAMES.map((category) => [
        category,
        computeMedian(runs.map((run) => run[variant][category] ?? 0)) / repeat / events.length,
      ]),
    );
  return { ours: computeMedians('ours'), floor: computeMedians('floor') };
}

/** Runs the requests of `compare.ts` under V8's sampling profiler. */
export async function measureProfiles(): Promise<Profiles> {
  logProgress('Profiling');
  await using stack = await startStackWithoutTriggers();
  const { token } = await createUser(stack, buildSampleTodos(100));
  const authorizerEvent = await captureEvent(stack, 'authorizer', await stack.createToken('alice'), 'GET', '/todos');
  const listEvent = await captureEvent(stack, 'api', token, 'GET', '/todos');
  const saveEvent = await captureEvent(stack, 'api', token, 'POST', '/todos', {
    ...buildSampleTodo(0),
    description: 'Changed',
  });
  const cold = { processCount: 21, warmUp: 0, repeat: 1 };
  const warm = { processCount: 3, warmUp: 60, repeat: 180 };
  return {
    'API, cold': await profileWorkload(stack, { name: 'api', events: [listEvent], ...cold }),
    'authorizer, cold': await profileWorkload(stack, { name: 'authorizer', events: [authorizerEvent], ...cold }),
    'API, warm': await profileWorkload(stack, {
      name: 'api',
      events: [saveEvent, listEvent, listEvent, listEvent, listEvent],
      ...warm,
    }),
  };
}

export function formatProfileReport(profiles: Profiles): string {
  const formatRow = (name: string, selectDuration: (durations: DurationByCategory) => number): string[] => [
    name,
    ...Object.entries(profiles).map(([workloadName, { ours, floor }]) => {
      const digits = workloadName.endsWith('warm') ? 2 : 1;
      return `${formatNumber(selectDuration(ours), digits)} (${formatNumber(selectDuration(floor), digits)})`;
    }),
  ];
  return formatTable(
    ['ms of ours (and of the floor)', ...Object.keys(profiles)],
    [
      ...CATEGORY_NAMES.map((category) => formatRow(category, (durations) => durations[category] ?? 0)),
      formatRow('in all', (durations) => computeSum(Object.values(durations))),
    ],
  );
}
