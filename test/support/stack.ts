import { randomUUID } from 'node:crypto';
import { splitIntoChunks } from '../../handlers/src/platform/collections.ts';
import { issueAccessToken } from '../../local/src/cognito/tokens.ts';
import { Activity } from '../../local/src/lib/activity.ts';
import { startRuntime } from '../../local/src/runtime.ts';
import { ARCHIVING_CONFIG } from '../stack/events/config.ts';
import { createConformanceCheck } from './conformance.ts';
import { createCaller, toBearerHeaders } from './http.ts';
import { waitUntilDrained } from './idle.ts';
import { createTemporaryDirectory, getRecording } from './recordings.ts';
import { isFullRun } from './scale.ts';
import { logUsage } from './usage-log.ts';

process.env.AWS_EC2_METADATA_DISABLED = 'true';

/** Throttle and plan limits that no test reaches by accident. */
export const HIGH_LIMITS = {
  throttle: { rate: 100_000, burst: 100_000 },
  plans: { standard: { rate: 10_000, burst: 100_000, quota: 100_000_000, period: 'day' } },
};

function recordGrant({ principal, action, resource }) {
  logUsage('grants', { principal, action, resource: resource.replace(/(:::[^/]+\/).*/, '$1key') });
}

function recordRoute({ accessLog = '' }) {
  const [, route, status] = /"route":"([^"]+)","status":"(\d+)"/.exec(accessLog) ?? [];
  logUsage('routes', `${route} ${status}`);
}

/**
 * Runs the whole stack in this process, on free ports and a new data directory.
 *
 * `edit` changes the recorded resources before they run. Setting `hooks.call` or `hooks.invoke` intercepts each AWS
 * call or each invocation.
 */
export async function startStack({
  config = {},
  client = false,
  edit = undefined,
  data = createTemporaryDirectory(),
  engine = globalThis.emptyEngine,
} = {}) {
  const activity = new Activity();
  const observed = { requests: [], invocations: [], denials: [], messages: [], warnings: [] };
  const hooks = { call: undefined, invoke: undefined };
  /** While `isOn` is false, relay and sweeper invocations are dropped, so no background work runs. */
  const background = { isOn: true, isReplayScheduled: false };
  activity
    .on('request', (request) => observed.requests.push(request))
    .on('request', recordRoute)
    .on('invocation', (invocation) => invocation.error || logUsage('functions', invocation.function))
    .on('invocation', (invocation) => observed.invocations.push(invocation))
    .on('message', (message) => observed.messages.push(message))
    .on('warning', (warning) => observed.warnings.push(warning))
    .on('access', (access) => (access.allowed ? recordGrant(access) : observed.denials.push(access)));

  const inFlightMessageIds = new Set();
  let resources = [];
  const runtime = await startRuntime({
    data,
    stack: 'dev',
    config: { ...HIGH_LIMITS, ...config },
    port: 0,
    clientPort: client ? 0 : undefined,
    activity,
    engineUrl: await engine?.(),
    onCall: (call, proceed) => (hooks.call ? hooks.call(call, proceed) : proceed(call)),
    async onInvoke(name, event, proceed) {
      if (!background.isOn && /relay|sweeper/.test(name)) return { result: '{"batchItemFailures":[]}' };
      // A scheduled replay would consume the dead letters that a test is waiting for.
      if (!background.isReplayScheduled && name === 'todo-replayer' && event.includes('aws.events'))
        return { result: '{}' };
      // A scheduled comparison with the pool would add calls to those that a test counts.
      if (name === 'todo-people' && event.includes('aws.events')) return { result: 'null' };
      const ids = event.match(/(?<="messageId":")[^"]+/g) ?? [];
      for (const id of ids) inFlightMessageIds.add(id);
      const outcome = await (hooks.invoke ? hooks.invoke(name, event, proceed) : proceed(event));
      for (const id of ids) inFlightMessageIds.delete(id);
      return outcome;
    },
    async record(options) {
      const recording = await getRecording(options);
      edit?.(recording);
      resources = recording.resources;
      return recording;
    },
  });
  const { outputs, cloud, identity } = runtime;
  const token = (name, { admin = false, expiresIn = 3600 } = {}) =>
    issueAccessToken(identity, { name, admin }, expiresIn);
  const as = (credentials = {}) => createCaller(outputs.apiUrl, credentials, createConformanceCheck(outputs.apiUrl));
  const listQueues = () => [...cloud.sqs.queues.values()];

  /** Ends the visibility timeout of each failed message, so that it is retried immediately. */
  function skipVisibility() {
    for (const message of listQueues().flatMap((queue) => [...queue.messages()])) {
      if (message.receives > 0 && !inFlightMessageIds.has(message.id)) message.visibleAt = 0;
    }
  }

  return {
    data,
    outputs,
    cloud,
    identity,
    observed,
    hooks,
    background,
    token,
    as,
    /** Returns a client for a new signed-in user. */
    user: async (options = {}) => as(toBearerHeaders(await token(randomUUID(), options))),
    /** Returns all log lines of the gateway and the functions. */
    logs: () => [
      ...observed.requests.map(({ accessLog }) => accessLog),
      ...observed.invocations.flatMap(({ logs }) => logs),
    ],
    queue: (name) => listQueues().find(({ spec }) => spec.logicalName === `todo-${name}`),
    pool: (name) => cloud.lambda.pools.find(({ spec }) => spec.logicalName === `todo-${name}`),
    skipVisibility,
    settled() {
      // On a busy machine a call can time out, and its message would then wait for minutes.
      const skipTimer = setInterval(skipVisibility, 15_000);
      return waitUntilDrained(cloud, resources).finally(() => clearInterval(skipTimer));
    },
    /** Runs the program again, as a saved file does. */
    reload: () => runtime.reload(),
    stop: () => runtime[Symbol.asyncDispose](),
  };
}

