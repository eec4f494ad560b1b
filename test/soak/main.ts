import { fork } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { expect } from 'chai';
import { loadIdentity } from '../../local/src/cognito/identity.ts';
import { issueAccessToken } from '../../local/src/cognito/tokens.ts';
import { createSeededRandom } from '../support/faults.ts';
import { createCaller, toBearerHeaders } from '../support/http.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { HIGH_LIMITS } from '../support/stack.ts';
import { runConcurrently, waitUntil } from '../support/wait.ts';
import { runConcurrentCommands } from './concurrent-commands.ts';
import { runConcurrentRequests } from './concurrent-requests.ts';
import { Household } from './household.ts';
import { UserModel } from './personal-model.ts';
import { sendPersonalRequest } from './personal-traffic.ts';
import { createRequestSender } from './request-sender.ts';
import { SocketListener } from './socket-listener.ts';

/** Workers run concurrently. Each has its own users and households, and uses them in round-robin order. */
const WORKER_COUNT = 2;
const USERS_PER_WORKER = 13;
const MEMBERS_PER_HOUSEHOLD = 4;
const HOUSEHOLDS_PER_WORKER = 3;
/** After each round on a shared todo (about 36 requests), `users` users each send `requests` personal requests. */
const PERSONAL_TRAFFIC = { users: 3, requests: 8 };
/** Fractions of the run. No function is killed in the second half, so that a memory leak is detectable. */
const RESTARTS_AT = [0.1, 0.3];
const KILLS_UNTIL = 0.5;
/** A shorter run is still warming up when it ends. */
const MIN_REQUESTS_FOR_MEMORY_CHECK = 50_000;
const MAX_MEMORY_GROWTH = 1.15;

const { values } = parseArgs({
  options: {
    requests: { type: 'string', default: '100000' },
    seed: { type: 'string', default: '1' },
    // One of the guarantees in guarantee-violations.ts.
    break: { type: 'string' },
  },
});
const [totalRequests, seed] = [Number(values.requests), Number(values.seed)];
/** The timeout for the queues to drain at the end of the run. */
const DRAIN_TIMEOUT_MS = values.break ? 10_000 : 600_000;
const data = createTemporaryDirectory();
const [faults, outcomes, memory] = [{}, {}, []];
const incrementCount = (counts, name) => Object.assign(counts, { [name]: (counts[name] ?? 0) + 1 });
const run = {
  sent: 0,
  requestRounds: 0,
  commandRounds: 0,
  child: undefined,
  apiUrl: undefined,
  killedAt: 0,
  ready: Promise.resolve(),
};

async function startRuntimeProcess() {
  const port = run.apiUrl ? Number(new URL(run.apiUrl).port) : 0;
  const settings = JSON.stringify({ data, port, seed: seed + run.sent, config: HIGH_LIMITS, broken: values.break });
  run.child = fork(new URL('faulty-runtime.ts', import.meta.url), [settings], { execArgv: ['--expose-gc'] });
  await new Promise((resolve, reject) =>
    run.child
      .on('exit', () => reject(new Error('The runtime did not start')))
      .on('message', (message) => {
        if (message.fault) incrementCount(faults, message.fault);
        if (message.memory && run.sent < totalRequests)
          memory.push({ at: run.sent / totalRequests, parts: message.memory });
        if (message.apiUrl) resolve(Object.assign(run, message));
      }),
  );
}

async function restartRuntimeProcess() {
  run.killedAt = Date.now();
  run.child.kill('SIGKILL');
  await once(run.child, 'exit');
  incrementCount(faults, 'runtime kills');
  await startRuntimeProcess();
  run.child.send({ table: true, kills: true });
}

const tryRequest = createRequestSender({
  waitForRuntime: () => run.ready,
  wasKilled: (since) => run.killedAt >= since,
  recordOutcome(outcome) {
    incrementCount(outcomes, outcome);
    const isAtFraction = (fraction) => run.sent === Math.ceil(fraction * totalRequests);
    run.sent++;
    if (RESTARTS_AT.some(isAtFraction) && !values.break) run.ready = run.ready.then(restartRuntimeProcess);
    if (isAtFraction(KILLS_UNTIL)) run.ready.then(() => run.child.send({ kills: false }));
    if (run.sent % 10_000 === 0) console.error(`${run.sent} requests`);
  },
});

