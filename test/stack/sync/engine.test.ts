import { ApiClient, ChangeSocket, CommandQueue, StoredReplica, SyncEngine } from '@todo-stack/sdk';
import { selectRecords } from '@todo-stack/shared-types';
import { buildAddRecordStep, buildEditRecordStep } from '@todo-stack/shared-types/records';
import { buildAddStep, buildDoneStep, buildPatchSteps } from '@todo-stack/shared-types/rules';
import { expect } from 'chai';
import { Device } from '../../support/device.ts';
import { fetchServerState } from '../../support/replica.ts';
import { useStack } from '../../support/stack.ts';
import { waitUntil } from '../../support/wait.ts';

const createContext = () => ({
  now: Date.now(),
  timeZone: 'UTC',
  newId: () => crypto.randomUUID(),
  isMember: () => true,
});
const TIMESTAMP = new Date().toISOString();
const TODO = {
  id: 'a',
  description: 'Run',
  priority: 'normal',
  done: false,
  version: 0,
  createdAt: TIMESTAMP,
  updatedAt: TIMESTAMP,
};

describe('the sync engine, in Node', () => {
  const stack = useStack();

  /** A device with no persistent storage. */
  function createDevice(token) {
    const device = { isOnline: true, errors: [] };
    const api = new ApiClient(stack.outputs.apiUrl, {
      getAccessToken: async () => (device.isOnline ? token : Promise.reject(new Error('Offline'))),
      renewAccessToken: async () => {},
    });
    const replica = new StoredReplica(
      { read: async () => undefined, write: async () => {} },
      { device: crypto.randomUUID() },
    );
    const engine = new SyncEngine({
      api,
      replica,
      lockName: crypto.randomUUID(),
      getReplayContext: createContext,
      isSignedIn: () => true,
      isVisible: () => true,
      onSuccess() {},
      onFailure: async (error) => void device.errors.push(error.message),
    });
    const socket = new ChangeSocket(api, replica, () => engine.notifyChange());
    return Object.assign(device, { replica, engine, socket, queue: new CommandQueue(replica) });
  }

  it('keeps commands while offline, and a second device then gets them through its socket', async () => {
    const token = await stack.token(crypto.randomUUID());
    const [first, second] = [createDevice(token), createDevice(token)];
    const controller = new AbortController();
    const connection = second.socket.stayConnected(controller.signal);
    await waitUntil(() => expect(second.replica.state.facts.token).to.be.a('string'));

    first.isOnline = false;
    await first.queue.enqueue([
      buildAddStep(TODO, createContext()),
      ...buildPatchSteps(TODO, { notes: 'Far' }, createContext()),
    ]);
    await first.engine.push();
    expect([first.errors, first.queue.getPending().length]).to.eql([['Offline'], 2]);

    first.isOnline = true;
    await first.engine.push();
    expect(first.replica.state.queue).to.eql([]);
    await waitUntil(() => expect(second.replica.state.todos.get('a')).to.include({ notes: 'Far', version: 2 }));
    controller.abort();
    await connection;
  });

  it('queues commands for records, and stores the record that made an add moot or an edit conflict', async () => {
    const token = await stack.token(crypto.randomUUID());
    const [first, second] = [createDevice(token), createDevice(token)];
    const filter = { kind: 'filter', id: 'a', name: 'Urgent', q: 'p1' };
    await first.queue.enqueue([
      buildAddRecordStep(filter, createContext()),
      buildAddStep(TODO, createContext()),
      buildEditRecordStep(filter, { q: 'p2' }, createContext()),
    ]);
    await first.engine.push();
    await second.queue.enqueue([
      buildAddRecordStep({ ...filter, id: 'b', name: 'URGENT' }, createContext()),
      buildEditRecordStep(filter, { q: 'p3' }, createContext()),
    ]);
    await second.engine.refresh();
    expect(second.replica.state.queue.map(({ refusal }) => refusal.reason)).to.eql(['It was changed elsewhere.']);
    for (const { replica, errors } of [first, second])
      expect([selectRecords(replica.state.records.values(), 'filter'), errors]).to.eql([[{ ...filter, q: 'p2' }], []]);
  });

  it('corrects a subtask that it predicted from an outdated tree', async () => {
    const user = await stack.user();
    for (const [id, parentId] of Object.entries({ a: null, b: 'a', c: 'b' })) await user.save(id, { parentId });
    await stack.settled();
    const device = new Device(user.call);
    const { todos } = await device.refresh();
    await user.ok('PATCH', '/todos/b', { parentId: null });
    await device.queue.enqueue([buildDoneStep(todos.a, true, createContext())]);
    await waitUntil(async () => expect((await device.refresh()).todos.b).not.to.have.property('parentId'));
    const { predictions } = device.replica.state.facts;
    expect(predictions.keys).to.eql(['c']);
    await device.replica.update({ facts: { predictions: { ...predictions, at: predictions.at - 121_000 } } });
    expect(await device.refresh()).to.eql(await fetchServerState(user));
  });

  it('keeps a conflicting edit for the user, and stores the todo that the server has', async () => {
    const token = await stack.token(crypto.randomUUID());
    const [first, second] = [createDevice(token), createDevice(token)];
    await first.queue.enqueue([buildAddStep(TODO, createContext())]);
    await first.engine.push();
    for (const [device, description] of [
      [first, 'Mine'],
      [second, 'Theirs'],
    ]) {
      await device.queue.enqueue(buildPatchSteps(TODO, { description }, createContext()));
      await device.engine.push();
    }
    expect(second.replica.state.queue.map(({ refusal }) => refusal.isConflict)).to.eql([true]);
    expect(second.replica.state.todos.get('a')).to.include({ description: 'Mine' });
    await second.queue.discard(second.replica.state.queue);
    expect(second.replica.state.queue).to.eql([]);
  });
});
