import { randomInt } from 'node:crypto';
import { marshall } from '@aws-sdk/util-dynamodb';
import { expect } from 'chai';
import { matchWrite, throttleCalls } from '../../support/faults.ts';
import { createSharedList, postInvitationCode } from '../../support/lists.ts';
import { createPushDevice } from '../../support/push.ts';
import { flushSocket, openSocket } from '../../support/sockets.ts';
import { advanceJobTime } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';

// Each channel is one way in which a user's access has an effect. `open` starts it before access ends, and returns a probe
// that tells whether it is still active afterwards. A probe's `beforeEnd` runs while background work is paused, and its
// `afterEnd` as soon as access has ended. `covers` names the functions, jobs and delivery channels that it tests.

const ALL_CAUSES = ['disable', 'revoke', 'remove'];

/** A revoked key or a disabled user can be served from an instance's cache for this long. */
const CACHE_MS = 2000;

function defineRequestChannel(covers, sendRequest, stoppedBy = ALL_CAUSES) {
  return {
    covers,
    stoppedBy,
    async open(context) {
      expect((await sendRequest(context)).status).to.equal(200);
      return async (endedAt) => {
        await waitUntil(() => expect(Date.now()).to.be.above(endedAt + CACHE_MS));
        const { status } = await sendRequest(context);
        expect(status).to.be.oneOf([200, 401, 403, 404]);
        return status === 200;
      };
    },
  };
}

/** Subscribes `user` to an event type, and returns a function that counts the messages which have arrived since. */
async function subscribe({ stack, user, startServer }, channel, type) {
  const receiver = await startServer();
  const address = {
    email: `${user.id}@example.com`,
    sms: `+1555${randomInt(1e6, 1e7)}`,
  }[channel];
  const target =
    channel === 'push' ? createPushDevice(receiver.url).subscription : { channel, address: address ?? receiver.url };
  const { id } = await user.ok('POST', '/subscriptions', { ...target, events: [type] });
  if (!address) return () => receiver.requests.length;
  const getInbox = () => stack.observed.messages.filter(({ to }) => to === address);
  const code = await waitUntil(() => /\d{6}/.exec(getInbox()[0].text)[0]);
  await user.ok('POST', `/subscriptions/${id}/confirm`, { code });
  return () => getInbox().length - 1;
}

function defineDeliveryChannel(channel) {
  return {
    covers: ['function:fanout', 'function:courier', 'job:fan-out', 'job:subscription', `delivery:${channel}`],
    stoppedBy: ['disable', 'remove'],
    async open(context) {
      const { stack, list, owner } = context;
      const countMessages = await subscribe(context, channel, 'todo.completed');
      await list.save(owner, channel);
      return async () => {
        const countBefore = countMessages();
        await list.save(owner, channel, { done: true });
        await stack.settled();
        return countMessages() > countBefore;
      };
    },
  };
}

function defineSocketChannel(covers, isOpenedLate) {
  return {
    covers,
    stoppedBy: ALL_CAUSES,
    async open({ stack, key, list, owner }) {
      const { url } = await key.ok('POST', list.toListPath('/sync/ticket'));
      const earlySocket = isOpenedLate ? undefined : await openSocket(url);
      const connect = async () => earlySocket ?? (await openSocket(url));
      let socket: unknown;
      const probe = async () => {
        if (socket === 403) return false;
        await flushSocket(socket);
        const countBefore = socket.messages.length;
        await list.save(owner, 'notified');
        await stack.settled();
        await flushSocket(socket);
        socket.terminate();
        return socket.messages.length > countBefore;
      };
      // A ticket lasts a minute, which the other probes could use up.
      return Object.assign(probe, { afterEnd: async () => (socket = await connect()) });
    },
  };
}

const MCP_CALL = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name: 'find_todos', arguments: {} } };

