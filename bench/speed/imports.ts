import { deepStrictEqual } from 'node:assert';
import { IMPORT_LIMITS, ImportJob } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { getImportKey } from '../../handlers/src/platform/items/imports.ts';
import { partitions } from '../../handlers/src/platform/table/keys.ts';
import type { BenchStack } from '../support/stack.ts';
import { buildSampleTodos, createUser } from '../support/users.ts';
import { captureEvent, parseResponseBody } from './events.ts';
import { FunctionProcess, runInNewProcess } from './function-process.ts';
import { extractDeployedFunction } from './variants.ts';

/** A job continues in a new invocation before its timeout. A job that needs this many invocations is stuck. */
const MAX_INVOCATIONS = 10;

export interface ImportMetrics {
  rows: number;
  bytes: number;
  /** The request, in a new process: parsing the file and storing its rows. */
  request: { ms: number; peakMb: number };
  /** The worker's job, which writes the rows as todos. */
  job: { ms: number; cpuMs: number; peakMb: number; invocations: number };
}

/** Builds a CSV file of `rowCount` todos. If `bytes` is given, the notes are padded until the file has that size. */
function buildCsv(rowCount: number, bytes = 0): string {
  const lines = buildSampleTodos(rowCount).map(({ description, priority, dueDate = '', category = '' }) =>
    [description, priority, dueDate, category, ''].join(','),
  );
  const header = 'title,priority,due date,category,notes';
  const paddingBytes = Math.max(0, bytes - [header, ...lines].join('\n').length);
  const buildNotes = (rowIndex: number): string =>
    ''.padEnd(Math.floor((paddingBytes + rowIndex) / rowCount), 'notes ');
  return [header, ...lines.map((line, rowIndex) => line + buildNotes(rowIndex))].join('\n');
}

export async function measureImports(stack: BenchStack): Promise<ImportMetrics[]> {
  // The runtime journals each write for the stream, which would take longer than the job itself.
  stack.hooks.onCall = (call, proceed) =>
    call.service === 'dynamodb' ? stack.cloud.engine.forward(call.operation, call.body) : proceed(call);
  const metrics = [
    await measureImport(stack, 2000),
    await measureImport(stack, IMPORT_LIMITS.rows),
    await measureImport(stack, IMPORT_LIMITS.rows, IMPORT_LIMITS.bytes),
  ];
  stack.hooks.onCall = undefined;
  return metrics;
}

async function measureImport(stack: BenchStack, rows: number, bytes?: number): Promise<ImportMetrics> {
  const user = await createUser(stack, []);
  const body = buildCsv(rows, bytes);
  const uploadEvent = { ...(await captureEvent(stack, 'imports', user.token, 'POST', '/imports', {})), body };
  const { ms, peakMb, responses } = await runInNewProcess(extractDeployedFunction(stack, 'imports', stack.cloud.url), [
    uploadEvent,
  ]);
  let state = v.parse(ImportJob, parseResponseBody(responses[0], 202));

  await using worker = new FunctionProcess(extractDeployedFunction(stack, 'worker', stack.cloud.url));
  const jobEvent = {
    Records: [{ messageId: 'job', body: JSON.stringify(getImportKey(partitions.personal(user.id), state.id)) }],
  };
  const job = { ms: 0, cpuMs: 0, peakMb: 0, invocations: 0 };
  while (state.status !== 'done' && job.invocations++ < MAX_INVOCATIONS) {
    const measurement = await worker.run([jobEvent]);
    Object.assign(job, {
      ms: job.ms + measurement.ms,
      cpuMs: job.cpuMs + measurement.cpuMs,
      peakMb: measurement.peakMb,
    });
    state = v.parse(ImportJob, JSON.parse(await stack.send(user.token, 'GET', `/imports/${state.id}`)));
  }
  deepStrictEqual([state.status, state.imported], ['done', rows]);
  return { rows, bytes: body.length, request: { ms, peakMb }, job };
}
