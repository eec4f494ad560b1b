import { expect } from 'chai';
import { runProcess, startDev, toConfigFlags } from '../support/cli.ts';
import { createCaller, toBearerHeaders } from '../support/http.ts';
import { createSharedList, postInvitationCode } from '../support/lists.ts';
import { createPushDevice } from '../support/push.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { fetchServerState, Replica } from '../support/replica.ts';
import { useServers } from '../support/server.ts';
import { startCodeFlow } from '../support/sign-in.ts';
import { HIGH_LIMITS } from '../support/stack.ts';
import { waitUntil } from '../support/wait.ts';
import { describeReleases } from './releases.ts';

const FLAGS = ['--no-client', ...toConfigFlags(HIGH_LIMITS)];
const RENT_TODO = {
  dueDate: '2031-01-31T10:00:00',
  remindAt: '2031-01-31T09:45:00+01:00',
  repeat: { rule: 'FREQ=MONTHLY', timeZone: 'Europe/Zurich' },
};

describeReleases(
  'the lists, repeats, sync tokens and push keys that were left by kill -9 of release',
  (release) => {
    const startServer = useServers();
    const dataDirectory = createTemporaryDirectory();
    const tokens = {};
    const stored = {};
    let dev = { stop: () => {} };
    const getUser = (name) => createCaller(dev.outputs.apiUrl, toBearerHeaders(tokens[name]));
    const getListPath = (path) => stored.list.toListPath(path);
    const getCollectionPaths = () => [
      getListPath('/todos'),
      getListPath('/history'),
      '/lists',
      `${stored.list.path}/members`,
      `${stored.list.path}/invitations`,
    ];
    const readCollections = () => Promise.all(getCollectionPaths().map((path) => getUser('alice').all(path)));

    async function fillSharedList() {
      const [alice, bob] = [getUser('alice'), getUser('bob')];
      const list = await createSharedList(alice);
      stored.list = list;
      await list.addMember(bob);
      stored.invitation = await list.invite('viewer');
      tokens.key = (await bob.ok('POST', '/keys', { name: 'Home', scopes: ['todos:read'], list: list.id })).key;
      await list.save(alice, 'rent', { ...RENT_TODO, assignee: (await bob.ok('GET', '/me')).id });
      await bob.ok('PATCH', getListPath('/todos/rent'), { done: true });
      await list.save(bob, 'receipt', { parentId: 'rent', position: 'a0' });
      await alice.save('moved');
      await alice.ok('POST', '/todos/moved/move', { list: list.id });
      await list.save(bob, 'deleted');
    }

    /** Syncs a replica, and then makes it stale with one deletion and one addition. */
    async function createStaleReplica() {
      await waitUntil(async () => expect(await getUser('bob').all(getListPath('/history'))).to.have.length(5));
      stored.replica = new Replica(getUser('bob'));
      await stored.replica.catchUp();
      await getUser('alice').ok('DELETE', getListPath('/todos/deleted'));
      await stored.list.save(getUser('alice'), 'unseen');
      await waitUntil(async () => expect(await getUser('bob').all(getListPath('/history'))).to.have.length(7));
    }

    async function signInAndSubscribe() {
      const { submit, finish } = await startCodeFlow(dev.outputs);
      stored.signIn = await finish(await submit({ login: 'bob' }));
      stored.service = await startServer(async () => ({ status: 201 }));
      stored.device = createPushDevice(`${stored.service.url}/device`);
      stored.pushKey = await getUser('bob').ok('GET', '/push/key');
      await getUser('bob').ok('POST', '/subscriptions', stored.device.subscription);
    }

    before(async () => {
      for (const name of ['alice', 'bob', 'carol']) {
        tokens[name] = (await runProcess([...release.command, 'token', name, '--data', dataDirectory])).stdout.trim();
      }
      dev = await startDev(dataDirectory, FLAGS, { command: release.command, cwd: release.root });
      await fillSharedList();
      await createStaleReplica();
      await signInAndSubscribe();
      stored.views = await readCollections();
      const remindAt = new Date(Date.now() + 3000).toISOString();
      await getUser('bob').save('call', { description: 'Call home', remindAt });
      await dev.stop('SIGKILL');
      dev = await startDev(dataDirectory, FLAGS);
    });
    after(() => dev.stop());

    it("give the same list, with its todos, history, members and invitations, also to a member's key", async () => {
      expect(await readCollections()).to.eql(stored.views);
      expect(await getUser('key').all('/todos')).to.eql(stored.views[0]);
    });

    it('let an open invitation be accepted', async () => {
      expect((await postInvitationCode(getUser('carol'), stored.invitation)).body).to.include({
        id: stored.list.id,
        role: 'viewer',
      });
    });

    it('continue a series from its start, with its reminder, and undo that', async () => {
      const patchTodo = (body) => getUser('bob').ok('PATCH', getListPath('/todos/rent'), body);
      const getTimestamps = ({ dueDate, remindAt }) => [dueDate, new Date(remindAt).toISOString()];
      expect(getTimestamps(await patchTodo({ done: true }))).to.eql([
        '2031-03-31T10:00:00',
        '2031-03-31T07:45:00.000Z',
      ]);
      const dueDate = '2031-02-28T10:00:00';
      expect(getTimestamps(await patchTodo({ dueDate }))).to.eql([dueDate, '2031-02-28T08:45:00.000Z']);
    });

    it('bring a device up to date from its token, with no reset', async () => {
      const replica = Object.assign(stored.replica, { caller: getUser('bob') });
      await waitUntil(async () => expect(await replica.catchUp()).to.eql(await fetchServerState(getUser('bob'))));
      expect(replica.resets).to.equal(1);
    });

    it('push the pending reminder to the device, once and under the same key', async () => {
      await waitUntil(() => expect(stored.service.requests).to.have.length(1), 90_000);
      const [request] = stored.service.requests;
      expect(stored.device.open(request).notification.title).to.equal('Reminder: Call home');
      expect(request.headers.authorization).to.include(`k=${stored.pushKey.publicKey}`);
      expect(await getUser('bob').ok('GET', '/push/key')).to.eql(stored.pushKey);
    });

    it('renew a sign-in', async () => {
      const { exchange } = await startCodeFlow(dev.outputs);
      tokens.renewed = (
        await exchange({ grant_type: 'refresh_token', refresh_token: stored.signIn.refresh_token })
      ).access_token;
      expect(await getUser('renewed').all('/lists')).to.have.length(1);
    });
  },
  2,
);
