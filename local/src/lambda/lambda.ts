import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Iam } from '../iam/iam.ts';
import type { Activity } from '../lib/activity.ts';
import { AwsError } from '../lib/aws-error.ts';
import { UserError } from '../lib/errors.ts';
import type { HttpResponse } from '../lib/http.ts';
import type { Deployment, Spec } from '../program/deployment.ts';
import { ACCOUNT } from '../program/provider.ts';
import { type AwsCall, buildAwsJsonResponse, createUnsupportedError } from '../protocol/call.ts';
import { type InvocationOutcome, MAX_PAYLOAD_BYTES } from './instance.ts';
import { Pool, type PoolDirectories } from './pool.ts';

/** The local duration of one minute of a schedule or of a retry delay. */
export const SIMULATED_MINUTE_MS = 5000;

/** Intercepts each event before its function handles it. Tests use it to duplicate, reorder and fail batches. */
export type InvokeInterceptor = (
  name: string,
  event: string,
  proceed: (event: string) => Promise<InvocationOutcome>,
) => Promise<InvocationOutcome>;

export class Lambda implements AsyncDisposable {
  pools: Pool[] = [];
  readonly #iam: Iam;
  readonly #activity: Activity;
  readonly #endpoint: string;
  readonly #intercept: InvokeInterceptor | undefined;
  readonly #directories: PoolDirectories;
  #region = '';
  #stopped = false;

  constructor(
    iam: Iam,
    activity: Activity,
    endpoint: string,
    directories: PoolDirectories,
    intercept?: InvokeInterceptor,
  ) {
    this.#directories = directories;
    this.#iam = iam;
    this.#activity = activity;
    this.#endpoint = endpoint;
    this.#intercept = intercept;
  }

  /** A function whose code and settings are unchanged keeps its warm instances. */
  apply(deployment: Deployment): void {
    const previousPools = this.pools;
    this.#region = deployment.region;
    this.pools = deployment
      .getSpecs('lambda/function')
      .map(
        (spec) =>
          previousPools.find((pool) => isDeepStrictEqual(pool.spec, spec)) ??
          new Pool(spec, this.#buildEnvironment(spec, deployment.region), this.#directories),
      );
    for (const pool of previousPools) if (!this.pools.includes(pool)) pool.retire();
  }

  /** `reference` is the function's name, ARN or invoke ARN. */
  getPool(reference: string): Pool {
    const pool = this.pools.find(({ spec }) => [spec.name, spec.arn, spec.invokeArn].includes(reference));
    if (!pool) throw new UserError(`There is no function ${reference}`);
    return pool;
  }

  invoke(reference: string, event: string): Promise<InvocationOutcome> {
    const pool = this.getPool(reference);
    const runInvocation = (payload: string): Promise<InvocationOutcome> => this.#runInvocation(pool, payload);
    return this.#intercept ? this.#intercept(pool.spec.logicalName, event, runInvocation) : runInvocation(event);
  }

  /** Invokes on behalf of `service`, which the function's resource policy must allow. */
  async invokeAsService(
    service: string,
    sourceArn: string,
    reference: string,
    event: string,
  ): Promise<InvocationOutcome> {
    const { spec } = this.getPool(reference);
    if (this.#iam.checkServiceAccess(service, sourceArn, 'lambda:InvokeFunction', spec.arn))
      return this.invoke(reference, event);
    return { error: `${service} has no permission to invoke ${spec.logicalName}` };
  }

  /** An asynchronous invocation. Lambda retries a failure twice, after one minute and after two. */
  async invokeAsync(reference: string, event: string): Promise<void> {
    for (const minutes of [0, 1, 2]) {
      await sleep(minutes * SIMULATED_MINUTE_MS, undefined, { ref: false });
      if (this.#stopped || (await this.invoke(reference, event)).error === undefined) return;
    }
  }

  readonly serve = async ({ url, principal, body }: AwsCall): Promise<HttpResponse> => {
    const [, name] = /^\/2015-03-31\/functions\/([^/]+)\/invocations$/.exec(url.pathname) ?? [];
    if (!name) throw createUnsupportedError(`${url.pathname} of Lambda`);
    const { spec } = this.getPool(decodeURIComponent(name).replace(/:\$LATEST$/, ''));
    this.#iam.assertAccess(principal, 'lambda:InvokeFunction', spec.arn);
    if (body.length > MAX_PAYLOAD_BYTES)
      throw new AwsError('RequestTooLargeException', 'The event is larger than 6 MB', 413);
    const outcome = await this.invoke(spec.arn, body.toString() || '{}');
    if (outcome.error === undefined) return { status: 200, body: outcome.result };
    return {
      ...buildAwsJsonResponse({ errorMessage: outcome.error }),
      headers: { 'x-amz-function-error': 'Unhandled' },
    };
  };

  async [Symbol.asyncDispose](): Promise<void> {
    this.#stopped = true;
    for (const pool of this.pools) pool.retire();
    await Promise.all(this.pools.map((pool) => pool.kill()));
  }

  async #runInvocation(pool: Pool, event: string): Promise<InvocationOutcome> {
    if (this.#stopped) return { error: 'The runtime is stopping' };
    const { outcome, logs, cold, ms } = await pool.invoke(event);
    if (this.#stopped) return outcome;
    // A function whose role may not write to its log group still runs, and its logs are lost.
    const logGroup = pool.spec.loggingConfig?.logGroup ?? `/aws/lambda/${pool.spec.name}`;
    const resource = `arn:aws:logs:${this.#region}:${ACCOUNT}:log-group:${logGroup}:log-stream:local`;
    const principal = this.#iam.getFunctionPrincipal(pool.spec);
    const canWriteLogs = ['logs:CreateLogStream', 'logs:PutLogEvents'].every((action) =>
      this.#iam.checkAccess(principal, { action, resource }),
    );
    this.#activity.emit('invocation', {
      function: pool.spec.logicalName,
      ms,
      cold,
      error: outcome.error,
      stack: outcome.error === undefined ? undefined : outcome.stack,
      logs: canWriteLogs ? logs : [],
    });
    return outcome;
  }

  #buildEnvironment(spec: Spec<'lambda/function'>, region: string): Record<string, string> {
    return {
      ...spec.environment?.variables,
      AWS_REGION: region,
      AWS_DEFAULT_REGION: region,
      AWS_ACCESS_KEY_ID: this.#iam.getFunctionPrincipal(spec).accessKeyId,
      AWS_SECRET_ACCESS_KEY: 'local',
      AWS_SESSION_TOKEN: 'local',
      AWS_ENDPOINT_URL: this.#endpoint,
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_LAMBDA_FUNCTION_NAME: spec.name,
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(spec.memorySize),
      // The SDK would otherwise read the developer's own ~/.aws.
      AWS_CONFIG_FILE: '/var/task/none',
      AWS_SHARED_CREDENTIALS_FILE: '/var/task/none',
    };
  }
}
