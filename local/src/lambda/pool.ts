import type { Spec } from '../program/deployment.ts';
import { Instance, type InvocationOutcome } from './instance.ts';
import { TaskDirectory } from './task.ts';

/** Lambda would scale further, but on one machine it is faster to queue the remaining invocations. */
export const MAX_INSTANCES = 8;
const IDLE_TIMEOUT_MS = 5 * 60_000;

export interface PoolDirectories {
  /** The directory in which archives are unpacked. */
  tasks: string;
  /** The directories from which the AWS SDK is resolved. */
  sdkFrom: string[];
}

/** The instances of one version of a function. */
export class Pool {
  readonly spec: Spec<'lambda/function'>;
  limit = MAX_INSTANCES;
  readonly #env: Record<string, string>;
  readonly #busy = new Set<Instance>();
  #idle: { instance: Instance; since: number }[] = [];
  readonly #waiters: (() => void)[] = [];
  readonly #directories: PoolDirectories;
  #task: TaskDirectory | undefined;
  #retired = false;

  constructor(spec: Spec<'lambda/function'>, env: Record<string, string>, directories: PoolDirectories) {
    this.#directories = directories;
    this.spec = spec;
    this.#env = env;
  }

  get isBusy(): boolean {
    return this.#busy.size > 0;
  }

  async invoke(event: string): Promise<{ outcome: InvocationOutcome; logs: string[]; cold: boolean; ms: number }> {
    while (this.#busy.size >= this.limit) await new Promise<void>((resolve) => this.#waiters.push(resolve));
    this.#idle = this.#idle.filter(({ instance }) => instance.alive);
    const warmInstance = this.#idle.pop()?.instance;
    this.#task ??= new TaskDirectory(this.spec, this.#directories.tasks);
    const task = this.#task;
    const instance = warmInstance ?? new Instance(this.spec, this.#env, task.root, this.#directories.sdkFrom);
    this.#busy.add(instance);
    const startedAt = performance.now();
    const { outcome, logs: rawLogs } = await instance.invoke(event);
    const ms = performance.now() - startedAt;
    const logs = rawLogs.map((line) => task.applySourceMaps(line));
    if (outcome.error !== undefined && typeof outcome.stack === 'string')
      outcome.stack = task.applySourceMaps(outcome.stack);
    this.#busy.delete(instance);
    this.#idle.push({ instance, since: Date.now() });
    this.#waiters.shift()?.();
    this.#reapIdleInstances(this.#retired ? Number.POSITIVE_INFINITY : Date.now() - IDLE_TIMEOUT_MS);
    return { outcome, logs, cold: !warmInstance, ms };
  }

  /** Terminates each instance as soon as it is idle. */
  retire(): void {
    this.#retired = true;
    this.#reapIdleInstances(Number.POSITIVE_INFINITY);
  }

  /** Terminates every instance immediately, including the busy ones. */
  async kill(): Promise<void> {
    const instances = [...this.#busy, ...this.#idle.map(({ instance }) => instance)];
    await Promise.all(instances.map((instance) => instance.kill('The instance was killed')));
  }

  #reapIdleInstances(idleBefore: number): void {
    for (const { instance, since } of this.#idle) if (since < idleBefore) instance.kill('The instance was idle');
    if (!this.#retired || this.#busy.size > 0) return;
    this.#task?.[Symbol.dispose]();
    this.#task = undefined;
  }
}
