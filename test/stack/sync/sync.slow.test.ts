import { expect } from 'chai';
import { blockCallsUntilCount, matchWrite, recordTableCalls, runBeforeNextCall } from '../../support/faults.ts';
import { toBearerHeaders } from '../../support/http.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { fetchServerState, Replica } from '../../support/replica.ts';
import { useStack } from '../../support/stack.ts';
import { readChangeLog, removeItem, waitUntilAccountPurged } from '../../support/tables.ts';
import { runConcurrently, waitUntil } from '../../support/wait.ts';
import { ARCHIVING_CONFIG } from '../events/config.ts';

const EMPTY_PAGE = { reset: false, todos: [], deleted: [], more: false };

describe('GET /sync', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  let [user, replica] = [];
  beforeEach(async () => {
    user = await createTestUser(stack);
    replica = new Replica(user);
  });
  async function fetchNextPage(limit) {
    await stack.settled();
    const { token, ...page } = await replica.step(limit);
    return page;
  }
  async function expectConvergence() {
    await stack.settled();
    expect(await replica.catchUp()).to.eql(await fetchServerState(user));
  }

  it('starts with everything, in pages of which only the first resets, and then has nothing new', async () => {
    const list = await createSharedList(user);
    for (const id of ['a', 'b', 'c']) await Promise.all([user.save(id), list.save(user, id)]);
    const pages = [await fetchNextPage(4), await fetchNextPage(4)];
    expect(pages.map(({ reset, more, todos }) => [reset, more, todos.length])).to.eql([
      [true, true, 4],
      [false, false, 2],
    ]);
    expect(pages[0].lists).to.eql([{ id: list.id, name: 'Home', role: 'owner' }]);
    expect(await fetchNextPage()).to.eql(EMPTY_PAGE);
    await expectConvergence();
  });

  it('gives each changed todo once and whole, also after a save that made no event', async () => {
    for (const id of ['a', 'b', 'c']) await user.save(id);
    await fetchNextPage();
    for (let attempt = 0; attempt < 3; attempt++) await user.save('a');
    await user.ok('DELETE', '/todos/b');
    expect(await fetchNextPage()).to.eql({
      ...EMPTY_PAGE,
      todos: [await user.ok('GET', '/todos/a')],
      deleted: [{ id: 'b' }],
    });
  });

  it('follows an import, a move, archiving and a restore without a reset', async () => {
    const list = await createSharedList(user);
    await fetchNextPage();
    await user.ok('POST', '/imports', 'One\nTwo');
    await user.save('a');
    await expectConvergence();
    await user.ok('POST', '/todos/a/move', { list: list.id });
    await expectConvergence();
    await user.ok('PATCH', list.toListPath('/todos/a'), { done: true });
    await waitUntil(async () => expect(await user.all(list.toListPath('/archive'))).to.have.length(1));
    expect((await fetchNextPage()).deleted).to.eql([{ id: 'a', listId: list.id }]);
    await user.ok('POST', list.toListPath('/archive/a/restore'));
    await expectConvergence();
    expect([replica.todos.size, replica.resets]).to.eql([3, 1]);
  });

  it('follows joining, renaming, a new role, removal and deletion', async () => {
    const owner = await createTestUser(stack);
    const [list, other] = [await createSharedList(owner), await createSharedList(owner)];
    for (const sharedList of [list, other]) await sharedList.save(owner, 'a');
    await fetchNextPage();
    for (const step of [
      () => Promise.all([list.addMember(user), other.addMember(user)]),
      () => owner.ok('PATCH', list.path, { name: 'Renamed' }),
      () => list.setRole(user, 'viewer'),
      () => list.remove(user),
      () => owner.ok('DELETE', other.path),
    ]) {
      await step();
      await expectConvergence();
    }
    expect([replica.todos.size, replica.resets]).to.eql([0, 1]);
  });

  it('gives nothing of a list after a removal, although the log still names its todos', async () => {
    const owner = await createTestUser(stack);
    const list = await createSharedList(owner);
    await fetchNextPage();
    await list.addMember(user);
    await list.save(owner, 'a');
    await stack.settled();
    await list.remove(user);
    await replica.catchUp();
    expect([...replica.todos.values(), ...replica.lists]).to.eql([]);
  });

  /** Returns a list that the user has left, whose only todo is in the replica but has since been deleted. */
  async function createAndLeaveList() {
    const owner = await createTestUser(stack);
    const list = await createSharedList(owner);
    await list.addMember(user);
    await list.save(owner, 'a');
    await expectConvergence();
    await list.remove(user);
    await owner.ok('DELETE', list.toListPath('/todos/a'));
    await stack.settled();
    return list;
  }

  it('drops what was deleted while the user was away from a list', async () => {
    await (await createAndLeaveList()).addMember(user);
    await expectConvergence();
  });

  it('does so too when they come back in the middle of a request', async () => {
    const list = await createAndLeaveList();
    const rejoined = Promise.withResolvers();
    stack.hooks.call = async (call, proceed) => {
      if (call.principal.name !== 'todo-api' || !call.body.includes(`LIST#${list.id}`)) return proceed(call);
      stack.hooks.call = undefined;
      const response = await proceed(call);
      await list.addMember(user).then(rejoined.resolve, rejoined.reject);
      return response;
    };
    await Promise.all([replica.step(), rejoined.promise]);
    await expectConvergence();
  });

  it('makes one table call when nothing is new, and reads only what has changed otherwise', async () => {
    const lists = [];
    await runConcurrently(5, async () => lists.push(await createSharedList(user)));
    await runConcurrently(10, (index) => lists[index % 5].save(user, `t${index}`));
    await expectConvergence();
    async function getSyncOperations() {
      await stack.settled();
      const calls = recordTableCalls(stack);
      await replica.step();
      return calls.filter(({ metering }) => !metering).map(({ operation }) => operation);
    }
    expect(await getSyncOperations()).to.eql(['Query']);
    await lists[0].save(user, 'new');
    expect((await getSyncOperations()).slice(-3)).to.eql(['Query', 'BatchGetItem', 'BatchGetItem']);
  });

  it('resets for a token whose entries have expired, but not for one that has read them all', async () => {
    const staleReplica = new Replica(user);
    await staleReplica.step();
    for (const id of ['a', 'b']) await user.save(id).then(expectConvergence);
    const { token } = staleReplica;
    // TTL deletion is unordered, so the log first has a gap, and then is empty.
    for (const entry of await readChangeLog(stack, user)) {
      await removeItem(stack, entry);
      expect((await user.ok('GET', `/sync?since=${token}`)).reset).to.equal(true);
    }
    await user.save('c');
    expect((await fetchNextPage()).todos.map(({ id }) => id)).to.eql(['c']);
  });

  it('resets after a purge, however much was written since', async () => {
    await user.save('old');
    await expectConvergence();
    await user.ok('DELETE', '/me');
    await waitUntilAccountPurged(stack, user);
    for (const id of ['a', 'b', 'c']) await user.save(id).then(stack.settled);
    await expectConvergence();
    expect([...replica.todos.keys()]).to.eql(['a', 'b', 'c']);
  });

  it('leaves no entry behind that lands after a purge', async () => {
    const lateWrite = runBeforeNextCall(stack, matchWrite('SYNC#'), () =>
      user.ok('DELETE', '/me').then(() => waitUntilAccountPurged(stack, user)),
    );
    await user.save('a');
    await lateWrite;
    await stack.settled();
    await waitUntilAccountPurged(stack, user);
  });

  it('misses neither of two changes that are logged at once', async () => {
    const lists = [await createSharedList(user), await createSharedList(user)];
    await expectConvergence();
    blockCallsUntilCount(stack, 2, matchWrite('SYNC#'));
    await Promise.all(lists.map((list) => list.save(user, 'a')));
    await expectConvergence();
  });

  it('keeps a key, or a request with ?list=, to its one list', async () => {
    const list = await createSharedList(user);
    const createReadKey = async (id) =>
      stack.as(toBearerHeaders((await user.ok('POST', '/keys', { name: 'k', scopes: ['todos:read'], list: id })).key));
    const [personal, shared] = [new Replica(await createReadKey(null)), new Replica(await createReadKey(list.id))];
    for (const id of ['a', 'b']) {
      await Promise.all([user.save(id), list.save(user, id), createSharedList(user)]);
      await stack.settled();
      await Promise.all([personal.catchUp(), shared.catchUp()]);
    }
    expect([[...personal.todos.keys()], personal.lists]).to.eql([['a', 'b'], []]);
    expect([[...shared.todos.keys()], shared.lists.length]).to.eql([[`${list.id}:a`, `${list.id}:b`], 1]);
    expect((await user.ok('GET', list.toListPath('/sync'))).todos).to.eql([...shared.todos.values()]);
  });

  it("refuses a malformed token, another user's, and one for other lists", async () => {
    await fetchNextPage();
    const { token } = replica;
    const list = await createSharedList(user);
    for (const response of [
      await user.get('/sync?since=x'),
      await user.get(`/sync?since=${token.slice(0, -2)}`),
      await (await stack.user()).get(`/sync?since=${token}`),
      await user.get(list.toListPath(`/sync?since=${token}`)),
    ]) {
      expect(response.body).to.include({ status: 400, code: 'invalid_cursor' });
    }
  });

  it('limits its pages to the maximum response size', async () => {
    await fetchNextPage();
    // Skip `history` and `fanout`, which are irrelevant here and slow for todos of this size.
    stack.hooks.invoke = async (name, event, proceed) =>
      /history|fanout/.test(name) ? { result: '{"batchItemFailures":[]}' } : proceed(event);
    await runConcurrently(60, (index) => user.save(`t${index}`, { notes: '\x01'.repeat(16_384) }));
    await stack.settled();
    for (const client of [replica, new Replica(user)]) {
      expect((await client.step()).more).to.equal(true);
      expect(await client.catchUp()).to.eql(await fetchServerState(user));
    }
  });
});
