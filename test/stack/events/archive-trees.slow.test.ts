import { expect } from 'chai';
import { buildAddCommand, buildCommand, submitAndGetTodo } from '../../support/commands.ts';
import { matchWrite, runBeforeNextCall } from '../../support/faults.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { hangForever } from '../../support/server.ts';
import { useStack } from '../../support/stack.ts';
import { readPartition, runJobNow, waitUntilAccountPurged } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';
import { ARCHIVING_CONFIG } from './config.ts';

describe('archiving a tree', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  let [user, partition] = [];
  beforeEach(async () => {
    user = await createTestUser(stack);
    partition = `USER#${user.id}`;
  });

  const getIds = async (path) => (await user.all(path)).map(({ id }) => id);
  const getEventTypes = async (path) => (await user.all(path)).map(({ type }) => type);
  const getIdsWithTtl = async () =>
    (await readPartition(stack, partition)).filter(({ type, ttl }) => type.S === 'todo' && ttl).map(({ id }) => id.S);
  const waitUntilArchived = (expected, path = '/archive') =>
    waitUntil(async () => expect(await getIds(path)).to.eql(expected));
  /** Completes todos and forces a TTL on each, as subtasks stored by earlier releases have. */
  async function completeWithTtl(...todoIds) {
    const previousHook = stack.hooks.call;
    stack.hooks.call = (call, proceed) => {
      if (call.operation !== 'PutItem' || !matchWrite('TODO#', 'commands')(call))
        return previousHook ? previousHook(call, proceed) : proceed(call);
      const input = JSON.parse(call.body);
      input.Item.ttl = { N: String(Math.floor(Date.now() / 1000)) };
      return proceed({ ...call, body: JSON.stringify(input) });
    };
    return submitAndGetTodo(user, ...todoIds.map((todoId) => buildCommand('complete', { todoId })));
  }
  async function waitUntilReinserted(id) {
    await waitUntil(async () => {
      expect((await readPartition(stack, partition)).find((item) => item.id?.S === id)).to.have.property(
        'archiveDeferred',
      );
    });
    await stack.settled();
  }

  it('gives a completed subtask no TTL, however it is written', async () => {
    await user.save('parent');
    await user.save('posted', { parentId: 'parent', done: true });
    for (const id of ['patched', 'commanded']) await user.save(id, { parentId: 'parent' });
    await user.ok('PATCH', '/todos/patched', { done: true });
    await submitAndGetTodo(user, buildCommand('complete', { todoId: 'commanded' }));
    await submitAndGetTodo(user, buildAddCommand({ parentId: 'parent', done: true }));
    await user.ok('POST', '/imports', [{ id: 'imported', description: 'Imported', parentId: 'parent', done: true }]);
    await user.save('control', { done: true });
    await waitUntilArchived(['control']);
    await user.ok('POST', '/archive/control/restore');
    await user.ok('PATCH', '/todos/control', { parentId: 'parent' });
    await stack.settled();
    await runJobNow(stack, partition, 'TREES');
    expect(await getIds('/todos')).to.eql(['a', 'commanded', 'control', 'imported', 'parent', 'patched', 'posted']);
    expect([await getIdsWithTtl(), await getIds('/archive')]).to.eql([[], []]);
  });

  it('archives all of it with its root, with one event for each todo, in a shared list too', async () => {
    const list = await createSharedList(user);
    for (const toPath of [(path) => path, list.toListPath]) {
      const saveTodo = (id, fields) =>
        user.ok('POST', toPath('/todos'), { id, description: id, priority: 'low', ...fields });
      await saveTodo('a');
      await saveTodo('b', { parentId: 'a', done: true });
      await saveTodo('c', { parentId: 'b', done: true, notes: 'Kept' });
      await saveTodo('other', { parentId: 'missing' });
      await saveTodo('a', { done: true });
      await waitUntilArchived(['a', 'b', 'c'], toPath('/archive'));
      await stack.settled();
      expect(await getIds(toPath('/todos'))).to.eql(['other']);
      expect((await user.all(toPath('/archive')))[2]).to.include({ parentId: 'b', notes: 'Kept' });
      expect(await getEventTypes(toPath('/history?todo=c'))).to.eql(['todo.archived', 'todo.created']);
      expect(await getEventTypes(toPath('/history?todo=a'))).to.eql([
        'todo.archived',
        'todo.completed',
        'todo.created',
      ]);
    }
  });

  async function archiveTree() {
    await user.save('a');
    await user.save('b', { parentId: 'a' });
    await user.save('c', { parentId: 'b' });
    await user.save('other', { done: true });
    await user.ok('PATCH', '/todos/a', { done: true });
    await waitUntilArchived(['a', 'b', 'c', 'other']);
    await stack.settled();
  }

  it('is undone for the whole tree by restoring its root', async () => {
    await archiveTree();
    await user.ok('POST', '/archive/a/restore');
    expect([await getIds('/todos'), await getIds('/archive')]).to.eql([['a', 'b', 'c'], ['other']]);
    await user.ok('DELETE', '/todos/a?subtasks=true');
    expect(await getIds('/todos')).to.eql([]);
  });

  it('is undone by the worker if the request that restores it is killed', async () => {
    await archiveTree();
    stack.hooks.call = async (call, proceed) => {
      if (!matchWrite('TODO#b', 'api')(call) || !call.body.includes('restoredFrom')) return proceed(call);
      stack.hooks.call = undefined;
      await stack.pool('api').kill();
      return hangForever();
    };
    expect((await user.post('/archive/a/restore')).status).to.equal(500);
    await runJobNow(stack, partition, 'RESTORE#a');
    expect([await getIds('/todos'), await getIds('/archive')]).to.eql([['a', 'b', 'c'], ['other']]);
  });

  it('keeps a subtask that an earlier release gave a TTL, with no event, and does not undo its deletion on a replay', async () => {
    const batches = [];
    stack.hooks.invoke = (name, event, proceed) => {
      if (name === 'todo-archiver') batches.push(event);
      return proceed(event);
    };
    await user.save('yearly', { dueDate: '2031-01-01', repeat: { rule: 'FREQ=YEARLY' } });
    await user.save('step', { parentId: 'yearly' });
    const expected = [await completeWithTtl('step'), await user.ok('GET', '/todos/yearly')];
    await waitUntilReinserted('step');
    expect([await user.all('/todos'), await getIds('/archive'), await getIdsWithTtl()]).to.eql([expected, [], []]);
    expect(await getEventTypes('/history?todo=step')).to.eql(['todo.completed', 'todo.created']);

    await user.ok('DELETE', '/todos/step');
    await stack.cloud.lambda.invoke(stack.pool('archiver').spec.arn, batches[0]);
    expect([await getIds('/todos'), await getIds('/archive')]).to.eql([['yearly'], []]);
  });

  it('keeps a subtask whose parent expires with it, below an open root', async () => {
    await user.save('a');
    await user.save('b', { parentId: 'a' });
    await user.save('c', { parentId: 'b' });
    await completeWithTtl('c', 'b');
    for (const id of ['b', 'c']) await waitUntilReinserted(id);
    expect([await getIds('/todos'), await getIds('/archive')]).to.eql([['a', 'b', 'c'], []]);
  });

  it('waits for the last open subtask', async () => {
    await user.save('b', { parentId: 'a' });
    await user.save('a', { done: true });
    await waitUntilReinserted('a');
    await runJobNow(stack, partition, 'TREES');
    expect([await getIds('/todos'), await getIdsWithTtl()]).to.eql([['a', 'b'], []]);
    await user.ok('PATCH', '/todos/b', { done: true });
    await stack.settled();
    await runJobNow(stack, partition, 'TREES');
    await waitUntilArchived(['a', 'b']);
  });

  it('archives completed subtasks whose parent is missing, or which form a cycle', async () => {
    await user.save('a', { parentId: 'missing', done: true });
    await user.save('b', { parentId: 'c', done: true });
    await user.save('c', { parentId: 'b', done: true });
    await stack.settled();
    await runJobNow(stack, partition, 'TREES');
    await waitUntilArchived(['a', 'b', 'c']);
    await stack.settled();
    await runJobNow(stack, partition, 'TREES');
    expect((await readPartition(stack, partition)).find(({ sk }) => sk.S === 'TREES')).not.to.have.property('gsi1pk');
  });

  const isRemovalOfSubtask = (call) => matchWrite('TODO#b', 'archiver')(call) && call.body.includes('"deleted"');

  it('leaves a subtask that is reopened meanwhile in the list', async () => {
    for (const id of ['b', 'c']) await user.save(id, { parentId: 'a', done: true });
    const reopened = runBeforeNextCall(stack, isRemovalOfSubtask, () => user.ok('PATCH', '/todos/b', { done: false }));
    await user.save('a', { done: true });
    await reopened;
    await stack.settled();
    expect([await getIds('/todos'), await getIds('/archive')]).to.eql([['b'], ['a', 'c']]);
  });

  it('finishes after a failed write, with an edit that was made meanwhile', async () => {
    await user.save('b', { parentId: 'a', done: true });
    stack.hooks.call = async (call, proceed) => {
      if (!isRemovalOfSubtask(call)) return proceed(call);
      stack.hooks.call = undefined;
      await user.ok('PATCH', '/todos/b', { notes: 'Edited' });
      return { status: 500, body: '{}' };
    };
    await user.save('a', { done: true });
    await waitUntil(async () => expect(await getIds('/todos')).to.eql([]));
    expect((await user.all('/archive')).map(({ notes }) => notes)).to.eql([undefined, 'Edited']);
  });

  it('reinserts nothing into an account that has been purged meanwhile', async () => {
    await user.save('a');
    await user.save('b', { parentId: 'a' });
    const purged = Promise.withResolvers();
    stack.hooks.invoke = async (name, event, proceed) => {
      if (name !== 'todo-archiver') return proceed(event);
      stack.hooks.invoke = undefined;
      await user.ok('DELETE', '/me');
      await waitUntilAccountPurged(stack, user).then(purged.resolve, purged.reject);
      return proceed(event);
    };
    await completeWithTtl('b');
    await purged.promise;
    await stack.settled();
    // The change log may name the todo's id until its entry expires.
    const types = (await readPartition(stack, partition)).map(({ type }) => type.S).filter((type) => type !== 'change');
    expect(types).to.eql(['profile']);
  });
});
