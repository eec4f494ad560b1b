import { expect } from 'chai';
import { createKeyCaller, createSharedList, createTestUser } from '../../support/lists.ts';
import { useServers } from '../../support/server.ts';
import { useStack } from '../../support/stack.ts';
import { readPartition, runJobNow } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';
import { ARCHIVING_CONFIG } from './config.ts';

describe('the privacy of history', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  const startServer = useServers();
  let [owner, list] = [];
  beforeEach(async () => {
    owner = await createTestUser(stack);
    list = await createSharedList(owner);
  });

  async function getDescriptions(user, query = '') {
    await stack.settled();
    return [
      ...new Set((await user.all(list.toListPath(`/history${query}`))).map(({ data }) => data.todo.description)),
    ].sort();
  }
  async function archiveTodo(id, description) {
    await list.save(owner, id, { description, done: true });
    return waitUntil(async () => {
      const todo = (await owner.all(list.toListPath('/archive'))).find(
        (archived) => archived.description === description,
      );
      expect(todo).to.be.an('object');
      return todo;
    });
  }
  /** Pauses the functions that match `pattern`, and returns a function that resumes them. */
  function pauseFunctions(pattern) {
    const { promise, resolve } = Promise.withResolvers();
    stack.hooks.invoke = async (name, event, proceed) => {
      if (pattern.test(name)) await promise;
      return proceed(event);
    };
    return resolve;
  }

  describe('for a new member', () => {
    it('shows earlier events only of todos that are still in the list or its archive', async () => {
      for (const id of ['deleted', 'moved', 'live', 'reused']) await list.save(owner, id, { description: id });
      for (const id of ['deleted', 'reused']) await owner.ok('DELETE', list.toListPath(`/todos/${id}`));
      await owner.ok('POST', list.toListPath('/todos/moved/move'), { list: null });
      await list.save(owner, 'reused', { description: 'same id' });
      await archiveTodo('archived', 'archived first');
      await archiveTodo('archived', 'archived second');
      const viewer = await list.addMember(await createTestUser(stack), 'viewer');
      await list.save(owner, 'later', { description: 'later' });
      await owner.ok('DELETE', list.toListPath('/todos/later'));

      const expected = ['archived first', 'archived second', 'later', 'live', 'same id'];
      expect(await getDescriptions(viewer)).to.eql(expected);
      expect(await getDescriptions(await createKeyCaller(stack, viewer), '?limit=2')).to.eql(expected);
      expect(await getDescriptions(viewer, '?todo=deleted')).to.eql([]);
      expect(await getDescriptions(viewer, '?todo=reused')).to.eql(['same id']);
      expect(await getDescriptions(owner)).to.include.members(['deleted', 'moved', 'reused']);
    });

    it('neither shows nor delivers an event from before they joined that arrives late', async () => {
      const [viewer, receiver] = [await createTestUser(stack), await startServer()];
      await viewer.ok('POST', '/subscriptions', { channel: 'webhook', address: receiver.url });
      const resume = pauseFunctions(/history|fanout/);
      await list.save(owner, 'secret');
      await owner.ok('DELETE', list.toListPath('/todos/secret'));
      await list.addMember(viewer, 'viewer');
      resume();
      expect([await getDescriptions(viewer), receiver.requests]).to.eql([[], []]);
      expect(await getDescriptions(owner)).to.eql(['Todo secret']);
    });

    it('counts from the latest time that they joined', async () => {
      const member = await list.addMember(await createTestUser(stack));
      await list.remove(member);
      await list.save(owner, 'secret');
      await owner.ok('DELETE', list.toListPath('/todos/secret'));
      await list.addMember(member);
      expect(await getDescriptions(member)).to.eql([]);
    });
  });

  describe('after a permanent deletion', () => {
    const getStoredText = async () => JSON.stringify(await readPartition(stack, `LIST#${list.id}`));

    it('erases the events of that todo at once, and those of no other todo with its id', async () => {
      const longId = 'x'.repeat(128);
      for (const id of ['a', longId]) {
        await archiveTodo(id, `Secret ${id}`);
        await archiveTodo(id, `Kept ${id}`);
      }
      await archiveTodo('b', 'Secret b');
      await list.save(owner, 'b', { description: 'Live' });
      await stack.settled();
      for (const { id, description } of await owner.all(list.toListPath('/archive'))) {
        if (description.startsWith('Secret')) await owner.ok('DELETE', list.toListPath(`/archive/${id}`));
      }
      expect(await getStoredText()).not.to.include('Secret');
      expect(await getDescriptions(owner)).to.eql(['Kept a', `Kept ${longId}`, 'Live']);
    });

    it('stores no event that arrives late, and delivers none', async () => {
      const receiver = await startServer();
      await owner.ok('POST', '/subscriptions', { channel: 'webhook', address: receiver.url });
      const resume = pauseFunctions(/history|fanout/);
      await archiveTodo('a', 'Secret');
      await owner.ok('DELETE', list.toListPath('/archive/a'));
      resume();
      await stack.settled();
      expect(await getStoredText()).not.to.include('Secret');
      expect(receiver.requests).to.eql([]);
    });

    it('erases in a second pass what the index did not show yet, and keeps the events of a later import', async () => {
      const todo = await archiveTodo('a', 'Secret');
      await stack.settled();
      stack.hooks.call = (call, proceed) =>
        call.principal.name === 'todo-api' && call.body.includes('"IndexName"')
          ? proceed({ ...call, body: String(call.body).replace('HISTORY#', 'NOTHING#') })
          : proceed(call);
      await owner.ok('DELETE', list.toListPath('/archive/a'));
      stack.hooks.call = undefined;
      await owner.ok('POST', list.toListPath('/imports'), [
        { ...todo, archivedAt: undefined, description: 'Imported', done: false },
      ]);
      expect(await getDescriptions(owner)).to.eql(['Imported', 'Secret']);
      const marker = (await readPartition(stack, `LIST#${list.id}`)).find(({ type }) => type.S === 'erasure');
      await runJobNow(stack, marker.pk.S, marker.sk.S);
      expect(await getDescriptions(owner)).to.eql(['Imported']);
    });

    it('erases the events that an earlier release kept when it is sent again, but not those of an ordinary deletion', async () => {
      await archiveTodo('a', 'Secret');
      await list.save(owner, 'b');
      await owner.ok('DELETE', list.toListPath('/todos/b'));
      await stack.settled();
      const Key = { pk: { S: `LIST#${list.id}` }, sk: { S: 'TODO#a' } };
      const { TableNames } = await stack.cloud.engine.call('ListTables', {});
      const TableName = TableNames.find((name) => name !== stack.outputs.tableName);
      await stack.cloud.engine.call('DeleteItem', { TableName, Key });
      for (const id of ['a', 'b']) await owner.ok('DELETE', list.toListPath(`/archive/${id}`));
      expect(await getDescriptions(owner)).to.eql(['Todo b']);
    });
  });
});
