import { startRuntime } from '../../local/src/runtime.ts';
import { createSeededRandom, createThrottlingError } from '../support/faults.ts';
import { getRecordedResource, getRecording } from '../support/recordings.ts';
import { hangForever } from '../support/server.ts';
import { createViolationHooks } from './guarantee-violations.ts';
import { sampleMemory } from './memory.ts';

// The stack under test, in a child process so that it can be killed. The parent controls it by IPC messages.

const { data, port, seed, config, broken } = JSON.parse(process.argv[2]);
const random = createSeededRandom(seed);
const enabled = { table: false, kills: false, visibilityTimeouts: true };
const reportFault = (fault) => process.send({ fault });
process.on('disconnect', () => process.exit());

/** Processes the first half of a batch, and returns the rest as unprocessed. */
async function processHalfBatch(call, proceed) {
  const [[table, request]] = Object.entries(JSON.parse(call.body).RequestItems);
  const entries = request.Keys ?? request;
  if (entries.length < 2) return proceed(call);
  reportFault('partial batches');
  const buildRequestItems = (part) => ({ [table]: request.Keys ? { ...request, Keys: part } : part });
  const unprocessed = entries.splice(Math.ceil(entries.length / 2));
  const response = await proceed({
    ...call,
    body: Buffer.from(JSON.stringify({ RequestItems: buildRequestItems(entries) })),
  });
  return {
    ...response,
    body: JSON.stringify({
      ...JSON.parse(response.body),
      [request.Keys ? 'UnprocessedKeys' : 'UnprocessedItems']: buildRequestItems(unprocessed),
    }),
  };
}

let throttledUntil = 0;

async function withFaults(call, proceed) {
  if (call.service !== 'dynamodb' || !enabled.table) return proceed(call);
  const randomValue = random();
  // Occasionally throttles for longer than the retries last, so that callers see the error.
  if (randomValue < 0.0002) throttledUntil = Date.now() + 800;
  if (randomValue < 0.005 || Date.now() < throttledUntil) {
    reportFault('throttled calls');
    throw createThrottlingError();
  }
  if (randomValue < 0.0054) {
    reportFault('timed-out calls');
    return hangForever();
  }
  if (randomValue < 0.008) {
    reportFault('lost answers');
    return proceed(call).then(() => ({ status: 500, body: '{}' }));
  }
  return call.operation.startsWith('Batch') && randomValue < 0.3 ? processHalfBatch(call, proceed) : proceed(call);
}

/** Limits the courier's concurrency. Memory grows with the instance count, which a backlog would otherwise raise. */
async function recordWithTwoCouriers(options) {
  const recording = await getRecording(options);
  getRecordedResource(recording, 'lambda/eventSourceMapping', 'todo-courier').state.scalingConfig = {
    maximumConcurrency: 2,
  };
  return recording;
}

const { onCall = (call, proceed) => proceed(call), onInvoke } = createViolationHooks(broken, random) ?? {};
const { cloud, outputs } = await startRuntime({
  data,
  port,
  config,
  stack: 'dev',
  onCall: (call, proceed) => withFaults(call, (forwardedCall) => onCall(forwardedCall, proceed)),
  onInvoke,
  record: recordWithTwoCouriers,
});

setInterval(() => {
  if (!enabled.kills) return;
  const busyPools = cloud.lambda.pools.filter(({ spec }) =>
    /api|authorizer|-account|commands|connect|relay|history|fanout|changelog/.test(spec.logicalName),
  );
  reportFault('killed functions');
  busyPools[Math.floor(random() * busyPools.length)].kill();
}, 4000);

setInterval(async () => process.send({ memory: await sampleMemory() }), 5000);

process.on('message', (flags) => Object.assign(enabled, flags));
// Once the faults have ended, messages that failed need not wait out their visibility timeout.
setInterval(() => {
  if (enabled.visibilityTimeouts) return;
  for (const queue of cloud.sqs.queues.values()) for (const message of queue.messages()) message.visibleAt = 0;
}, 5000);
process.send({ apiUrl: outputs.apiUrl });
