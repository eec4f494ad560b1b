import { once } from 'node:events';
import { expect } from 'chai';
import { buildAddCommand, buildCommand } from '../../support/commands.ts';
import { blockCallsUntilCount, matchWrite } from '../../support/faults.ts';
import { toBearerHeaders } from '../../support/http.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { flushSocket, openSocket } from '../../support/sockets.ts';
import { useStack } from '../../support/stack.ts';
import { editItem, readChangeLog, readPartition } from '../../support/tables.ts';
import { runConcurrently, waitUntil } from '../../support/wait.ts';

describe('live changes', () => {
  const stack = useStack();
  let [user, sockets] = [{}, []];
  beforeEach(async () => {
    [user, sockets] = [await createTestUser(stack), []];
  });
  afterEach(() => {
    for (const socket of sockets) socket.terminate();
  });

  const createTicketUrl = async (caller = user, query = '') => (await caller.ok('POST', `/sync/ticket${query}`)).url;
  async function connectSocket(caller = user, query = '') {
    const socket = await openSocket(await createTicketUrl(caller, query));
    sockets.push(socket);
    return socket;
  }
  /** Returns each socket's number of change notifications since the previous call. */
  async function takeNotificationCounts(...targetSockets) {
    await stack.settled();
    await Promise.all(targetSockets.map(flushSocket));
    for (const text of targetSockets.flatMap(({ messages }) => messages)) expect(text).to.equal('{"changed":true}');
    return targetSockets.map(({ messages }) => messages.splice(0).length);
  }
  async function createKey(caller, fields = {}) {
    const { key, id } = await caller.ok('POST', '/keys', { name: 'k', scopes: ['todos:read'], ...fields });
    return Object.assign(stack.as(toBearerHeaders(key)), { id });
  }
  const readItems = async (type) =>
    (await readPartition(stack, `USER#${user.id}`)).filter((item) => item.type.S === type);
  async function editItems(type, change) {
    for (const { pk, sk } of await readItems(type)) await editItem(stack, pk.S, sk.S, change);
  }
  const ageSocketsOneMinute = () =>
    editItems('socket', (item) => Object.assign(item.openedAt, { N: String(item.openedAt.N - 60_000) }));

  it('notify only the sockets for which /sync has changes, once those are readable', async () => {
    const [member, list] = [await createTestUser(stack), await createSharedList(user)];
    await list.addMember(member);
    await stack.settled();
    const allSockets = [
      await connectSocket(),
      await connectSocket(user, `?list=${list.id}`),
      await connectSocket(await createKey(user)),
      await connectSocket(await createKey(user, { list: list.id })),
      await connectSocket(await createKey(user, { list: '*' })),
      await connectSocket(member),
      await connectSocket(await createTestUser(stack)),
    ];
    const { token } = await user.ok('GET', '/sync');
    await Promise.all([once(allSockets[0], 'message'), user.save('a')]);
    expect((await user.ok('GET', `/sync?since=${token}`)).todos).to.have.length(1);
    expect(await takeNotificationCounts(...allSockets)).to.eql([1, 0, 1, 0, 1, 0, 0]);
    await list.save(member, 'b');
    expect(await takeNotificationCounts(...allSockets)).to.eql([1, 1, 0, 1, 1, 1, 0]);
  });

  it("do not notify a device of its own commands, but do of another user's with the same device name", async () => {
    const list = await createSharedList(user);
    const member = await list.addMember(await createTestUser(stack));
    await stack.settled();
    const bothSockets = [await connectSocket(user, '?device=phone'), await connectSocket(user, '?device=desk')];
    const sendCommand = (caller, entry) =>
      caller.ok('POST', '/commands?device=phone', { commands: [{ ...entry, list: list.id }] });
    for (const [action, expected] of [
      [() => sendCommand(user, buildAddCommand()), [0, 1]],
      [() => user.ok('PATCH', list.toListPath('/todos/a'), { notes: 'By a script' }), [1, 1]],
      [() => sendCommand(member, buildCommand('complete')), [1, 1]],
      [() => sendCommand(user, buildCommand('delete')), [0, 1]],
    ]) {
      await action();
      expect(await takeNotificationCounts(...bothSockets)).to.eql(expected);
    }
  });

  it('open nothing for a ticket that is used, expired, made up or revoked, and log none', async () => {
    const [url, expiredUrl, key] = [await createTicketUrl(), await createTicketUrl(), await createKey(user)];
    blockCallsUntilCount(stack, 2, matchWrite('TICKET#', 'connect'));
    const results = await Promise.all([openSocket(url), openSocket(url)]);
    sockets.push(...results.filter((result) => result !== 403));
    expect(sockets).to.have.length(1);

    await editItems('ticket', (item) => Object.assign(item.expiresAt, { N: String(item.expiresAt.N - 60_000) }));
    const [revoked, validUrl] = [await createTicketUrl(key), await createTicketUrl()];
    await user.ok('DELETE', `/keys/${key.id}`);
    const otherUserUrl = validUrl.replace(user.id, (await createTestUser(stack)).id);
    for (const invalidUrl of [
      url,
      expiredUrl,
      revoked,
      otherUserUrl,
      `${validUrl}0`,
      validUrl.replace(/\?.*/, ''),
      validUrl.replace('v1', 'v2'),
    ])
      expect(await openSocket(invalidUrl), invalidUrl).to.equal(403);
    const recordedJson = JSON.stringify([stack.observed, await readItems('ticket')]);
    for (const entry of [url, expiredUrl, revoked, validUrl]) expect(recordedJson).not.to.include(entry.slice(-48));
  });

  it('run no function for what a client sends, and end a socket that sends bytes or too much', async () => {
    const [textSocket, binary, large] = [await connectSocket(), await connectSocket(), await connectSocket()];
    await stack.settled();
    const countInvocations = () =>
      stack.observed.invocations.filter((entry) => entry.function !== 'todo-sweeper').length;
    const before = countInvocations();
    for (const text of ['ping', '{"action":"$connect"}']) textSocket.send(text);
    binary.send(Buffer.of(1));
    large.send('x'.repeat(33 * 1024));
    await Promise.all([flushSocket(textSocket), once(binary, 'close'), once(large, 'close')]);
    expect([textSocket.messages, textSocket.closeCode, binary.closeCode, large.closeCode]).to.eql([
      [],
      undefined,
      1003,
      1009,
    ]);
    expect(countInvocations()).to.equal(before);
  });

  it('close a socket after ten idle minutes, and after two hours', async () => {
    const [idle, old, busy] = [await connectSocket(), await connectSocket(), await connectSocket()];
    const states = [...stack.cloud.connections.open.values()].slice(-3);
    for (const state of states) state.activeAt -= 9 * 60_000;
    busy.send('ping');
    await flushSocket(busy);
    for (const state of [states[0], states[2]]) state.activeAt -= 61_000;
    states[1].connectedAt -= 121 * 60_000;
    await Promise.all([once(idle, 'close'), once(old, 'close')]);
    await flushSocket(busy);
    expect([idle, old, busy].map(({ closeCode }) => closeCode)).to.eql([1001, 1001, undefined]);
  });

  it('keep 20 sockets for a user, also concurrently: a closed one is evicted first, then the oldest', async () => {
    const [oldest, second] = [await connectSocket(), await connectSocket()];
    await runConcurrently(18, () => connectSocket(), 2);
    await ageSocketsOneMinute();
    sockets[10].close();
    await once(sockets[10], 'close');
    await connectSocket();
    await flushSocket(oldest);
    expect(oldest.closeCode).to.equal(undefined);
    blockCallsUntilCount(stack, 2, matchWrite('SOCKET#', 'connect'));
    await Promise.all([connectSocket(), connectSocket()]);
    await user.save('a');
    const counts = await takeNotificationCounts(...sockets);
    expect(sockets.filter((_, index) => counts[index] !== 1)).to.have.members([oldest, second, sockets[10]]);
    expect([oldest.closeCode, second.closeCode]).to.eql([1000, 1000]);
  });

  it('forget a closed socket, but not one that was still connecting', async () => {
    const url = await createTicketUrl();
    stack.hooks.invoke = async (name, event, proceed) => {
      const outcome = await proceed(event);
      if (name === 'todo-connect') await user.save('a').then(stack.settled);
      return outcome;
    };
    const socket = await openSocket(url);
    await user.save('b');
    expect(await takeNotificationCounts(socket)).to.eql([1]);
    socket.close();
    await Promise.all([once(socket, 'close'), ageSocketsOneMinute()]);
    await user.save('c');
    await stack.settled();
    expect(await readItems('socket')).to.eql([]);
  });

  it("let no socket that hangs or fails hold up anyone's log, or another socket", async () => {
    const [, , healthy] = [await connectSocket(), await connectSocket(), await connectSocket()];
    const [hanging, failing] = [...stack.cloud.connections.open.keys()].slice(-3).map(encodeURIComponent);
    const { promise: pendingResponse, resolve: resolveResponse } = Promise.withResolvers();
    stack.hooks.call = (call, proceed) => {
      if (call.url.pathname.endsWith(hanging)) return pendingResponse;
      return call.url.pathname.endsWith(failing) ? { status: 500, body: '{}' } : proceed(call);
    };
    for (const id of ['a', 'b', 'c']) {
      await user.save(id);
      expect(await takeNotificationCounts(healthy)).to.eql([1]);
    }
    resolveResponse({ status: 200 });
    expect(await readChangeLog(stack, user)).to.have.length(3);
    expect(stack.logs().join()).to.include('change notification failed').and.not.include('message failed');
  });

  it('notify a removed member once, and their key never again, even when they are back', async () => {
    const list = await createSharedList(user);
    const member = await list.addMember(await createTestUser(stack));
    await stack.settled();
    const bothSockets = [await connectSocket(member), await connectSocket(await createKey(member, { list: list.id }))];
    await list.remove(member);
    expect(await takeNotificationCounts(...bothSockets)).to.eql([1, 1]);
    await list.save(user, 'a');
    expect(await takeNotificationCounts(...bothSockets)).to.eql([0, 0]);
    await list.addMember(member);
    expect([await takeNotificationCounts(...bothSockets), bothSockets[1].closeCode]).to.eql([[1, 0], 1000]);
  });

  it('close a socket whose access token has expired, at its next notification', async () => {
    const socket = await connectSocket();
    await editItems('socket', (item) => Object.assign(item.listener.M.credential.M.expiresAt, { S: '1' }));
    await Promise.all([once(socket, 'close'), user.save('a')]);
    expect(socket.messages).to.eql([]);
  });

  it('end for a key that is revoked, and an account that is disabled or deleted', async () => {
    const list = await createSharedList(user);
    const [disabled, deleted] = [
      await list.addMember(await createTestUser(stack)),
      await list.addMember(await createTestUser(stack)),
    ];
    const key = await createKey(user, { list: list.id });
    await stack.settled();
    const allSockets = [
      await connectSocket(key),
      await connectSocket(disabled),
      await connectSocket(deleted),
      await connectSocket(),
    ];
    await user.ok('DELETE', `/keys/${key.id}`);
    await (await stack.user({ admin: true })).ok('PATCH', `/users/${disabled.id}`, { disabled: true });
    await deleted.ok('DELETE', '/me');
    await list.save(user, 'a');
    // The owner is also notified of the two members' changes, which may share a notification with the todo's.
    expect((await takeNotificationCounts(...allSockets)).map((count) => count > 0)).to.eql([false, false, false, true]);
    expect(allSockets.slice(0, 2).map(({ closeCode }) => closeCode)).to.eql([1000, 1000]);
  });

  it('send few notifications for imports, of which the last comes after the last row', async () => {
    const [socket, startedAt] = [await connectSocket(), Date.now()];
    let [rowCount, loggedAtNotification, isDeferred] = [0, 0, false];
    const countLoggedTodos = async () => (await readChangeLog(stack, user)).flatMap(({ todoIds }) => todoIds.L).length;
    stack.hooks.call = async (call, proceed) => {
      if (call.service === 'execute-api') loggedAtNotification = await countLoggedTodos();
      isDeferred ||= call.service === 'sqs' && call.principal.name === 'todo-changelog';
      return proceed(call);
    };
    // The reports are held back and then delivered one at a time, so that they are a burst however slow the import is.
    const { promise: imported, resolve: resume } = Promise.withResolvers();
    let lastInvocation = imported;
    stack.hooks.invoke = (name, event, proceed) => {
      if (name !== 'todo-changelog') return proceed(event);
      for (const record of JSON.parse(event).Records)
        lastInvocation = lastInvocation.then(() => proceed(JSON.stringify({ Records: [record] })));
      return lastInvocation;
    };
    while (rowCount < 240) {
      const { id } = await user.ok(
        'POST',
        '/imports',
        Array.from({ length: 80 }, () => `Row ${rowCount++}`).join('\n'),
      );
      await waitUntil(async () => expect(await user.ok('GET', `/imports/${id}`)).to.include({ status: 'done' }));
    }
    resume();
    await waitUntil(() => expect([isDeferred, loggedAtNotification]).to.eql([true, rowCount]));
    const [count] = await takeNotificationCounts(socket);
    // Each of two instances sends 50 change notifications, and then one every five seconds.
    expect(count).to.be.at.most(2 * (50 + (Date.now() - startedAt) / 5000));
  });
});
