import { randomUUID } from 'node:crypto';
import { Worker } from 'node:worker_threads';
import type { Spec } from '../program/deployment.ts';
import { bootstrapInstance, type InstanceMessage, type InstanceSetup, type Invocation } from './bootstrap.ts';

export const MAX_PAYLOAD_BYTES = 6 * 1024 * 1024;

export type InvocationOutcome = { result: string; error?: undefined } | { error: string; stack?: string };

/**
 * One execution environment: a worker thread with its own module cache and only the variables in `env`. It handles one
 * event at a time.
 */
export class Instance {
  alive = true;
  readonly #worker: Worker;
  readonly #thaw = new Int32Array(new SharedArrayBuffer(4));
  readonly #timeoutSeconds: number;
  #logs: string[] = [];
  #resolveInvocation: (outcome: InvocationOutcome) => void = () => {};

  /** `root` is the directory of the unpacked archive. The AWS SDK is resolved from the `sdkFrom` directories. */
  constructor(spec: Spec<'lambda/function'>, env: Record<string, string>, root: string, sdkFrom: string[] = []) {
    const workerData: InstanceSetup = {
      root,
      handler: spec.handler,
      takesCallback: spec.runtime < 'nodejs24.x',
      sdkFrom,
      thaw: this.#thaw,
      context: { functionName: spec.name, invokedFunctionArn: spec.arn, memoryLimitInMB: String(spec.memorySize) },
    };
    this.#timeoutSeconds = spec.timeout;
    this.#worker = new Worker(`(${bootstrapInstance})()`, {
      eval: true,
      execArgv: ['--disable-warning=ExperimentalWarning'],
      env: { ...env, LAMBDA_TASK_ROOT: root },
      workerData,
      resourceLimits: { maxOldGenerationSizeMb: spec.memorySize, maxYoungGenerationSizeMb: 16 },
    })
      .on('message', (message: InstanceMessage) =>
        'log' in message ? this.#logs.push(message.log.trimEnd()) : this.#resolveInvocation(message),
      )
      .on('error', (error) => this.kill(String(error), Object(error).stack))
      .on('exit', (code) => this.kill(`The runtime exited with status ${code}`));
  }

  async invoke(event: string): Promise<{ outcome: InvocationOutcome; logs: string[] }> {
    const logs: string[] = [];
    const { promise, resolve } = Promise.withResolvers<InvocationOutcome>();
    this.#logs = logs;
    this.#resolveInvocation = resolve;
    const timer = setTimeout(
      () => this.kill(`Task timed out after ${this.#timeoutSeconds} seconds`),
      this.#timeoutSeconds * 1000,
    );
    const invocation: Invocation = {
      event,
      awsRequestId: randomUUID(),
      deadline: Date.now() + this.#timeoutSeconds * 1000,
    };
    this.#worker.postMessage(invocation);
    Atomics.store(this.#thaw, 0, 1);
    Atomics.notify(this.#thaw, 0);
    const outcome = await promise;
    clearTimeout(timer);
    const isTooLarge = outcome.error === undefined && Buffer.byteLength(outcome.result) > MAX_PAYLOAD_BYTES;
    return { outcome: isTooLarge ? { error: 'The response is larger than 6 MB' } : outcome, logs };
  }

  /** Terminates the instance. An invocation in progress fails with `reason`. */
  async kill(reason: string, stack?: string): Promise<void> {
    this.alive = false;
    this.#resolveInvocation({ error: reason, stack });
    await this.#worker.terminate();
  }
}