export const ACCESS_CHANNELS = {
  'a request with a sign-in': defineRequestChannel([], ({ user, list }) => user.get(list.toListPath('/todos')), [
    'disable',
    'remove',
  ]),
  'a request for todos': defineRequestChannel(['function:authorizer', 'function:api'], ({ key, list }) =>
    key.get(list.toListPath('/todos')),
  ),
  'a request for members': defineRequestChannel(['function:account'], ({ key, list }) =>
    key.get(`${list.path}/members`),
  ),
  // A caller who is no administrator gets `missing_scope` only after passing the checks of their access.
  'a request to manage people': {
    covers: ['function:people'],
    stoppedBy: ['disable', 'revoke'],
    async open({ key }) {
      const isAuthenticated = async () => (await key.get('/users')).body.code === 'missing_scope';
      expect(await isAuthenticated()).to.equal(true);
      return async (endedAt) => {
        await waitUntil(() => expect(Date.now()).to.be.above(endedAt + CACHE_MS));
        return isAuthenticated();
      };
    },
  },
  'a request for the trash': defineRequestChannel([], ({ key, list }) => key.get(list.toListPath('/trash'))),
  'a search': defineRequestChannel(['function:commands'], ({ key, list }) => key.get(list.toListPath('/search'))),
  'a feed': defineRequestChannel(['function:exports'], ({ stack, feedKey }) =>
    stack.as().get(`/feeds/todos.json?key=${feedKey.key}`),
  ),
  'an import preview': defineRequestChannel(['function:imports'], ({ key, list }) =>
    key.post(list.toListPath('/imports?dryRun=true'), 'Row'),
  ),
  'an MCP call': defineRequestChannel(['function:mcp'], ({ key, list }) =>
    key.post(list.toListPath('/mcp'), MCP_CALL, { accept: 'application/json, text/event-stream' }),
  ),

  'a webhook': defineDeliveryChannel('webhook'),
  'a push message': defineDeliveryChannel('push'),
  'an e-mail': defineDeliveryChannel('email'),
  'an SMS': defineDeliveryChannel('sms'),

  'a retried delivery from the personal list': {
    covers: [],
    stoppedBy: ['disable'],
    async open({ stack, user, startServer }) {
      const receiver = await startServer();
      const { id } = await user.ok('POST', '/subscriptions', {
        channel: 'webhook',
        address: receiver.url,
        events: ['todo.deleted'],
      });
      await user.save('deleted');
      await user.ok('DELETE', '/todos/deleted');
      await stack.settled();
      const [delivery] = await user.all(`/subscriptions/${id}/deliveries`);
      const countRequests = () =>
        receiver.requests.filter(({ headers }) => headers['webhook-id'] === delivery.id).length;
      const probe = async () => countRequests() > 1;
      return Object.assign(probe, {
        beforeEnd: () => user.ok('POST', `/subscriptions/${id}/deliveries/${delivery.id}/retry`),
      });
    },
  },

  'a reminder from the personal list': {
    covers: ['function:relay'],
    stoppedBy: ['disable'],
    async open({ user, reminders }) {
      const probe = async () => reminders.getSubjects(user).includes('personal');
      return Object.assign(probe, { beforeEnd: () => user.save('personal', { remindAt: new Date().toISOString() }) });
    },
  },

  'an assigned reminder, which otherwise goes to the other members': {
    covers: [],
    stoppedBy: ['disable', 'remove'],
    async open({ stack, user, owner, list, reminders }) {
      await list.save(owner, 'assigned', { assignee: user.id });
      return async () => {
        await owner.ok('PATCH', list.toListPath('/todos/assigned'), { remindAt: new Date().toISOString() });
        await stack.settled();
        const isActive = reminders.getSubjects(user).includes('assigned');
        expect(reminders.getSubjects(owner)).to.eql(isActive ? [] : ['assigned']);
        expect(await owner.all('/search?q=assigned+%2Bnobody')).to.have.length(isActive ? 0 : 1);
        return isActive;
      };
    },
  },

  'an invitation that the user created': {
    covers: [],
    stoppedBy: ['disable'],
    async open({ stack, user }) {
      const invitation = await (await createSharedList(user)).invite();
      return async () => (await postInvitationCode(await stack.user(), invitation)).status === 200;
    },
  },

  'an invitation that the user has kept': {
    covers: [],
    stoppedBy: ['disable', 'remove'],
    async open({ user, list }) {
      const invitation = await list.invite();
      return async () => (await postInvitationCode(user, invitation)).status === 200;
    },
  },

  'an import': {
    covers: ['function:worker', 'job:import'],
    stoppedBy: ALL_CAUSES,
    async open({ key, owner, list }) {
      let job = { id: '' };
      const probe = async () => (await owner.ok('GET', list.toListPath(`/imports/${job.id}`))).imported > 0;
      return Object.assign(probe, {
        beforeEnd: async () => (job = await key.ok('POST', list.toListPath('/imports'), 'Imported row')),
      });
    },
  },

  'an interrupted move': {
    covers: [],
    stoppedBy: ALL_CAUSES,
    async open({ stack, key, owner, list }) {
      await list.save(owner, 'moved');
      const probe = async () => {
        await advanceJobTime(stack, 30_000);
        await stack.settled();
        return (await owner.get(list.toListPath('/todos/moved'))).status === 404;
      };
      const move = async () =>
        expect((await key.post(list.toListPath('/todos/moved/move'), { list: null })).status).to.equal(503);
      const isCopy = ({ body }) => body.includes('"copiedFrom"');
      return Object.assign(probe, { beforeEnd: () => throttleCalls(stack, isCopy, move) });
    },
  },

  "an interrupted move of a todo's subtasks": {
    covers: [],
    stoppedBy: ALL_CAUSES,
    async open({ stack, key, owner, list }) {
      await list.save(owner, 'parent');
      await list.save(owner, 'subtask', { parentId: 'parent' });
      const probe = async () => {
        await advanceJobTime(stack, 30_000);
        await stack.settled();
        return (await owner.get(list.toListPath('/todos/subtask'))).status === 404;
      };
      const move = () => key.ok('POST', list.toListPath('/todos/parent/move'), { list: null });
      return Object.assign(probe, { beforeEnd: () => throttleCalls(stack, matchWrite('TODO#subtask'), move) });
    },
  },

  'an interrupted restore': {
    covers: ['job:restore'],
    stoppedBy: ALL_CAUSES,
    async open({ stack, key, owner, list }) {
      await list.save(owner, 'template');
      const todo = { ...(await owner.ok('GET', list.toListPath('/todos/template'))), id: 'archived' };
      const { TableNames } = await stack.cloud.engine.call('ListTables', {});
      await stack.cloud.engine.call('PutItem', {
        TableName: TableNames.find((name) => name !== stack.outputs.tableName),
        Item: marshall({ pk: `LIST#${list.id}`, sk: 'TODO#archived', type: 'archived', sequence: '1', todo }),
      });
      const restore = async () =>
        expect((await key.post(list.toListPath('/archive/archived/restore'))).status).to.equal(503);
      const probe = async () => {
        await advanceJobTime(stack, 30_000);
        await stack.settled();
        return (await owner.get(list.toListPath('/todos/archived'))).status === 200;
      };
      return Object.assign(probe, { beforeEnd: () => throttleCalls(stack, matchWrite('TODO#archived'), restore) });
    },
  },

  'an interrupted restore from the trash': {
    covers: [],
    stoppedBy: ALL_CAUSES,
    async open({ stack, key, owner, list }) {
      await list.save(owner, 'trashed');
      await list.save(owner, 'step', { parentId: 'trashed' });
      await owner.ok('DELETE', list.toListPath('/todos/trashed?subtasks=true'));
      const restore = async () =>
        expect((await key.post(list.toListPath('/trash/trashed/restore'))).status).to.equal(503);
      const probe = async () => {
        await advanceJobTime(stack, 30_000);
        await stack.settled();
        return (await owner.get(list.toListPath('/todos/step'))).status === 200;
      };
      return Object.assign(probe, { beforeEnd: () => throttleCalls(stack, matchWrite('TODO#step'), restore) });
    },
  },

  'an open socket': defineSocketChannel(['function:changelog'], false),
  'an unused socket ticket': defineSocketChannel(['function:connect'], true),
};

/** Functions and jobs that act for no user, or send and write nothing new, and so have no access to revoke. */
export const INTERNAL_PARTS = [
  'function:reference',
  'function:history',
  'function:archiver',
  'function:sweeper',
  'function:replayer',
  'job:profile',
  'job:preferences',
  'job:list',
  'job:erasure',
  'job:tree-expiry',
];
