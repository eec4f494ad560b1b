import type { Agent } from 'node:http';
import { getSharedAgent } from './connections.ts';
import { type RetryPolicy, withRetries } from './retry.ts';
import { type AwsSettings, readAwsSettings } from './settings.ts';

export interface SdkConfig extends AwsSettings {
  maxAttempts: 1;
  requestHandler: { httpAgent: Agent; httpsAgent: Agent };
}

export interface SendOptions {
  abortSignal: AbortSignal;
}

/** Builds an SDK client's configuration. By default the SDK would retry any call whose response was lost. */
export function buildSdkConfig(): SdkConfig {
  const requestHandler = { httpAgent: getSharedAgent('http:'), httpsAgent: getSharedAgent('https:') };
  return { ...readAwsSettings(), maxAttempts: 1, requestHandler };
}

/** By default the SDK has no timeout. */
export function buildTimeoutOptions(timeoutMs: number): SendOptions {
  return { abortSignal: AbortSignal.timeout(timeoutMs) };
}

/** Calls an SDK client with the timeout and retries of `policy`. */
export function callSdk<Output>(policy: RetryPolicy, send: (options: SendOptions) => Promise<Output>): Promise<Output> {
  return withRetries(policy, (timeoutMs) => send(buildTimeoutOptions(timeoutMs)));
}

/** Resolves to undefined if `call` rejects with an error whose name is in `errorNames`. */
export function ignoreErrors<Output>(errorNames: string[], call: Promise<Output>): Promise<Output | undefined> {
  return call.catch((error: unknown) =>
    error instanceof Error && errorNames.includes(error.name) ? undefined : Promise.reject(error),
  );
}
