import { AwsError } from '../../local/src/lib/aws-error.ts';

export function createThrottlingError() {
  return new AwsError('ProvisionedThroughputExceededException', 'Injected by a test');
}

/** Runs `action` while the AWS calls that satisfy `matches` are throttled. */
export async function throttleCalls(stack, matches, action) {
  stack.hooks.call = (call, proceed) => (matches(call) ? Promise.reject(createThrottlingError()) : proceed(call));
  await action();
  stack.hooks.call = undefined;
}

/** Returns a deterministic generator of numbers in [0, 1). */
export function createSeededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Returns an array that collects the `api` function's subsequent DynamoDB calls. */
export function recordTableCalls(stack) {
  const calls = [];
  stack.hooks.call = (call, proceed) => {
    if (call.service === 'dynamodb' && call.principal.name === 'todo-api') {
      calls.push({ operation: call.operation, metering: /"S":"(PROFILE|KEY#\d+)"/.test(call.body) });
    }
    return proceed(call);
  };
  return calls;
}

/**
 * Lets the next AWS call that satisfies `matches` take effect, runs `concurrentAction`, and then replaces the call's
 * response with a 500. Resolves when `concurrentAction` has finished.
 */
export function dropNextResponse(stack, matches, concurrentAction = async () => {}) {
  const { promise, resolve, reject } = Promise.withResolvers();
  stack.hooks.call = async (call, proceed) => {
    if (!matches(call)) return proceed(call);
    stack.hooks.call = undefined;
    await proceed(call);
    await concurrentAction().then(resolve, reject);
    return { status: 500, body: '{}' };
  };
  return promise;
}

/** Returns a predicate for table writes whose sort key starts with `sortKeyPrefix`, by `functionName` if given. */
export function matchWrite(sortKeyPrefix, functionName = '') {
  return ({ operation, body, principal }) =>
    /^(Put|Update|Delete)Item$/.test(operation) &&
    body.includes(`"sk":{"S":"${sortKeyPrefix}`) &&
    principal.name.endsWith(functionName);
}

/** Blocks calls that satisfy `matches` until `count` are blocked, so that all callers read before any writes. */
export function blockCallsUntilCount(stack, count, matches) {
  const { promise, resolve } = Promise.withResolvers();
  let blockedCount = 0;
  stack.hooks.call = async (call, proceed) => {
    if (matches(call)) {
      if (++blockedCount === count) resolve();
      await promise;
    }
    return proceed(call);
  };
}

/** Runs `concurrentAction` before the next call that satisfies `matches`. Resolves when that call has finished. */
export function runBeforeNextCall(stack, matches, concurrentAction) {
  const { promise, resolve, reject } = Promise.withResolvers();
  stack.hooks.call = async (call, proceed) => {
    if (!matches(call)) return proceed(call);
    stack.hooks.call = undefined;
    await concurrentAction().catch(reject);
    return proceed(call).finally(resolve);
  };
  return promise;
}
