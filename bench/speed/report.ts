import { formatNumber, formatTable } from '../support/metrics.ts';
import { formatCommandsTable } from './commands.ts';
import { formatLiveSyncTable } from './live.ts';
import { computeBaselineRatio, type SpeedMetrics } from './measure.ts';
import { formatParsersTable } from './parsers.ts';
import { formatRepeatTable } from './repeat.ts';
import type { TableUsage } from './scaling.ts';
import type { RequestMetrics } from './sharing.ts';
import { formatTreesTable } from './trees.ts';
import type { ByVariant } from './variants.ts';

function formatComparisonTable(speed: SpeedMetrics): string {
  const formatRow = (label: string, ms: ByVariant<number>, digits: number): string[] => [
    label,
    ...[ms.ours, ms.usual, ms.floor].map((value) => `${formatNumber(value, digits)} ms`),
    formatNumber(computeBaselineRatio(ms), 2),
  ];
  return formatTable(
    ['median', 'ours', 'usual', 'floor', 'ours / usual'],
    [
      formatRow('`apiCold`: load, and a first list of 100', speed.apiColdMs, 0),
      formatRow('`authorizerCold`: load, key fetch and a first token', speed.authorizerColdMs, 0),
      formatRow('`apiWarmCpu`: CPU for a request', speed.apiWarm.cpuMs, 2),
      formatRow('the same, with a meter write for every request', speed.apiWarmUnleased.cpuMs, 2),
    ],
  );
}

function formatLimitsTable({ apiWarm, largestAnswerMb, listMs, searchMs, footprint }: SpeedMetrics): string {
  const formatTableUsage = ({ calls, readUnits, writeUnits }: TableUsage): string =>
    `${calls} calls, ${readUnits} read and ${writeUnits} write units`;
  return formatTable(
    ['measure', 'result'],
    [
      ...Object.values(apiWarm.peakMb).map(({ requests, ours, usual, floor }) => [
        `peak memory of \`api\` at 100 todos, after ${formatNumber(requests)} requests`,
        `${formatNumber(ours)} MB: ${formatNumber(ours / floor, 2)} of the floor's ${formatNumber(floor)} (usual ${formatNumber(usual)})`,
      ]),
      ['peak memory of `api` at the largest answer', `${formatNumber(largestAnswerMb)} MB`],
      ['a list of 1,000, and of 10,000', `${formatNumber(listMs.of1000)} ms, and ${formatNumber(listMs.of10000)} ms`],
      [
        'a search of 1,000, and of 10,000',
        `${formatNumber(searchMs.of1000)} ms, and ${formatNumber(searchMs.of10000)} ms`,
      ],
      ["six requests, beside 1,000 of other users' todos", formatTableUsage(footprint.beside1000)],
      ['the same, beside 10,000 more', formatTableUsage(footprint.beside10000)],
    ],
  );
}

function formatSharingTable({ sync, members }: SpeedMetrics): string {
  const formatRow = (request: string, { ms, calls, readUnits, writeUnits }: RequestMetrics): string[] => [
    request,
    `${formatNumber(ms)} ms`,
    ...[calls, readUnits, writeUnits].map(String),
  ];
  return formatTable(
    ['request', 'answered in', 'calls to AWS', 'read units', 'write units'],
    [
      ...sync.map((metrics) =>
        formatRow(`sync with nothing new, at ${formatNumber(metrics.todos)} todos`, metrics.nothingNew),
      ),
      ...sync.map((metrics) =>
        formatRow(`sync with ten changes, at ${formatNumber(metrics.todos)} todos`, metrics.tenChanges),
      ),
      ...members.map((metrics) => formatRow(`list 100 todos that ${metrics.members} members share`, metrics.list)),
      ...members.map((metrics) => formatRow(`change a todo that ${metrics.members} members share`, metrics.change)),
    ],
  );
}

function formatImportTable({ imports, functions }: SpeedMetrics): string {
  const formatFunctionLimits = (name: string): string =>
    `${functions[name]?.timeout} s, ${functions[name]?.memorySize} MB`;
  return formatTable(
    [
      'CSV file',
      `request (limits: ${formatFunctionLimits('imports')})`,
      `job (limits: ${formatFunctionLimits('worker')})`,
      "job's CPU",
      "job's invocations",
    ],
    imports.map(({ rows, bytes, request, job }) => [
      `${formatNumber(rows)} rows, ${formatNumber(bytes / 2 ** 20, 1)} MiB`,
      ...[request, job].map(({ ms, peakMb }) => `${formatNumber(ms / 1000, 1)} s, ${formatNumber(peakMb)} MB`),
      `${formatNumber(job.cpuMs / 1000, 1)} s`,
      String(job.invocations),
    ]),
  );
}

/** Formats the tables of docs/performance.md. */
export function formatSpeedReport(speed: SpeedMetrics): string {
  const functions = formatTable(
    ['function', 'bundle', 'memory size'],
    Object.entries(speed.functions).map(([name, { bundleBytes, memorySize }]) => [
      `\`${name}\``,
      `${formatNumber(bundleBytes / 1000)} KB`,
      `${memorySize} MB`,
    ]),
  );
  return [
    `Measured on: ${speed.machine}.`,
    formatComparisonTable(speed),
    formatRepeatTable(speed.coldRepeat),
    formatLimitsTable(speed),
    formatSharingTable(speed),
    formatLiveSyncTable(speed.live),
    formatCommandsTable(speed.commands),
    formatTreesTable(speed.trees),
    formatParsersTable(speed.words),
    formatImportTable(speed),
    functions,
  ].join('\n\n');
}
