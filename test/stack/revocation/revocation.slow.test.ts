import { globSync, readFileSync } from 'node:fs';
import { CHANNELS, FUNCTION_NAMES } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { createPoolCaller } from '../../support/aws.ts';
import { createKeyCaller, createSharedList, createTestUser, postInvitationCode } from '../../support/lists.ts';
import { createPoolUser, reconcilePool } from '../../support/people.ts';
import { useServers } from '../../support/server.ts';
import { flushSocket, openSocket } from '../../support/sockets.ts';
import { useStack } from '../../support/stack.ts';
import { advanceJobTime, editItem } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';
import { ACCESS_CHANNELS, INTERNAL_PARTS } from './channels.ts';

describe('ending access', () => {
  const stack = useStack();
  const startServer = useServers();
  const setDisabled = async ({ id }, disabled) =>
    (await stack.user({ admin: true })).ok('PATCH', `/users/${id}`, { disabled });

  /** Each cause has a title, its action, and optionally the cause whose effects it has. */
  const CAUSES = {
    disable: ['the user is disabled', ({ user }) => setDisabled(user, true)],
    deleteInPool: [
      'the user is deleted in Cognito itself',
      async ({ user }) => {
        await reconcilePool(stack);
        await createPoolCaller(stack)('adminDeleteUser', { Username: user.subject });
        await reconcilePool(stack);
      },
      'disable',
    ],
    revoke: [
      "the user's keys are revoked",
      ({ user, key, feedKey }) => Promise.all([key, feedKey].map(({ id }) => user.ok('DELETE', `/keys/${id}`))),
    ],
    remove: ['the user is removed from the list', ({ user, list }) => list.remove(user)],
    none: ['access does not end', async () => {}],
  };

  async function createContext() {
    const [owner, user, receiver] = [await createTestUser(stack), await createPoolUser(stack), await startServer()];
    const list = await createSharedList(owner);
    await list.addMember(user);
    for (const { id, ok } of [owner, user]) {
      await ok('POST', '/subscriptions', {
        channel: 'webhook',
        address: `${receiver.url}/${id}`,
        events: ['todo.reminder'],
      });
    }
    const getSubjects = ({ id }) =>
      receiver.requests.filter(({ path }) => path === `/${id}`).map(({ body }) => JSON.parse(body).subject);
    const key = await createKeyCaller(stack, user);
    const feedKey = await createKeyCaller(stack, user, { scopes: ['feeds:read'], list: list.id });
    return { stack, startServer, owner, user, list, key, feedKey, reminders: { getSubjects } };
  }

  /** Returns each channel's probe by name. Jobs and deliveries are paused until `endAccess` has run. */
  async function openChannelsAndEndAccess(context, channels, endAccess) {
    const probes = new Map();
    for (const [name, { open }] of Object.entries(channels)) probes.set(name, await open(context));
    await stack.settled();
    const { promise: resumed, resolve: resume } = Promise.withResolvers();
    stack.hooks.invoke = async (name, event, proceed) => {
      if (/worker|courier/.test(name)) await resumed;
      return proceed(event);
    };
    try {
      for (const probe of probes.values()) await probe.beforeEnd?.();
      await endAccess(context);
    } finally {
      resume();
    }
    const endedAt = Date.now();
    for (const probe of probes.values()) await probe.afterEnd?.();
    await stack.settled();
    return { probes, endedAt };
  }

  it('is tested for every function, job type and delivery channel', () => {
    const sources = globSync('handlers/src/platform/items/*.ts').map((path) => readFileSync(path, 'utf8'));
    const jobTypes = [...sources.join().matchAll(/extends [^{]*\bJob\b[^{]*\{\s+type: '([\w-]+)'/g)].map(
      ([, type]) => type,
    );
    const expected = [
      ...FUNCTION_NAMES.map((name) => `function:${name}`),
      ...jobTypes.map((type) => `job:${type}`),
      ...CHANNELS.map((channel) => `delivery:${channel}`),
    ];
    const covered = new Set([...Object.values(ACCESS_CHANNELS).flatMap(({ covers }) => covers), ...INTERNAL_PARTS]);
    expect([...covered], 'Add each new part to ACCESS_CHANNELS or INTERNAL_PARTS').to.have.members(expected);
  });

  for (const [cause, [title, endAccess, equivalentCause = cause]] of Object.entries(CAUSES)) {
    describe(`when ${title},`, () => {
      let [probes, endedAt] = [new Map(), 0];
      before(async () => {
        ({ probes, endedAt } = await openChannelsAndEndAccess(await createContext(), ACCESS_CHANNELS, endAccess));
      });

      for (const [name, { stoppedBy }] of Object.entries(ACCESS_CHANNELS)) {
        const isStopped = stoppedBy.includes(equivalentCause);
        it(`${isStopped ? 'stops' : 'does not stop'} ${name}`, async () => {
          expect(await probes.get(name)(endedAt)).to.equal(!isStopped);
        });
      }
    });
  }

  it('stops every channel of a deleted list, and a restore revives only what a member can start again', async () => {
    const context = await createContext();
    const { user, owner, list, feedKey, reminders } = context;
    const selectNames = (pattern) => Object.keys(ACCESS_CHANNELS).filter((name) => pattern.test(name));
    const requestNames = selectNames(/request (for|with)|search|feed|preview|MCP|has kept/);
    const jobNames = selectNames(/^an import$|interrupted/);
    const channels = Object.fromEntries([...requestNames, ...jobNames].map((name) => [name, ACCESS_CHANNELS[name]]));
    const listKey = await createKeyCaller(stack, user, { list: list.id });
    const createTicket = async () => (await listKey.ok('POST', '/sync/ticket')).url;
    const [socket, unusedTicket] = [await openSocket(await createTicket()), await createTicket()];
    const { probes, endedAt } = await openChannelsAndEndAccess(context, channels, async () => {
      // The worker is paused, so this reminder is due while the list is deleted.
      await list.save(owner, 'waiting', { remindAt: new Date().toISOString() });
      await owner.ok('DELETE', list.path);
    });
    for (const name of requestNames) expect(await probes.get(name)(endedAt), name).to.equal(false);
    expect(await openSocket(unusedTicket)).to.equal(403);
    await advanceJobTime(stack, 30_000);
    await stack.settled();

    await owner.ok('POST', `${list.path}/restore`);
    await stack.settled();
    for (const name of jobNames) expect(await probes.get(name)(), name).to.equal(false);
    expect(await probes.get('a request for todos')(endedAt)).to.equal(true);
    expect((await listKey.get('/todos')).status).to.equal(404);
    expect((await stack.as().get(`/feeds/todos.json?key=${feedKey.key}`)).status).to.equal(404);
    await flushSocket(socket);
    const messageCount = socket.messages.length;
    await list.save(owner, 'later', { remindAt: new Date().toISOString() });
    await waitUntil(() => expect(reminders.getSubjects(user)).to.eql(['later']));
    await stack.settled();
    await flushSocket(socket);
    expect(socket.messages).to.have.length(messageCount);
    socket.terminate();
  });

  it("does not revive a user's invitations when the user is enabled again, also if an earlier release disabled them", async () => {
    const disableWithoutRevoking = ({ id }) =>
      editItem(stack, `USER#${id}`, 'PROFILE', (item) => Object.assign(item, { disabled: { BOOL: true } }));
    for (const disable of [(user) => setDisabled(user, true), disableWithoutRevoking]) {
      const [user, guest] = [await createTestUser(stack), await createTestUser(stack)];
      const list = await createSharedList(user);
      const invitation = await list.invite();
      await stack.settled();
      await disable(user);
      expect((await guest.post('/invitations/preview', { code: invitation.code })).status).to.equal(404);
      expect((await postInvitationCode(guest, invitation)).status).to.equal(404);
      await setDisabled(user, false);
      expect((await postInvitationCode(guest, invitation)).status).to.equal(404);
      await waitUntil(() => list.addMember(guest));
    }
  });

  it("closes a sign-in's socket after a sign-out, and leaves the user's keys working", async () => {
    const user = await createPoolUser(stack);
    const key = await createKeyCaller(stack, user);
    const [ticket, unusedTicket] = [await user.ok('POST', '/sync/ticket'), await user.ok('POST', '/sync/ticket')];
    const socket = await openSocket(ticket.url);
    await user.ok('POST', '/me/sign-out');
    expect(await openSocket(unusedTicket.url)).to.equal(403);
    await key.save('after');
    await waitUntil(() => expect(socket.readyState).to.equal(socket.CLOSED));
  });

  it('stops a running import within 25 rows of its key being revoked or expiring', async () => {
    const endings = [
      (user, key) => user.ok('DELETE', `/keys/${key.id}`),
      (user, key) =>
        editItem(stack, `USER#${user.id}`, `KEY#${key.id.slice(0, 2)}`, (item) =>
          Object.assign(item, { expiresAt: { S: new Date().toISOString() } }),
        ),
    ];
    for (const endKey of endings) {
      const user = await createTestUser(stack);
      const key = await createKeyCaller(stack, user);
      let ending: Promise<unknown> | undefined;
      stack.hooks.call = async (call, proceed) => {
        if (call.principal.name !== 'todo-worker' || call.operation !== 'PutItem') return proceed(call);
        ending ??= endKey(user, key);
        await ending;
        return proceed(call);
      };
      const { id } = await key.ok(
        'POST',
        '/imports',
        Array.from({ length: 60 }, (_, index) => `Row ${index}`).join('\n'),
      );
      await waitUntil(async () =>
        expect(await user.ok('GET', `/imports/${id}`)).to.include({ status: 'failed', imported: 25 }),
      );
    }
  });
});
