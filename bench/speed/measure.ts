import { availableParallelism, cpus } from 'node:os';
import { FUNCTION_NAMES } from '@todo-stack/shared-types';
import { decodeFileContent } from '../../local/src/program/archive.ts';
import { logProgress } from '../support/metrics.ts';
import { type BenchStack, startBenchStack } from '../support/stack.ts';
import { type CommandMetrics, measureCommands } from './commands.ts';
import { measureApiColdStart, measureAuthorizerColdStart, measureWarmApi, type WarmMetrics } from './compare.ts';
import { type ImportMetrics, measureImports } from './imports.ts';
import { type LiveSyncMetrics, measureLiveSync } from './live.ts';
import { measureParsers, type ParserMetrics } from './parsers.ts';
import { measureColdRepeat, type RepeatMetrics } from './repeat.ts';
import { measureLargestResponseMemory, measureScaling, type ScalingMetrics } from './scaling.ts';
import { measureSharedList, measureSync, type SharedListMetrics, type SyncMetrics } from './sharing.ts';
import { measureTrees, type TreeMetrics } from './trees.ts';
import { type ByVariant, buildVariants } from './variants.ts';

/**
 * Limits that the benchmark never reaches. A burst of 3 is too small to cache rate-limit tokens, so on the `unreserved`
 * plan every request writes the usage meter.
 */
const CONFIG = {
  throttle: { rate: 10_000, burst: 10_000 },
  plans: {
    standard: { rate: 10_000, burst: 10_000, quota: 1_000_000, period: 'day' },
    unreserved: { rate: 10_000, burst: 3, quota: 1_000_000, period: 'day' },
  },
};

export interface SpeedMetrics extends ScalingMetrics {
  /** The `ours` variant's result divided by the `usual` variant's. */
  ratios: { apiCold: number; authorizerCold: number; apiWarmCpu: number; apiWarmCpuUnleased: number };
  machine: string;
  apiColdMs: ByVariant<number>;
  authorizerColdMs: ByVariant<number>;
  coldRepeat: RepeatMetrics;
  apiWarm: WarmMetrics;
  /** With no cached rate-limit tokens, and so a meter write for every request. */
  apiWarmUnleased: WarmMetrics;
  largestAnswerMb: number;
  imports: ImportMetrics[];
  sync: SyncMetrics[];
  members: SharedListMetrics[];
  live: LiveSyncMetrics;
  words: ParserMetrics;
  commands: CommandMetrics;
  trees: TreeMetrics[];
  functions: Record<string, { bundleBytes: number; memorySize: number; timeout: number }>;
}

export function computeBaselineRatio({ ours, usual }: ByVariant<number>): number {
  return ours / usual;
}

/** Starts a stack with no event source mappings or schedules, whose work would compete with the measured code. */
export function startStackWithoutTriggers(): Promise<BenchStack> {
  return startBenchStack(CONFIG, ({ kind }) => !/eventSourceMapping|eventTarget/.test(kind));
}

async function measureSharing(): Promise<Pick<SpeedMetrics, 'sync' | 'members' | 'live'>> {
  logProgress('Sync and shared lists');
  // Schedules are off, or the sweeper's calls would be attributed to whichever request was being measured.
  await using stack = await startBenchStack(
    { ...CONFIG, authorizerCacheSeconds: 3600 },
    ({ kind }) => kind !== 'cloudwatch/eventTarget',
  );
  return {
    sync: [await measureSync(stack, 1000), await measureSync(stack, 10_000)],
    members: [await measureSharedList(stack, 2), await measureSharedList(stack, 50)],
    live: await measureLiveSync(stack),
  };
}

export async function measureSpeed(): Promise<SpeedMetrics> {
  logProgress('Quick add and search');
  const words = measureParsers();
  const sharing = await measureSharing();
  logProgress('Starting the stack');
  await using stack = await startStackWithoutTriggers();
  const api = await buildVariants(stack, 'api');

  logProgress('Long lists');
  const scaling = await measureScaling(stack, api.ours);
  const largestResponseMb = await measureLargestResponseMemory(stack, api.ours);
  logProgress('Cold starts');
  const apiColdMs = await measureApiColdStart(stack, api);
  const authorizerColdMs = await measureAuthorizerColdStart(stack, await buildVariants(stack, 'authorizer'));
  const coldRepeat = await measureColdRepeat(stack);
  logProgress('Warm requests');
  const warm = await measureWarmApi(stack, api, 'standard');
  const apiWarmUnleased = await measureWarmApi(stack, api, 'unreserved');
  logProgress('Commands');
  const commands = await measureCommands(stack);
  const trees = await measureTrees(stack);
  logProgress('Imports');
  const importMetrics = await measureImports(stack);

  return {
    ratios: {
      apiCold: computeBaselineRatio(apiColdMs),
      authorizerCold: computeBaselineRatio(authorizerColdMs),
      apiWarmCpu: computeBaselineRatio(warm.cpuMs),
      apiWarmCpuUnleased: computeBaselineRatio(apiWarmUnleased.cpuMs),
    },
    machine: `${cpus()[0]?.model}, ${availableParallelism()} cores, ${process.platform} ${process.arch}, Node ${process.versions.node}`,
    apiColdMs,
    authorizerColdMs,
    coldRepeat,
    apiWarm: warm,
    apiWarmUnleased,
    largestAnswerMb: largestResponseMb,
    ...scaling,
    imports: importMetrics,
    ...sharing,
    words,
    commands,
    trees,
    functions: Object.fromEntries(
      FUNCTION_NAMES.map((name) => {
        const { code, memorySize, timeout } = stack.getFunctionSpec(name);
        return [name, { bundleBytes: decodeFileContent(code['index.js'] ?? '').length, memorySize, timeout }];
      }),
    ),
  };
}
