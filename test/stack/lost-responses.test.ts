import { expect } from 'chai';
import { createThrottlingError, dropNextResponse, matchWrite } from '../support/faults.ts';
import { hangForever, useServers } from '../support/server.ts';
import { useStack } from '../support/stack.ts';
import { advanceJobTime } from '../support/tables.ts';
import { waitUntil } from '../support/wait.ts';
import { ARCHIVING_CONFIG } from './events/config.ts';

describe('a write whose response is lost', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  const startServer = useServers();
  const todo = { id: 'a', description: 'First', priority: 'low' };

  /** Returns the status of `request` when its write's response is dropped after `concurrentAction` has run. */
  async function sendWithLostResponse(matches, request, concurrentAction = undefined) {
    const [, { status }] = await Promise.all([dropNextResponse(stack, matches, concurrentAction), request()]);
    return status;
  }

  async function createUserWithTodo(fields = {}) {
    const user = await stack.user();
    await user.ok('POST', '/todos', { ...todo, ...fields });
    return user;
  }

  it('is detected as applied when no other write intervened, and is not repeated', async () => {
    const user = await stack.user();
    const sendWrite = (request) => sendWithLostResponse(matchWrite('TODO#'), request);
    const created = await sendWrite(() => user.post('/todos', todo, { 'if-none-match': '*' }));
    const { etag } = (await user.get('/todos/a')).headers;
    const patched = await sendWrite(() => user.patch('/todos/a', { notes: 'x' }, { 'if-match': etag }));
    expect(await user.ok('GET', '/todos/a')).to.include({ notes: 'x', version: 2 });
    expect([created, patched, await sendWrite(() => user.delete('/todos/a'))]).to.eql([204, 200, 204]);
  });

  it("does not erase another's patch", async () => {
    const user = await createUserWithTodo();
    const patch = (notes) => () => user.patch('/todos/a', { notes });
    expect(await sendWithLostResponse(matchWrite('TODO#'), patch('A'), patch('B'))).to.equal(503);
    expect(await user.ok('GET', '/todos/a')).to.include({ notes: 'B', version: 3 });
  });

  it('does not bring back a todo that was deleted meanwhile', async () => {
    const user = await stack.user();
    const [save, remove] = [() => user.post('/todos', todo), () => user.delete('/todos/a')];
    expect(await sendWithLostResponse(matchWrite('TODO#'), save, remove)).to.equal(503);
    expect(await user.all('/todos')).to.eql([]);
  });

  it('does not delete a todo that was created meanwhile', async () => {
    const user = await createUserWithTodo();
    const [save, remove] = [() => user.post('/todos', todo), () => user.delete('/todos/a')];
    expect(await sendWithLostResponse(matchWrite('TODO#'), remove, save)).to.equal(503);
    expect(await user.all('/todos')).to.have.length(1);
  });

  it('is not sent again when it times out, since it may still arrive', async () => {
    const user = await createUserWithTodo();
    const delayedWrites = [];
    stack.hooks.call = (call, proceed) =>
      matchWrite('TODO#')(call) && delayedWrites.push(() => proceed(call)) ? hangForever() : proceed(call);
    expect((await user.patch('/todos/a', { notes: 'A' })).body).to.include({ status: 503 });
    expect(delayedWrites).to.have.length(1);
  });

  it('is sent again when it was only throttled', async () => {
    const user = await createUserWithTodo();
    let writeCount = 0;
    stack.hooks.call = (call, proceed) =>
      matchWrite('TODO#')(call) && ++writeCount < 3 ? Promise.reject(createThrottlingError()) : proceed(call);
    expect(await user.ok('PATCH', '/todos/a', { notes: 'A' })).to.include({ version: 2 });
  });

  it('does not restore a todo twice', async () => {
    const user = await createUserWithTodo({ done: true });
    await waitUntil(async () => expect(await user.all('/archive')).to.have.length(1));
    const [restore, remove] = [() => user.post('/archive/a/restore'), () => user.delete('/todos/a')];
    expect(await sendWithLostResponse(matchWrite('TODO#'), restore, remove)).to.equal(503);
    expect(await user.all('/todos')).to.eql([]);
  });

  for (const [path, prefix, buildBody] of [
    ['/keys', 'KEY#', async () => ({ name: 'k', scopes: ['todos:read'] })],
    ['/subscriptions', 'SUB#', async () => ({ channel: 'webhook', address: (await startServer()).url })],
  ]) {
    it(`makes one of ${path}, and does not bring back one that was revoked`, async () => {
      const [user, body] = [await stack.user(), await buildBody()];
      const create = () => user.post(path, body);
      const revoke = async () => user.delete(`${path}/${(await user.all(path))[0].id}`);
      expect(await sendWithLostResponse(matchWrite(prefix), create)).to.equal(201);
      expect(await user.all(path)).to.have.length(1);
      expect(await sendWithLostResponse(matchWrite(prefix), revoke)).to.equal(204);
      expect(await sendWithLostResponse(matchWrite(prefix), create, revoke)).to.equal(503);
      expect(await user.all(path)).to.eql([]);
    });
  }

  it("does not undo a later change of a profile, its user's or an administrator's", async () => {
    const [user, admin] = [await stack.user(), await stack.user({ admin: true })];
    const rename = (name) => () => user.patch('/me', { name });
    await sendWithLostResponse(({ body }) => body.includes('Old name'), rename('Old name'), rename('New name'));
    const { id, name } = await user.ok('GET', '/me');
    expect(name).to.equal('New name');
    const disable = (disabled) => () => admin.patch(`/users/${id}`, { disabled });
    await sendWithLostResponse(({ body }) => body.includes('"disabled"'), disable(false), disable(true));
    expect(await admin.ok('GET', `/users/${id}`)).to.include({ disabled: true });
  });

  it('counts a request once', async () => {
    const user = await stack.user();
    expect(await sendWithLostResponse(matchWrite('PROFILE'), () => user.get('/todos'))).to.equal(200);
    expect((await user.ok('GET', '/me')).usage.used).to.equal(2);
  });

  it('does not make an import bring back a row that was deleted meanwhile', async () => {
    const user = await stack.user();
    async function removeOnceInHistory() {
      const { subject } = await waitUntil(async () => (await user.all('/history'))[0] ?? expect.fail());
      await user.ok('DELETE', `/todos/${subject}`);
    }
    const removed = dropNextResponse(stack, matchWrite('TODO#'), removeOnceInHistory);
    const { id } = await user.ok('POST', '/imports', 'The only row');
    await removed;
    await waitUntil(async () => {
      await advanceJobTime(stack, 5000);
      stack.skipVisibility();
      expect(await user.ok('GET', `/imports/${id}`)).to.include({ status: 'done', imported: 1 });
    }, 55_000);
    expect(await user.all('/todos')).to.eql([]);
  });
});
