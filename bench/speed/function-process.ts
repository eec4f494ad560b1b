import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { type Measurement, type ProbeJob, probe } from './probe.ts';

const JOB_TIMEOUT_MS = 120_000;

/** A bundle on disk, and the settings that Lambda would run it with. */
export interface BenchTarget {
  file: string;
  env: Record<string, string>;
  memorySize: number;
  timeout: number;
}

/** Runs a function in a child process, so that its time and memory are measured in isolation. */
export class FunctionProcess implements AsyncDisposable {
  readonly #child: ChildProcess;
  readonly #ipcFile: string;
  readonly #exited: Promise<unknown>;

  constructor({ file, env, memorySize, timeout }: BenchTarget, flags: string[] = []) {
    const script = `${file}.probe.cjs`;
    this.#ipcFile = `${file}.${randomUUID()}.json`;
    writeFileSync(script, `(${probe})(require)`);
    // Lambda's Node runtime divides a function's memory in this way.
    const youngGenerationMb = Math.floor(memorySize / 10);
    const heapFlags = [
      `--max-semi-space-size=${Math.floor(youngGenerationMb / 2)}`,
      `--max-old-space-size=${memorySize - youngGenerationMb}`,
    ];
    this.#child = spawn(
      process.execPath,
      [...heapFlags, ...flags, script, file, this.#ipcFile, String(timeout * 1000)],
      {
        env,
        stdio: ['pipe', 'pipe', 'inherit', 'pipe'],
      },
    );
    this.#child.stdout?.resume();
    this.#exited = once(this.#child, 'exit');
  }

  async run(events: readonly object[], repeat = 1): Promise<Measurement> {
    const job: ProbeJob = { events: events.map((event) => JSON.stringify(event)), repeat };
    writeFileSync(this.#ipcFile, JSON.stringify(job));
    this.#child.stdin?.write('.');
    const done = once(this.#child.stdio[3] ?? this.#child, 'data', { signal: AbortSignal.timeout(JOB_TIMEOUT_MS) });
    if (await Promise.race([done.then(() => false), this.#exited.then(() => true)]))
      throw new Error('A measured function crashed');
    return JSON.parse(readFileSync(this.#ipcFile, 'utf8'));
  }

  /** Lets the process exit normally, which V8 requires to write a CPU profile. */
  async end(): Promise<void> {
    this.#child.stdin?.end();
    await this.#exited;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#child.kill('SIGKILL');
    await this.#exited;
  }
}

/** Handles events in a new process. */
export async function runInNewProcess(
  target: BenchTarget,
  events: readonly object[],
  repeat = 1,
): Promise<Measurement> {
  await using instance = new FunctionProcess(target);
  return await instance.run(events, repeat);
}
