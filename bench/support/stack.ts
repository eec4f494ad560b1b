import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { FunctionName } from '@todo-stack/shared-types';
import type { CloudOptions } from '../../local/src/cloud/cloud.ts';
import { issueAccessToken } from '../../local/src/cognito/tokens.ts';
import { Activity } from '../../local/src/lib/activity.ts';
import type { Spec } from '../../local/src/program/deployment.ts';
import type { Resource } from '../../local/src/program/monitor.ts';
import { recordProgram } from '../../local/src/program/record.ts';
import type { Config } from '../../local/src/program/stack-file.ts';
import { type Runtime, startRuntime } from '../../local/src/runtime.ts';
import { waitUntilDrained } from '../../test/support/idle.ts';

/** The local runtime on free ports and a temporary directory. */
export interface BenchStack extends Pick<Runtime, 'cloud' | 'outputs'>, AsyncDisposable {
  directory: string;
  activity: Activity;
  /** Set these to intercept each AWS call, or each invocation. */
  hooks: Pick<CloudOptions, 'onCall' | 'onInvoke'>;
  getFunctionSpec(name: FunctionName): Spec<'lambda/function'>;
  /** Resolves once every write has been processed by the stream and the queues. */
  waitUntilIdle(): Promise<void>;
  createToken(user: string): Promise<string>;
  /** Sends a request through the gateway. Throws unless it succeeds. */
  send(token: string, method: string, path: string, body?: object): Promise<string>;
}

/** `shouldRun` selects the resources of the Pulumi program that the runtime starts. */
export async function startBenchStack(
  config: Config,
  shouldRun: (resource: Resource) => boolean,
  clientPort?: number,
): Promise<BenchStack> {
  await using cleanup = new AsyncDisposableStack();
  const directory = cleanup.adopt(await mkdtemp(join(tmpdir(), 'todo-stack-bench-')), (path) =>
    rm(path, { recursive: true }),
  );
  const activity = new Activity();
  const hooks: BenchStack['hooks'] = {};
  let resources: Resource[] = [];
  const { cloud, outputs, identity } = cleanup.use(
    await startRuntime({
      data: join(directory, 'data'),
      stack: 'dev',
      config,
      port: 0,
      clientPort,
      activity,
      onCall: (call, proceed) => hooks.onCall?.(call, proceed) ?? proceed(call),
      onInvoke: (name, event, proceed) => hooks.onInvoke?.(name, event, proceed) ?? proceed(event),
      async record(options) {
        const recording = await recordProgram(options);
        resources = recording.resources.filter(shouldRun);
        return { ...recording, resources };
      },
    }),
  );
  const disposables = cleanup.move();

  return {
    cloud,
    outputs,
    directory,
    activity,
    hooks,
    getFunctionSpec(name) {
      const pool = cloud.lambda.pools.find(({ spec }) => spec.logicalName === `todo-${name}`);
      if (!pool) throw new Error(`The program has no ${name} function`);
      return pool.spec;
    },
    waitUntilIdle: () => waitUntilDrained(cloud, resources),
    createToken: (name) => issueAccessToken(identity, { name, admin: false }),
    async send(token, method, path, body) {
      const response = await fetch(outputs.apiUrl + path, {
        method,
        headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
        body: body && JSON.stringify(body),
      });
      const text = await response.text();
      if (!response.ok) throw new Error(`${method} ${path} returned ${response.status}: ${text}`);
      return text;
    },
    [Symbol.asyncDispose]: () => disposables.disposeAsync(),
  };
}
