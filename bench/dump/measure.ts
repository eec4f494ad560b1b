import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { formatNumber, formatTable, logProgress } from '../support/metrics.ts';
import { type BenchStack, startBenchStack } from '../support/stack.ts';
import { buildSampleTodos, createUser } from '../support/users.ts';

const TODO_COUNTS = [10_000, 100_000];
const TODOS_PER_USER = 5000;
const PRINT_PEAK_MEMORY = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';

interface CommandMetrics {
  seconds: number;
  peakMb: number;
}

export interface DumpMetrics {
  todoCount: number;
  fileMb: number;
  dump: CommandMetrics;
  load: CommandMetrics;
}

/** Dumps one local stack and loads another, through the command line. */
export async function measureDump(): Promise<DumpMetrics[]> {
  const results: DumpMetrics[] = [];
  for (const todoCount of TODO_COUNTS) {
    logProgress(`Dumping and loading ${formatNumber(todoCount)} todos`);
    await using source = await startBenchStack({}, () => true);
    await using target = await startBenchStack({}, () => true);
    for (let count = 0; count < todoCount; count += TODOS_PER_USER)
      await createUser(source, buildSampleTodos(TODOS_PER_USER));
    const file = join(source.directory, 'dump.zip');
    const [dump, load] = [await measureCommand(source, 'dump', file), await measureCommand(target, 'load', file)];
    results.push({ todoCount, fileMb: statSync(file).size / 1e6, dump, load });
  }
  return results;
}

async function measureCommand({ directory }: BenchStack, command: string, file: string): Promise<CommandMetrics> {
  const args = ['--import', PRINT_PEAK_MEMORY, 'bin/todo-stack.js', command, file, '--data', join(directory, 'data')];
  const startedAt = performance.now();
  const { stdout } = await promisify(execFile)(process.execPath, args);
  return { seconds: (performance.now() - startedAt) / 1000, peakMb: Number(stdout.trim().split('\n').at(-1)) / 1024 };
}

export function formatDumpReport(results: readonly DumpMetrics[]): string {
  const formatCommand = ({ seconds, peakMb }: CommandMetrics): string =>
    `${formatNumber(seconds, 1)} s, ${formatNumber(peakMb)} MB`;
  return formatTable(
    ['todos', 'file', '`dump`', '`load`'],
    results.map(({ todoCount, fileMb, dump, load }) => [
      formatNumber(todoCount),
      `${formatNumber(fileMb, 1)} MB`,
      formatCommand(dump),
      formatCommand(load),
    ]),
  );
}
