import type { InvocationActivity, RequestActivity } from '../../local/src/lib/activity.ts';
import { measureCapacity } from './capacity.ts';
import { computeSum } from './metrics.ts';
import type { BenchStack } from './stack.ts';

/** A count of everything that AWS charges for. */
export interface UsageCounts {
  /** Requests to the HTTP API, and WebSocket connection requests. */
  requests: number;
  /** Change notifications sent to sockets. */
  notifications: number;
  invocations: number;
  /** Calls that functions made to AWS services. */
  calls: number;
  /** The sum of the function's memory size in MB, over every invocation and every AWS call. */
  megabyteSteps: number;
  readUnits: number;
  /** By sort key prefix, index writes included. */
  writeUnits: Record<string, number>;
  historyBytes: number;
  publishes: number;
  queueBatches: number;
  queueMessages: number;
  /** The size of the access log and the handlers' logs. */
  logBytes: number;
  answerBytes: number;
}

function createEmptyCounts(): UsageCounts {
  return {
    requests: 0,
    notifications: 0,
    invocations: 0,
    calls: 0,
    megabyteSteps: 0,
    readUnits: 0,
    writeUnits: {},
    historyBytes: 0,
    publishes: 0,
    queueBatches: 0,
    queueMessages: 0,
    logBytes: 0,
    answerBytes: 0,
  };
}

/** Sums `terms`, each of which is a set of counts and the weight to multiply it by. */
export function sumWeightedCounts(terms: [UsageCounts, number][]): UsageCounts {
  const total = createEmptyCounts();
  for (const [counts, weight] of terms) {
    for (const key of NUMERIC_KEYS) total[key] += counts[key] * weight;
    for (const [kind, units] of Object.entries(counts.writeUnits)) {
      total.writeUnits[kind] = (total.writeUnits[kind] ?? 0) + units * weight;
    }
  }
  return total;
}

const NUMERIC_KEYS = [
  'requests',
  'notifications',
  'invocations',
  'calls',
  'megabyteSteps',
  'readUnits',
  'historyBytes',
  'publishes',
  'queueBatches',
  'queueMessages',
  'logBytes',
  'answerBytes',
] as const;

/** Counts the stack's billed usage while `operation` runs, including the background work that it triggers. */
export async function countBilledUsage(stack: BenchStack, operation: () => Promise<unknown>): Promise<UsageCounts> {
  const { cloud, hooks, activity } = stack;
  const counts = createEmptyCounts();
  await stack.waitUntilIdle();
  const specs = cloud.lambda.pools.map(({ spec }) => spec);

  hooks.onCall = async (call, proceed) => {
    const caller = specs.find(
      (spec) => cloud.iam.getFunctionPrincipal(spec).accessKeyId === call.principal.accessKeyId,
    );
    counts.calls++;
    counts.megabyteSteps += caller?.memorySize ?? 0;
    if (call.service === 'sns') {
      counts.publishes++;
      return proceed(call);
    }
    if (call.service === 'execute-api') {
      counts.notifications++;
      return proceed(call);
    }
    // A message is counted as it is received.
    if (call.service === 'sqs') return proceed(call);
    if (call.service !== 'dynamodb') throw new Error(`The bench has no price for ${call.service}`);
    const [response, { readUnits, writeUnits, storedBytes, sortKeyPrefix }] = await measureCapacity(
      cloud.engine,
      call,
      proceed,
    );
    counts.readUnits += readUnits;
    if (sortKeyPrefix) counts.writeUnits[sortKeyPrefix] = (counts.writeUnits[sortKeyPrefix] ?? 0) + writeUnits;
    if (sortKeyPrefix === 'HISTORY') counts.historyBytes += storedBytes;
    return response;
  };
  hooks.onInvoke = async (name, event, proceed) => {
    const outcome = await proceed(event);
    if (outcome.error !== undefined) throw new Error(`${name} failed: ${outcome.error}`);
    counts.invocations++;
    counts.megabyteSteps += specs.find(({ logicalName }) => logicalName === name)?.memorySize ?? 0;
    const records: { eventSource: string }[] = JSON.parse(event).Records ?? [];
    if (records[0]?.eventSource === 'aws:sqs') {
      counts.queueBatches++;
      counts.queueMessages += records.length;
    }
    const { headers, body = '', isBase64Encoded } = JSON.parse(outcome.result) ?? {};
    if (headers)
      counts.answerBytes +=
        JSON.stringify(headers).length + Buffer.byteLength(body, isBase64Encoded ? 'base64' : 'utf8');
    return outcome;
  };
  const onRequest = ({ accessLog = '' }: RequestActivity): void => {
    counts.requests++;
    counts.logBytes += Buffer.byteLength(accessLog);
  };
  const onInvocation = ({ logs }: InvocationActivity): void => {
    counts.logBytes += computeSum(logs.map((line) => Buffer.byteLength(line)));
  };

  activity.on('request', onRequest).on('invocation', onInvocation);
  await operation();
  await stack.waitUntilIdle();
  activity.off('request', onRequest).off('invocation', onInvocation);
  Object.assign(hooks, { onCall: undefined, onInvoke: undefined });
  return counts;
}
