import { expect } from 'chai';
import { buildAddCommand, submitCommands } from '../../support/commands.ts';
import { recordTableCalls } from '../../support/faults.ts';
import { createKeyCaller, createSharedList, createTestUser } from '../../support/lists.ts';
import {
  ALL_KINDS,
  buildAddCategory,
  buildAddFilter,
  buildRecordCommand,
  fetchRecords,
} from '../../support/records.ts';
import { Replica } from '../../support/replica.ts';
import { flushSocket, openSocket } from '../../support/sockets.ts';
import { useStack } from '../../support/stack.ts';
import { readPartition, waitUntilAccountPurged } from '../../support/tables.ts';

describe('syncing records', () => {
  const stack = useStack();
  let [alice, bob, list] = [];
  beforeEach(async () => {
    [alice, bob] = [await createTestUser(stack), await createTestUser(stack)];
    list = await createSharedList(alice);
  });

  async function createReplica(caller, kinds = ALL_KINDS) {
    await stack.settled();
    const replica = new Replica(caller, kinds);
    await replica.catchUp();
    return replica;
  }
  async function pullPage(replica) {
    await stack.settled();
    return replica.step();
  }

  it('gives every kind, whole, and only on request', async () => {
    await alice.ok('PATCH', '/me', { name: 'Alice', weekStart: 'sunday' });
    await submitCommands(
      alice,
      buildAddFilter('Urgent'),
      buildAddCategory('Own'),
      buildAddCategory('Dairy', { list: list.id }),
    );
    const { usage, ...me } = await alice.ok('GET', '/me');
    expect(me).to.deep.include({ weekStart: 'sunday', filters: [{ name: 'Urgent', q: 'p1' }] });
    expect(await fetchRecords(alice, ALL_KINDS)).to.have.deep.members([
      { kind: 'me', ...me },
      { kind: 'filter', id: 'Urgent', name: 'Urgent', q: 'p1' },
      { kind: 'category', id: 'Own', name: 'Own' },
      { kind: 'category', id: 'Dairy', listId: list.id, name: 'Dairy' },
      { kind: 'member', id: alice.id, listId: list.id, name: 'Alice', role: 'owner' },
    ]);
    expect(await alice.ok('GET', '/sync')).to.have.all.keys('reset', 'lists', 'todos', 'deleted', 'token', 'more');
    for (const kinds of ['todo', 'me,', 'constructor'])
      expect((await alice.get(`/sync?kinds=${kinds}`)).body.fieldErrors).to.have.keys('kinds');
  });

  it('resets a token for other kinds, and answers an unchanged one with one query', async () => {
    const [plain, { token }] = [await createReplica(alice, ''), await createReplica(alice, 'member,filter')];
    const isReset = async (since, kinds) => (await alice.ok('GET', `/sync?since=${since}&kinds=${kinds}`)).reset;
    expect([await isReset(plain.token, 'me'), await isReset(token, 'member'), await isReset(token, '')]).to.eql([
      true,
      true,
      true,
    ]);
    const calls = recordTableCalls(stack);
    expect(await isReset(token, 'filter,member')).to.equal(false);
    expect(calls.filter(({ metering }) => !metering).map(({ operation }) => operation)).to.eql(['Query']);
  });

  it('tells the other members of a join, a name, a role, a disabled account and a departure', async () => {
    const [replica, admin] = [await createReplica(alice), await createTestUser(stack, { admin: true })];
    const socket = await openSocket((await alice.ok('POST', '/sync/ticket')).url);
    const ref = { kind: 'member', id: bob.id, listId: list.id };
    for (const [change, expected] of [
      [() => list.addMember(bob), { role: 'editor' }],
      [() => bob.ok('PATCH', '/me', { name: 'Bob' }), { role: 'editor', name: 'Bob' }],
      [() => list.setRole(bob, 'viewer'), { role: 'viewer', name: 'Bob' }],
      [
        () => admin.ok('PATCH', `/users/${bob.id}`, { disabled: true }),
        { role: 'viewer', name: 'Bob', disabled: true },
      ],
      [() => list.remove(bob), undefined],
    ]) {
      await change();
      const { reset, records, removed } = await pullPage(replica);
      expect([reset, records, removed]).to.eql(expected ? [false, [{ ...ref, ...expected }], []] : [false, [], [ref]]);
      await flushSocket(socket);
      expect(socket.messages.splice(0)).to.have.length(1);
    }
    socket.terminate();
  });

  it('follows the profile, and keeps metered requests out of the stream', async () => {
    const replica = await createReplica(bob, 'me');
    expect([...replica.records.values()][0])
      .to.include({ timeZone: 'UTC', weekStart: 'monday' })
      .and.not.have.property('timeZoneChosen');
    await bob.ok('PATCH', '/me', { timeZone: 'UTC' });
    expect((await pullPage(replica)).records[0]).to.include({ timeZone: 'UTC', timeZoneChosen: true });
    await bob.ok('PATCH', '/me', { dateOrder: 'dmy' });
    expect((await pullPage(replica)).records[0]).to.include({ dateOrder: 'dmy' });
    const profile = (await readPartition(stack, `USER#${bob.id}`)).find(({ sk }) => sk.S === 'PROFILE');
    expect(profile).not.to.have.property('changeMarker');
  });

  it("gives a key for one list none of the user's own kinds, and no notification of them", async () => {
    const keys = [
      await createKeyCaller(stack, alice, { list: null }),
      await createKeyCaller(stack, alice, { list: list.id }),
    ];
    const replicas = [await createReplica(keys[0]), await createReplica(keys[1])];
    expect(replicas.map(({ records }) => [...records.values()].map(({ kind }) => kind))).to.eql([[], ['member']]);
    const socket = await openSocket((await keys[0].ok('POST', '/sync/ticket')).url);
    await submitCommands(alice, buildAddFilter('Private'));
    for (const replica of replicas) expect(await pullPage(replica)).to.deep.include({ records: [], removed: [] });
    await flushSocket(socket);
    expect(socket.messages).to.eql([]);
    socket.terminate();
  });

  it('does not notify the device that sent the command', async () => {
    await stack.settled();
    const sockets = [];
    for (const device of ['own', 'other'])
      sockets.push(await openSocket((await alice.ok('POST', `/sync/ticket?device=${device}`)).url));
    for (const command of [buildAddFilter('Urgent'), buildAddCategory('Own')]) {
      await alice.ok('POST', '/commands?device=own', { commands: [command] });
      await stack.settled();
    }
    await alice.ok('PATCH', '/me', { dateOrder: 'mdy' });
    await stack.settled();
    await Promise.all(sockets.map(flushSocket));
    expect(sockets.map(({ messages }) => messages.length)).to.eql([1, 3]);
    for (const socket of sockets) socket.terminate();
  });

  it('converges one entry at a time, through a snapshot, a join, deletions and a removal', async () => {
    const replica = new Replica(bob, ALL_KINDS);
    async function expectConvergence(expectedCount) {
      await stack.settled();
      for (let more = true; more;) {
        const page = await replica.step(1);
        expect([page.todos, page.deleted, page.records, page.removed].flat()).to.have.length.below(2);
        more = page.more;
      }
      expect([...replica.records.values()])
        .to.have.deep.members(await fetchRecords(bob, ALL_KINDS))
        .and.have.length(expectedCount);
    }
    const inList = { list: list.id };
    await submitCommands(bob, buildAddCommand(), buildAddFilter('b'), buildAddFilter('a'), buildAddCategory('Own'));
    await submitCommands(
      alice,
      buildAddCommand({}, inList),
      buildAddCategory('z', inList),
      buildAddCategory('a', inList),
    );
    await expectConvergence(4);
    await list.addMember(bob);
    await expectConvergence(8);
    await bob.ok('PATCH', '/me', { filters: [{ name: 'c', q: 'p3' }] });
    await submitCommands(alice, buildRecordCommand('category', 'delete', { ...inList, recordId: 'a' }));
    await expectConvergence(6);
    expect(replica.todos.size).to.equal(2);
    await list.remove(bob);
    await submitCommands(alice, buildAddCategory('Secret', inList));
    await expectConvergence(3);
    expect(replica.resets).to.equal(1);
  });

  it('purges the records of a deleted account and of its list', async () => {
    await alice.post('/lists', { name: 'Reserved' }, { 'idempotency-key': 'a' });
    await submitCommands(
      alice,
      buildAddFilter('Urgent'),
      buildAddCategory('Own'),
      buildAddCategory('Dairy', { list: list.id }),
    );
    await alice.ok('DELETE', '/me');
    await waitUntilAccountPurged(stack, alice);
    await stack.settled();
    expect((await readPartition(stack, `LIST#${list.id}`)).filter(({ sk }) => sk.S !== 'LIST')).to.eql([]);
    expect(await readPartition(stack, `USER#${alice.id}`)).to.have.length(1);
  });

  it("syncs a list's colour, which only its owner sets", async () => {
    await list.addMember(bob);
    const replica = await createReplica(bob, '');
    expect((await bob.patch(list.path, { color: 'red' })).status).to.equal(403);
    for (const body of [{ color: 'url(x)' }, {}]) expect((await alice.patch(list.path, body)).status).to.equal(422);
    await alice.ok('PATCH', list.path, { color: '#2f7de1' });
    expect((await pullPage(replica)).lists).to.eql([{ id: list.id, name: 'Home', color: '#2f7de1', role: 'editor' }]);
    expect(await alice.ok('PATCH', list.path, { name: 'House' })).to.include({ color: '#2f7de1' });
    expect(await alice.ok('PATCH', list.path, { color: null })).to.eql({ id: list.id, name: 'House', role: 'owner' });
  });
});
