import { DAY_MS, REPLAYER_ALARM_MESSAGES } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { createThrottlingError } from '../../support/faults.ts';
import { fetchServerState, Replica } from '../../support/replica.ts';
import { useServers } from '../../support/server.ts';
import { useStack } from '../../support/stack.ts';
import { readPartition, waitUntilAccountPurged } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';
import { ARCHIVING_CONFIG } from './config.ts';

const MINUTE_MS = 60_000;

describe('failed background work', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  const startServer = useServers();
  let invocationCounts = {};
  const listKeys = () => stack.cloud.s3.list(stack.cloud.iam.operator, stack.outputs.redrive.failedBatchBucket);

  /** Makes `name` fail for each event that includes `text`, and counts those invocations. */
  function breakFunction(name, text = '') {
    invocationCounts = { [name]: 0 };
    stack.hooks.invoke = async (invoked, event, proceed) => {
      if (invoked !== `todo-${name}` || !event.includes(text)) return proceed(event);
      invocationCounts[name]++;
      return { error: 'Injected by a test' };
    };
  }

  /** Invokes the replayer as its schedule would after `delayMs`. */
  async function runReplayer(delayMs = 0, fields = {}) {
    const event = JSON.stringify({ time: new Date(Date.now() + delayMs), ...fields });
    const { result, error } = await stack.cloud.lambda.invoke(stack.pool('replayer').spec.arn, event);
    expect(error).to.equal(undefined);
    return JSON.parse(result);
  }

  function waitForDeadLetters(queueName, expectedCount) {
    return waitUntil(() => {
      stack.skipVisibility();
      expect(stack.queue(`${queueName}-dead`).getDepth().visible).to.equal(expectedCount);
    });
  }

  async function createHistoryDeadLetters(user, ids, text = '') {
    breakFunction('history', text);
    for (const [index, id] of ids.entries()) {
      await user.save(id);
      await waitForDeadLetters('history', index + 1);
    }
    invocationCounts.history = 0;
  }

  afterEach(async () => {
    stack.hooks.invoke = undefined;
    await runReplayer(0, { replayAll: true });
    expect(await listKeys()).to.eql([]);
  });

  it('is replayed on a schedule, which brings a device the change that it missed', async () => {
    const user = await stack.user();
    const replica = new Replica(user);
    await replica.catchUp();
    breakFunction('changelog');
    await user.save('a');
    await waitForDeadLetters('changelog', 1);
    stack.hooks.invoke = undefined;
    expect(await replica.catchUp()).not.to.eql(await fetchServerState(user));

    stack.background.isReplayScheduled = true;
    try {
      await waitUntil(async () => expect(await replica.catchUp()).to.eql(await fetchServerState(user)), 60_000);
    } finally {
      stack.background.isReplayScheduled = false;
    }
    expect(replica.resets).to.equal(1);
  });

  it('brings in the only copy of a todo after an outage of a year, and keeps its alarm until then', async () => {
    const user = await stack.user();
    breakFunction('archiver');
    await user.save('a', { done: true });
    await waitUntil(async () => expect(await listKeys()).to.have.length(1));
    await stack.settled();
    expect([await user.all('/todos'), await user.all('/archive')]).to.eql([[], []]);

    const logOffset = stack.logs().length;
    for (const days of [0, 1, 31, 365]) {
      expect(await runReplayer(days * DAY_MS)).to.eql({ replayedCount: 0, remainingCount: 1 });
    }
    const countAlarmLines = (name) =>
      stack
        .logs()
        .slice(logOffset)
        .filter((line) => line.includes(`"message":"${REPLAYER_ALARM_MESSAGES[name]}"`)).length;
    expect([countAlarmLines('set-aside'), countAlarmLines('failed-work')]).to.eql([1, 4]);
    expect(stack.logs().join()).not.to.include('Todo a');

    stack.hooks.invoke = undefined;
    expect(await runReplayer(550 * DAY_MS)).to.eql({ replayedCount: 1, remainingCount: 0 });
    expect((await user.all('/archive')).map(({ id }) => id)).to.eql(['a']);
  });

  it('restores nothing of an account that was deleted during the outage', async () => {
    const user = await stack.user();
    const account = await user.ok('GET', '/me');
    await createHistoryDeadLetters(user, ['a']);
    await user.ok('DELETE', '/me');
    await waitUntilAccountPurged(stack, account);
    const [tombstone] = await readPartition(stack, `USER#${account.id}`);
    expect(tombstone.ttl.N * 1000, 'it outlasts the last attempt').to.be.above(Date.now() + 50 * 365 * DAY_MS);
    stack.hooks.invoke = undefined;
    expect(await runReplayer()).to.eql({ replayedCount: 1, remainingCount: 0 });
    await waitUntilAccountPurged(stack, account);
  });

  it('is tried three batches a run while its function is down, and all at once when one succeeds', async () => {
    const user = await stack.user();
    await createHistoryDeadLetters(user, ['a', 'b', 'c', 'd']);
    expect(await runReplayer()).to.eql({ replayedCount: 0, remainingCount: 4 });
    expect(invocationCounts.history).to.equal(3);
    expect(stack.queue('history-dead').getDepth()).to.eql({ visible: 0, inFlight: 0, delayed: 0 });

    stack.hooks.invoke = undefined;
    // Only the fourth is due.
    expect(await runReplayer(MINUTE_MS)).to.eql({ replayedCount: 4, remainingCount: 0 });
    expect(await user.all('/history')).to.have.length(4);
  });

  it('waits half its age between attempts, is tried 40 times at most, and is then kept for a redrive', async () => {
    await createHistoryDeadLetters(await stack.user(), ['poison'], 'poison');
    const countAttemptsAfter = async (minutes) => {
      await runReplayer(minutes * MINUTE_MS);
      return invocationCounts.history;
    };
    const counts = [];
    for (const minutes of [0, 3, 100, 140, 160]) counts.push(await countAttemptsAfter(minutes));
    expect(counts).to.eql([1, 1, 2, 2, 3]);
    for (let run = 1; run <= 39; run++) await countAttemptsAfter(160 * 1.52 ** run);
    expect(invocationCounts.history).to.equal(40);
    expect(await runReplayer()).to.eql({ replayedCount: 0, remainingCount: 1 });
  });

  it('survives a failure of the bucket while it is moved there', async () => {
    const user = await stack.user();
    await createHistoryDeadLetters(user, ['a']);
    stack.hooks.invoke = undefined;
    stack.hooks.call = (call, proceed) => {
      if (call.service === 's3' && call.method === 'PUT') throw createThrottlingError();
      return proceed(call);
    };
    expect(await runReplayer().catch(String)).to.include('ProvisionedThroughputExceeded');
    stack.hooks.call = undefined;
    for (const message of stack.queue('history-dead').messages()) message.visibleAt = 0;
    expect(await runReplayer()).to.eql({ replayedCount: 1, remainingCount: 0 });
    expect(await user.all('/history')).to.have.length(1);
  });

  it('leaves no dead letter of a job, which the sweeper dispatches again', async () => {
    await stack.queue('jobs-dead').send('{"pk":"USER#nobody","sk":"TODO#a"}');
    expect(await runReplayer()).to.eql({ replayedCount: 0, remainingCount: 0 });
    expect([...stack.queue('jobs-dead').messages()]).to.eql([]);
  });

  it("does not arise from a write of fanout's whose response is lost at every attempt", async () => {
    const user = await stack.user();
    const receiver = await startServer(async () => ({ status: 204 }));
    await user.ok('POST', '/subscriptions', { channel: 'webhook', address: receiver.url });
    let isReadBack = false;
    stack.hooks.call = async (call, proceed) => {
      const response = await proceed(call);
      if (call.principal.name !== 'todo-fanout') return response;
      isReadBack ||= call.operation === 'GetItem';
      return call.operation === 'UpdateItem' && !isReadBack ? { status: 500, body: '{}' } : response;
    };
    await user.save('a');
    await waitUntil(() => expect(isReadBack).to.equal(true));
    await waitUntil(() => {
      stack.skipVisibility();
      expect(stack.queue('fanout').getDepth().inFlight).to.equal(0);
    });
    await stack.settled();
    await waitUntil(() => expect(receiver.requests).to.have.length(1));
    expect(stack.observed.denials).to.eql([]);
  });
});