async function createWorker(workerIndex) {
  const createMany = (length, create) =>
    Promise.all(Array.from({ length }, (_, index) => create(`${workerIndex}-${index}`)));
  const signIn = async (name) =>
    createCaller(
      run.apiUrl,
      toBearerHeaders(await issueAccessToken(loadIdentity(data), { name, admin: false }, 86_400)),
    );
  const users = await createMany(USERS_PER_WORKER, async (index) => ({
    model: new UserModel(`user${index}`),
    api: await signIn(`user${index}`),
  }));
  const households = await createMany(HOUSEHOLDS_PER_WORKER, async (index) => {
    const household = new Household(
      await createMany(MEMBERS_PER_HOUSEHOLD, (memberIndex) => signIn(`${index} ${memberIndex}`)),
      tryRequest,
    );
    await household.createSharedLists();
    return household;
  });
  const bystander = new SocketListener(await signIn(`bystander ${workerIndex}`), tryRequest);
  return { users, households, bystander, random: createSeededRandom(seed * WORKER_COUNT + workerIndex) };
}

async function runWorker({ users, households, bystander, random }) {
  for (let round = 0; run.sent < totalRequests; round++) {
    const household = households[round % households.length];
    await bystander.ensureOpen();
    await (round % 2 === 0
      ? runConcurrentCommands(household, `c${++run.commandRounds}`, random)
      : runConcurrentRequests(household, `t${++run.requestRounds}`, random));
    await runConcurrently(PERSONAL_TRAFFIC.users, (index) => {
      const user = users[(round * PERSONAL_TRAFFIC.users + index) % users.length];
      return runConcurrently(PERSONAL_TRAFFIC.requests, () => sendPersonalRequest(user, random, tryRequest), 1);
    });
  }
}

function computeMedianMemory(from, to) {
  const samples = memory.filter(({ at }) => at >= from && at < to).map(({ parts }) => parts);
  const computeMedian = (key) =>
    Math.round(samples.map((item) => item[key]).sort((a, b) => a - b)[samples.length >> 1]);
  return Object.fromEntries(Object.keys(samples[0]).map((key) => [key, computeMedian(key)]));
}

await startRuntimeProcess();
const workers = await Promise.all(Array.from({ length: WORKER_COUNT }, (_, index) => createWorker(index)));
run.child.send({ table: true, kills: true });
const startTime = Date.now();
await Promise.all(workers.map(runWorker));
const seconds = Math.round((Date.now() - startTime) / 1000);

run.child.send({ table: false, visibilityTimeouts: false });
const households = workers.flatMap((worker) => worker.households);
for (const household of households) await household.checkDevices(DRAIN_TIMEOUT_MS);
for (const household of households) await household.checkSockets(DRAIN_TIMEOUT_MS);
for (const { bystander } of workers)
  expect(bystander.notificationCount, "notifications of others' changes").to.equal(0);
let changeCount = 0;
for (const { api, model } of workers.flatMap(({ users }) => users)) {
  const todos = await waitUntil(() => api.all('/todos'));
  model.checkList(todos);
  changeCount += await waitUntil(async () => {
    const events = await api.all('/history');
    model.checkHistory(events, todos);
    return events.length;
  }, DRAIN_TIMEOUT_MS);
}
run.child.disconnect();
await once(run.child, 'exit');

const formatCounts = (counts) =>
  Object.entries(counts)
    .map(([name, count]) => `${count} ${name}`)
    .join(', ');
console.log(`${run.sent} requests in ${seconds} s, seed ${seed}: ${formatCounts(outcomes)}`);
console.log(`Faults: ${formatCounts(faults)}`);
console.log(
  `Shared: all ${run.requestRounds} todos' requests have an order, no access outlived a removal, and every device converged.`,
);
console.log(`Commands: those for each of ${run.commandRounds} todos had their effect once.`);
const sumListenerCounts = (key) =>
  households.flatMap(({ listeners }) => listeners).reduce((sum, item) => sum + item[key], 0);
console.log(
  `Sockets: ${sumListenerCounts('connectionCount')} were opened and got ${sumListenerCounts('notificationCount')} notifications, and bystanders got none.`,
);
console.log(
  `Personal: no acknowledged write lost, no foreign data, and all ${changeCount} changes in the history once.`,
);
expect(outcomes['as expected'] / run.sent, 'the fraction of requests that succeeded').to.be.above(0.9);
if (totalRequests >= MIN_REQUESTS_FOR_MEMORY_CHECK) {
  const tenths = [5, 6, 7, 8, 9].map((tenth) => computeMedianMemory(tenth / 10, (tenth + 1) / 10));
  for (const [index, parts] of tenths.entries())
    console.log(`Memory from ${50 + 10 * index}% on: ${formatCounts(parts)}`);
  const { instances: _instances, ...parts } = tenths[4];
  for (const [key, finalValue] of Object.entries(parts))
    expect(finalValue, key).to.be.at.most(tenths[1][key] * MAX_MEMORY_GROWTH);
}