type Stack = Awaited<ReturnType<typeof startStack>>;

/** Running stacks that no suite of this process is using, keyed by configuration. */
const idleStacks = new Map<object | undefined, Stack>();

/** Empties a stack's tables and queues. Its functions stay warm, which saves most of a new stack's start time. */
async function resetStack(stack: Stack) {
  const { engine, sqs } = stack.cloud;
  const { TableNames } = await engine.call('ListTables', {});
  for (let isEmpty = false; !isEmpty;) {
    await stack.settled();
    isEmpty = true;
    for (const TableName of TableNames) {
      const { Items } = await engine.call('Scan', { TableName, ProjectionExpression: 'pk, sk' });
      const requests = Items.map((Key) => ({ DeleteRequest: { Key } }));
      for (const batch of splitIntoChunks(requests, 25))
        await engine.call('BatchWriteItem', { RequestItems: { [TableName]: batch } });
      isEmpty &&= Items.length === 0;
    }
  }
  for (const queue of sqs.queues.values()) for (const { id } of queue.messages()) await queue.delete(id);
  for (const list of Object.values(stack.observed)) list.length = 0;
}

/**
 * Gives the tests of the enclosing `describe` an empty stack. A `before` hook populates the returned object.
 *
 * With no options, or with only `config: ARCHIVING_CONFIG`, the stack is reused between suites. `fresh` forces a new
 * stack with cold functions. `background: false` disables event processing, which costs several times as much as the
 * requests, for suites that assert only on responses. A full run ignores `background: false`.
 */
export function useStack(options = {}) {
  const stack = {} as Stack;
  const { config, background = true, ...otherOptions } = options;
  const isShared =
    // An external DynamoDB engine is emptied for each new stack, so stacks cannot be reused.
    !globalThis.emptyEngine &&
    typeof options !== 'function' &&
    Object.keys(otherOptions).length === 0 &&
    [undefined, ARCHIVING_CONFIG].includes(config);
  before(async () => {
    const reusedStack = isShared ? idleStacks.get(config) : undefined;
    if (reusedStack) idleStacks.delete(config);
    Object.assign(stack, reusedStack ?? (await startStack(typeof options === 'function' ? options() : options)));
    stack.background.isOn = background || isFullRun;
  });
  afterEach(() => Object.assign(stack.hooks ?? {}, { call: undefined, invoke: undefined }));
  after(async () => {
    if (!isShared || !stack.stop || idleStacks.has(config)) return stack.stop?.();
    stack.background.isOn = false;
    stack.skipVisibility();
    await resetStack(stack);
    idleStacks.set(config, stack);
  });
  return stack;
}
