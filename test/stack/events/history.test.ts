import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { expect } from 'chai';
import { runCli } from '../../support/cli.ts';
import { createSeededRandom, createThrottlingError } from '../../support/faults.ts';
import { toBearerHeaders } from '../../support/http.ts';
import { scaleCount } from '../../support/scale.ts';
import { hangForever, useServers } from '../../support/server.ts';
import { useStack } from '../../support/stack.ts';
import { runConcurrently, waitUntil } from '../../support/wait.ts';

describe('the history', () => {
  const stack = useStack();
  const startServer = useServers();
  const waitForHistory = (user, expectedLength, query = '') =>
    waitUntil(async () => {
      stack.skipVisibility();
      const events = await user.all(`/history${query}`);
      expect(events).to.have.length(expectedLength);
      return events;
    });

  it('tells what changed and which client did it, newest first, in events that fit their served schema', async () => {
    const user = await stack.user();
    const { id: keyId, key } = await user.ok('POST', '/keys', { name: 'k', scopes: ['todos:write'] });
    await user.save('a');
    await user.save('a');
    await user.save('other');
    await stack.as(toBearerHeaders(key)).ok('PATCH', '/todos/a', { priority: 'high', notes: 'New' });
    await user.ok('PATCH', '/todos/a', { done: true });
    await user.ok('DELETE', '/todos/a');

    const events = await waitForHistory(user, 4, '?todo=a&limit=3');
    expect(events.map(({ type, subject, data }) => [type, subject, data.client, data.previous])).to.eql([
      ['todo.deleted', 'a', undefined, undefined],
      ['todo.completed', 'a', 'sign-in', { done: false }],
      ['todo.updated', 'a', keyId, { priority: 'normal', notes: null }],
      ['todo.created', 'a', 'sign-in', undefined],
    ]);
    const validate = addFormats(new Ajv()).compile(await stack.as().ok('GET', events[0].dataschema));
    for (const { data } of events) expect(validate(data)).to.equal(true);
    expect(validate({ todo: {} })).to.equal(false);
    expect(await (await stack.user()).ok('GET', '/history?todo=a')).to.eql([]);
  });

  const [TODO_COUNT, CHANGE_COUNT] = [scaleCount(20, 5), scaleCount(50, 16)];
  it(`has ${TODO_COUNT * CHANGE_COUNT} changes exactly once and in order, and each is delivered, under duplicated, reordered and failed batches`, async function () {
    this.timeout(600_000);
    const random = createSeededRandom(4);
    const faults = { failed: 0, lost: 0, duplicated: 0 };
    const failedOnce = new Set();
    stack.hooks.invoke = async (name, text, proceed) => {
      if (!/relay|history|fanout|courier/.test(name)) return proceed(text);
      const { Records } = JSON.parse(text);
      const shuffleRecords = () =>
        JSON.stringify({
          Records: Records.map((record) => [random(), record])
            .sort()
            .map(([, record]) => record),
        });
      // No message fails twice, which could make it a dead letter.
      const ids = Records.map((record) => record.messageId ?? record.eventID);
      const fault = ids.some((id) => failedOnce.has(id))
        ? undefined
        : Object.keys(faults)[Math.floor(random() * scaleCount(10, 4))];
      if (!fault) return proceed(shuffleRecords());
      faults[fault]++;
      for (const id of ids) failedOnce.add(id);
      if (fault !== 'failed') await proceed(shuffleRecords());
      return fault === 'duplicated' ? proceed(shuffleRecords()) : { error: 'Injected by a test' };
    };
    const receiver = await startServer();
    const user = await stack.user();
    await user.ok('POST', '/subscriptions', { channel: 'webhook', address: receiver.url });
    await runConcurrently(TODO_COUNT, async (todo) => {
      for (let change = 1; change <= CHANGE_COUNT; change++) await user.save(`t${todo}`, { notes: `Change ${change}` });
    });

    const getDeliveredIds = () => new Set(receiver.requests.map(({ headers }) => headers['webhook-id']));
    await waitUntil(() => {
      stack.skipVisibility();
      expect(getDeliveredIds().size).to.be.at.least(TODO_COUNT * CHANGE_COUNT);
    }, 400_000);
    await waitForHistory(user, TODO_COUNT * CHANGE_COUNT);
    stack.hooks.invoke = undefined;
    stack.skipVisibility();
    await stack.settled();

    const events = await user.all('/history');
    expect(events.map(({ id }) => id).sort()).to.eql([...getDeliveredIds()].sort());
    for (const todoEvents of Map.groupBy(events, ({ subject }) => subject).values()) {
      expect(todoEvents.map(({ data }) => data.todo.notes)).to.eql(
        Array.from({ length: CHANGE_COUNT }, (_, index) => `Change ${CHANGE_COUNT - index}`),
      );
    }
    expect(Math.min(...Object.values(faults))).to.be.above(0);
  });

  it('loses and repeats nothing when its worker is killed in the middle of a batch', async () => {
    const user = await stack.user();
    let writeCount = 0;
    stack.hooks.call = async (call, proceed) => {
      if (call.principal.name !== 'todo-history' || call.operation !== 'PutItem' || ++writeCount !== 5)
        return proceed(call);
      await stack.pool('history').kill();
      return hangForever();
    };
    await runConcurrently(12, (index) => user.save(`t${index}`));
    await waitForHistory(user, 12);
    expect(writeCount).to.be.above(12);
  });

  it('is not held up by a poison message or record, which are kept whole until redrive replays them', async () => {
    const user = await stack.user();
    stack.hooks.call = (call, proceed) => {
      if (call.principal.name === 'todo-history' && call.body.includes('bad-message')) throw createThrottlingError();
      return proceed(call);
    };
    stack.hooks.invoke = async (name, event, proceed) =>
      name === 'todo-relay' && event.includes('bad-record') ? { error: 'Injected by a test' } : proceed(event);
    for (const id of ['before', 'bad-record', 'bad-message', 'after']) await user.save(id);
    expect((await waitForHistory(user, 2)).map(({ subject }) => subject)).to.eql(['after', 'before']);
    const consoleState = await waitUntil(async () => {
      stack.skipVisibility();
      const state = await (await fetch(`${stack.outputs.consoleUrl}/state.json`)).json();
      expect([state.deadLetters.length, state.failedBatches.length]).to.eql([1, 1]);
      return state;
    });
    expect(JSON.parse(consoleState.deadLetters[0].body).data.todo.description).to.equal('Todo bad-message');

    const failedRedrive = await runCli('redrive', '--data', stack.data);
    expect(failedRedrive.code).to.equal(1);
    expect(failedRedrive.stderr).to.include('2 failed again');

    Object.assign(stack.hooks, { call: undefined, invoke: undefined });
    expect((await runCli('redrive', '--data', stack.data)).stdout).to.include(
      '2 dead letter(s) and stream batch(es) replayed',
    );
    expect((await waitForHistory(user, 4)).map(({ subject }) => subject)).to.eql([
      'after',
      'bad-message',
      'bad-record',
      'before',
    ]);
  });
});
