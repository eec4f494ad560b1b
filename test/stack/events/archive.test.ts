import { expect } from 'chai';
import { buildAddCommand, submitAndGetTodo } from '../../support/commands.ts';
import { createThrottlingError } from '../../support/faults.ts';
import { toBearerHeaders } from '../../support/http.ts';
import { useServers } from '../../support/server.ts';
import { useStack } from '../../support/stack.ts';
import { killWorker, readPartition } from '../../support/tables.ts';
import { runConcurrently, waitUntil } from '../../support/wait.ts';
import { ARCHIVING_CONFIG } from './config.ts';

describe('with archiveAfterDays: 0,', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  const startServer = useServers();
  const getIds = async (user, path) => (await user.all(path)).map(({ id }) => id);
  const waitUntilArchived = (user, expected) =>
    waitUntil(async () => expect(await getIds(user, '/archive')).to.eql(expected));

  const readUserPartition = (userId) => readPartition(stack, `USER#${userId}`);

  describe('the archive', () => {
    it("takes done todos, and neither open ones nor a user's own deletions", async () => {
      const user = await stack.user();
      await user.save('open');
      await user.save('deleted');
      await user.ok('DELETE', '/todos/deleted');
      await user.save('done', { done: true, notes: 'Kept' });
      await waitUntilArchived(user, ['done']);
      expect((await user.ok('GET', '/archive'))[0])
        .to.include({ notes: 'Kept' })
        .and.have.property('archivedAt');
      expect(await getIds(user, '/todos')).to.eql(['open']);
      expect((await (await stack.user()).post('/archive/done/restore')).status).to.equal(404);
      await user.ok('DELETE', '/archive/done');
      await waitUntilArchived(user, []);
    });

    it('does not let a command that is sent again bring back what it took', async () => {
      const [user, addCommand] = [await stack.user(), buildAddCommand({ done: true })];
      await submitAndGetTodo(user, addCommand);
      await waitUntilArchived(user, ['a']);
      await stack.settled();
      expect([await submitAndGetTodo(user, addCommand), await getIds(user, '/todos')]).to.eql([undefined, []]);
    });

    it('restores a todo, which is not archived again at once, and whose TTL reopening clears', async () => {
      const user = await stack.user();
      await user.save('a', { done: true });
      await waitUntilArchived(user, ['a']);
      expect(await user.ok('POST', '/archive/a/restore')).to.include({ id: 'a', done: true });
      await user.save('later', { done: true });
      await waitUntilArchived(user, ['later']);
      await waitUntil(async () => {
        const types = (await user.all('/history?todo=a')).map(({ type }) => type);
        expect(types).to.eql(['todo.restored', 'todo.archived', 'todo.created']);
      });
      await user.ok('PATCH', '/todos/a', { done: false });
      const items = await readUserPartition((await user.ok('GET', '/me')).id);
      expect(items.find(({ type }) => type.S === 'todo')).not.to.have.property('ttl');
    });

    it('keeps both todos when an id is used again', async () => {
      const user = await stack.user();
      const getDescriptions = async () => (await user.all('/archive')).map(({ description }) => description);
      await user.save('a', { description: 'First', done: true });
      await waitUntilArchived(user, ['a']);
      await user.save('a', { description: 'Second', done: true });
      await waitUntil(async () => expect(await getDescriptions()).to.eql(['Second', 'First']));
      const [, id] = await getIds(user, '/archive');
      expect(await user.ok('POST', `/archive/${id}/restore`)).to.include({ id, description: 'First' });
    });

    it('overwrites no newer todo, and brings back nothing when a record is replayed', async () => {
      const user = await stack.user();
      const batches = [];
      stack.hooks.invoke = (name, event, proceed) => {
        if (name === 'todo-archiver') batches.push(event);
        return proceed(event);
      };
      await user.save('a', { done: true });
      await waitUntilArchived(user, ['a']);
      await user.save('a', { description: 'Newer' });
      expect((await user.post('/archive/a/restore')).status).to.equal(409);
      expect(await user.ok('GET', '/todos/a')).to.include({ description: 'Newer' });

      await user.ok('DELETE', '/archive/a');
      await stack.cloud.lambda.invoke(stack.pool('archiver').spec.arn, batches[0]);
      expect(await getIds(user, '/archive')).to.eql([]);
    });
  });

  describe('deleting an account', () => {
    const waitUntilPurged = (id) =>
      waitUntil(async () => {
        const items = await readUserPartition(id);
        expect(items.map(({ sk }) => sk.S)).to.eql(['PROFILE']);
        expect(items[0]).to.have.property('purgedAt');
        return items[0];
      }, 55_000);

    it('purges both tables although its worker is killed, tells no subscriber, and ends its keys', async () => {
      const [user, otherUser, receiver] = [await stack.user(), await stack.user(), await startServer()];
      const { id } = await user.ok('PATCH', '/me', { name: 'Forget me' });
      const { key } = await user.ok('POST', '/keys', { name: 'k', scopes: ['todos:read'] });
      await user.ok('POST', '/subscriptions', { channel: 'webhook', address: receiver.url, events: ['todo.deleted'] });
      await otherUser.save('stays');
      await runConcurrently(40, (index) => user.save(`t${index}`, { done: index === 0 }));
      await waitUntilArchived(user, ['t0']);
      await stack.as(toBearerHeaders(key)).ok('GET', '/todos');

      let batches = 0;
      stack.hooks.call = async (call, proceed) => {
        if (call.operation !== 'BatchWriteItem' || ++batches !== 3) return proceed(call);
        return killWorker(stack);
      };
      expect((await user.delete('/me')).status).to.equal(202);
      await waitUntil(async () => expect((await stack.as(toBearerHeaders(key)).get('/todos')).status).to.equal(401));
      await waitUntilPurged(id);
      stack.skipVisibility();
      await stack.settled();

      expect(await waitUntilPurged(id)).not.to.have.property('name');
      expect(batches).to.be.above(3);
      expect(receiver.requests).to.eql([]);
      expect(await getIds(otherUser, '/todos')).to.eql(['stays']);
      await user.save('afresh');
      await waitUntil(async () =>
        expect((await user.all('/history')).map(({ subject }) => subject)).to.eql(['afresh']),
      );
    });

    it("deletes the rows of an import that had not finished, and no other user's", async () => {
      const users = [await stack.user(), await stack.user()];
      const [{ id }, otherUser] = await Promise.all(users.map((user) => user.ok('GET', '/me')));
      const uploadOwners = new Set();
      stack.hooks.call = async (call, proceed) => {
        if (
          call.principal.name === 'todo-worker' &&
          call.body.includes('"S":"IMPORT#') &&
          call.operation === 'UpdateItem'
        )
          throw createThrottlingError();
        const [, , owner] = call.url.pathname.split('/');
        const response = await proceed(call);
        if (call.service === 's3' && call.method === 'PUT') uploadOwners.add(owner);
        if (call.service === 's3' && call.method === 'DELETE') uploadOwners.delete(owner);
        return response;
      };
      for (const user of users) await user.ok('POST', '/imports', 'A row');
      await users[0].ok('DELETE', '/me');
      await waitUntilPurged(id);
      expect([...uploadOwners]).to.eql([otherUser.id]);
      stack.hooks.call = undefined;
      await waitUntil(() => {
        stack.skipVisibility();
        expect(stack.queue('jobs').getDepth().inFlight).to.equal(0);
      });
    });

    it('leaves no items from work that was in flight', async () => {
      const [user, receiver] = [await stack.user(), await startServer()];
      const { id } = await user.ok('GET', '/me');
      await user.ok('POST', '/subscriptions', { channel: 'webhook', address: receiver.url });
      const { promise: released, resolve: release } = Promise.withResolvers();
      const blockedFunctions = new Set();
      stack.hooks.call = async (call, proceed) => {
        if (/history|fanout|archiver/.test(call.principal.name) && call.operation === 'PutItem') {
          blockedFunctions.add(call.principal.name);
          await released;
        }
        return proceed(call);
      };
      await user.save('a', { done: true });
      await waitUntil(() => expect(blockedFunctions.size).to.equal(3));
      await user.ok('DELETE', '/me');
      await waitUntilPurged(id);
      release();
      await waitUntil(() => {
        stack.skipVisibility();
        for (const name of ['history', 'fanout']) expect(stack.queue(name).getDepth().inFlight).to.equal(0);
      });
      await stack.settled();
      await waitUntilPurged(id);
      expect(receiver.requests).to.eql([]);
    });
  });
});
