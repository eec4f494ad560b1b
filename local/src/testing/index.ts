// What `todo-stack/testing` exports, for the tests of other programs.

import '../../../bin/check-node-version.js';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { issueAccessToken } from '../cognito/tokens.ts';
import { Activity } from '../lib/activity.ts';
import { findProjectRoot } from '../program/project.ts';
import { DEFAULT_STACK } from '../program/stack-file.ts';
import { startRuntime } from '../runtime.ts';
import { logToTerminal } from '../terminal-log.ts';
import { waitUntilSettled } from './settled.ts';

export interface StackOptions {
  /** The directory of the program's `Pulumi.yaml`. Defaults to the working directory, as for `todo-stack dev`. */
  root?: string;
  /** The stack whose `Pulumi.<stack>.yaml` is read. Defaults to `dev`. */
  stack?: string;
  /** Overrides keys of the stack's file. A key without a namespace is under `todo-stack:`. */
  config?: Record<string, unknown>;
  /** Resources to leave out, by name or type. */
  skip?: string[];
  /** Suppresses all output. By default the output is that of `dev`, without the line for each request. */
  quiet?: boolean;
}

export interface TokenOptions {
  admin?: boolean;
  /** In seconds. A negative number gives a token that has expired. */
  expiresIn?: number;
}

/** Calls a path of the API, and sends `body` as JSON. */
export type Caller = (method: string, path: string, body?: unknown) => Promise<Response>;

export interface TestStack extends AsyncDisposable {
  apiUrl: string;
  /** What the program exports, and the outputs of its `TodoApi`. */
  outputs: Record<string, unknown>;
  /** Issues an access token. Each distinct `name` is a separate user. */
  token(name: string, options?: TokenOptions): Promise<string>;
  as(name: string, options?: TokenOptions): Caller;
  /**
   * Resolves once the queues' handlers have processed all changes so far. Rejects if a handler fails, or after a
   * minute.
   */
  settled(): Promise<void>;
  /** Stops the stack and deletes its data. */
  stop(): Promise<void>;
}

/** Runs a program's stack in this process, on free ports and with no data. */
export async function startStack(options: StackOptions = {}): Promise<TestStack> {
  const { root, stack = DEFAULT_STACK, config = {}, skip, quiet = false } = options;
  const activity = new Activity();
  if (!quiet) logToTerminal(activity);
  activity.removeAllListeners('request');
  const dataDirectory = await mkdtemp(join(tmpdir(), 'todo-stack-'));
  const removeDataDirectory = (): Promise<void> => rm(dataDirectory, { recursive: true, force: true });
  const program = { root: root ? resolve(root) : findProjectRoot(), stack, config, skip };
  const runtime = await startRuntime({
    ...program,
    data: dataDirectory,
    activity,
    port: 0,
    clientPort: undefined,
  }).catch(async (error: unknown) => {
    await removeDataDirectory();
    throw error;
  });

  const { outputs, identity } = runtime;
  const issueToken: TestStack['token'] = async (name, { admin = false, expiresIn } = {}) => {
    await runtime.cloud.poolUsers.recordSignIn({ name, admin });
    return issueAccessToken(identity, { name, admin }, expiresIn);
  };
  async function stopStack(): Promise<void> {
    activity.removeAllListeners();
    await runtime[Symbol.asyncDispose]();
    await removeDataDirectory();
  }
  return {
    apiUrl: outputs.apiUrl,
    outputs,
    token: issueToken,
    as: (name, tokenOptions) => async (method, path, body) =>
      fetch(outputs.apiUrl + path, {
        method,
        headers: {
          authorization: `Bearer ${await issueToken(name, tokenOptions)}`,
          'content-type': 'application/json',
        },
        body: JSON.stringify(body),
      }),
    settled: () => waitUntilSettled(runtime),
    stop: stopStack,
    [Symbol.asyncDispose]: stopStack,
  };
}
