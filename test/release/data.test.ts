import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Webhook } from 'standardwebhooks';
import { runProcess, startDev, toConfigFlags } from '../support/cli.ts';
import { createCaller, getNextLink, toBearerHeaders } from '../support/http.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { useServers } from '../support/server.ts';
import { HIGH_LIMITS } from '../support/stack.ts';
import { waitUntil } from '../support/wait.ts';
import { describeReleases } from './releases.ts';

const FLAGS = ['--no-client', ...toConfigFlags({ ...HIGH_LIMITS, archiveAfterDays: 0 })];
const COLLECTION_PATHS = ['/todos', '/history', '/history?todo=full', '/archive', '/keys', '/subscriptions'];
const BIG_FILE = Array.from({ length: 600 }, (_, row) => `Row ${row}`).join('\n');
const BINARY_HEADERS = { 'content-type': 'application/octet-stream' };

const TODOIST_CSV =
  'TYPE,CONTENT,PRIORITY,INDENT,DATE\ntask,Garden,4,1,every monday\ntask,Mow,4,2,Jan 15\ntask,Dust,1,1,';
const buildTickTickCsv = (...listTitles) =>
  [
    'List Name,Title,Status,Created Time,taskId',
    ...listTitles.map((title, index) => `Home,${title},0,2026-11-0${title.length}T10:00:00+0000,${index + 1}`),
  ].join('\n');

describeReleases('a data directory that was left by kill -9 of release', (release) => {
  const startServer = useServers();
  const dataDirectory = createTemporaryDirectory();
  const tokens = {};
  /** Responses from the release, recorded before the upgrade. */
  const stored = {};
  let dev = { stop: () => {} };
  let receiver = {};
  const getApiClient = (credential) => createCaller(dev.outputs.apiUrl, credential ? toBearerHeaders(credential) : {});
  const getUser = (name) => getApiClient(tokens[name]);
  const listIds = async (name, path) => (await getUser(name).all(path)).map(({ id }) => id);

  async function importFile(name, bytes) {
    const { body, status, text } = await getUser(name).post('/imports?dateOrder=mdy', bytes, BINARY_HEADERS);
    expect(status, text).to.equal(202);
    return waitForImport(name, body.id);
  }

  function waitForImport(name, id) {
    return waitUntil(async () => {
      const job = await getUser(name).ok('GET', `/imports/${id}`);
      expect(job.status).to.equal('done');
      return job;
    }, 90_000);
  }

  async function createPersistentData() {
    const alice = getUser('alice');
    await alice.ok('PATCH', '/me', { name: 'Alice', timeZone: 'Europe/Zurich' });
    await alice.save('full', { notes: 'Zoë’s\nnotes', category: 'Home', dueDate: '2031-01-31T09:00:00+01:00' });
    await alice.ok('PATCH', '/todos/full', { priority: 'high', remindAt: '2031-01-31T08:00:00+01:00' });
    for (const id of ['plain', 'deleted']) await alice.save(id);
    await alice.ok('DELETE', '/todos/deleted');
    for (const id of ['done-1', 'done-2']) await alice.save(id, { done: true });
    await waitUntil(async () => expect(await alice.all('/history')).to.have.length(9));
    await waitUntil(async () => expect(await listIds('alice', '/archive')).to.eql(['done-1', 'done-2']));

    const createKey = (scopes) => alice.ok('POST', '/keys', { name: scopes[0], scopes });
    stored.keys = { api: await createKey(['todos:read', 'todos:write']), feed: await createKey(['feeds:read']) };
    stored.keys.revoked = await createKey(['todos:read']);
    await alice.ok('DELETE', `/keys/${stored.keys.revoked.id}`);
    for (const path of ['/a', '/b']) {
      const address = receiver.url + path;
      await alice.ok('POST', '/subscriptions', { channel: 'webhook', address, events: ['todo.reminder'] });
    }

    stored.lists = {};
    stored.nextPages = {};
    for (const path of COLLECTION_PATHS) {
      stored.lists[path] = await alice.all(path);
      const firstPage = await alice.get(`${path}${path.includes('?') ? '&' : '?'}limit=1`);
      stored.nextPages[path] = getNextLink(firstPage).slice(dev.outputs.apiUrl.length);
    }
    stored.etag = (await alice.get('/todos/full')).headers.etag;
    stored.me = await alice.ok('GET', '/me');
  }

  async function importEachFormat() {
    const fixtures = join(release.root, 'handlers/test/imports/fixtures');
    stored.files = readdirSync(fixtures).map((name) => readFileSync(join(fixtures, name)));
    // Release 1 does not support these fields.
    const newerFields = { repeat: { rule: 'FREQ=DAILY' }, parentId: 'b', position: 'c' };
    stored.files.push(JSON.stringify([{ description: 'a', dueDate: '2031-01-01', ...newerFields }]));
    for (const format of ['json', 'csv', 'ics']) {
      stored.files.push((await getUser('alice').get(`/export?format=${format}`)).bytes);
    }
    for (const file of stored.files) await importFile('importer', file);
    for (const file of [TODOIST_CSV, buildTickTickCsv('Oil')]) await importFile('dora', file);
    for (const file of [buildTickTickCsv('Oil'), buildTickTickCsv('Sweep', 'Oil')]) await importFile('erin', file);
  }

  async function createPendingJobs() {
    const bob = getUser('bob');
    stored.webhook = await bob.ok('POST', '/subscriptions', { channel: 'webhook', address: `${receiver.url}/bob` });
    await bob.save('undelivered');
    const deliveriesPath = `/subscriptions/${stored.webhook.id}/deliveries`;
    await waitUntil(async () =>
      expect((await bob.all(deliveriesPath))[0]).to.include({ status: 'pending', attempts: 1 }),
    );
    stored.job = await getUser('carol').ok('POST', '/imports', BIG_FILE);
    await waitUntil(async () => expect(await listIds('carol', '/todos?limit=1000')).not.to.eql([]));
    await bob.save('reminder', { remindAt: new Date(Date.now() + 3000).toISOString() });
    expect((await getUser('carol').ok('GET', `/imports/${stored.job.id}`)).status).not.to.equal('done');
  }

  before(async () => {
    receiver = await startServer(async () => ({ status: 400 }));
    for (const name of ['alice', 'bob', 'carol', 'dora', 'erin', 'importer']) {
      tokens[name] = (await runProcess([...release.command, 'token', name, '--data', dataDirectory])).stdout.trim();
    }
    dev = await startDev(dataDirectory, FLAGS, { command: release.command, cwd: release.root });
    await createPersistentData();
    await importEachFormat();
    await createPendingJobs();
    await dev.stop('SIGKILL');
    receiver.answer = async () => ({ status: 204 });
    dev = await startDev(dataDirectory, FLAGS);
    // The pending jobs start many functions at once, so on a busy machine the first request can get a 503.
    await waitUntil(() => getUser('alice').all('/todos'), 60_000);
  });
  after(() => dev.stop());

  for (const path of COLLECTION_PATHS) {
    it(`gives the same ${path}, also from a cursor of the release`, async () => {
      expect(await getUser('alice').all(path)).to.eql(stored.lists[path]);
      expect(await getUser('alice').all(stored.nextPages[path])).to.eql(stored.lists[path].slice(1));
    });
  }

  it('keeps the profile, and what was used of the quota', async () => {
    const { usage, createdAt, ...profile } = await getUser('alice').ok('GET', '/me');
    const { usage: previousUsage, ...previousProfile } = stored.me;
    expect(profile).to.eql({
      remindBefore: [0],
      weekStart: 'monday',
      filters: [],
      timeZoneChosen: true,
      ...previousProfile,
    });
    expect(Date.parse(createdAt)).to.be.below(Date.now());
    if (usage.resetsAt === previousUsage.resetsAt) expect(usage.used).to.be.above(previousUsage.used);
  });

  it('honours its keys, in a header and in a feed, and not a revoked one', async () => {
    const { api: key, feed, revoked } = stored.keys;
    expect(await getApiClient(key.key).all('/todos')).to.eql(stored.lists['/todos']);
    expect(await getApiClient().all(`/feeds/todos.json?key=${feed.key}`)).to.eql(stored.lists['/todos']);
    expect((await getApiClient(revoked.key).get('/todos')).status).to.equal(403);
  });

  it('honours its ETags, and adds to its history', async () => {
    const patchTodo = () => getUser('alice').patch('/todos/full', { category: 'Work' }, { 'if-match': stored.etag });
    expect((await patchTodo()).body).to.include({ category: 'Work', notes: 'Zoë’s\nnotes', version: 3 });
    expect((await patchTodo()).status).to.equal(412);
    await waitUntil(async () => {
      const [newest, ...older] = await getUser('alice').all('/history?todo=full');
      expect(newest.data.previous).to.eql({ category: 'Home' });
      expect(older).to.eql(stored.lists['/history?todo=full']);
    });
  });

  it('restores from its archive', async () => {
    expect(await getUser('alice').ok('POST', '/archive/done-1/restore')).to.include({ id: 'done-1', done: true });
    expect(await listIds('alice', '/archive')).to.eql(['done-2']);
  });

  it('sends the pending delivery and the pending reminder, signed with the old secret', async () => {
    const webhook = new Webhook(stored.webhook.secret);
    await waitUntil(() => {
      const accepted = receiver.requests.filter(({ status, path }) => status === 204 && path === '/bob');
      const events = accepted.map(({ body, headers }) => webhook.verify(body, headers));
      expect([...new Set(events.map(({ type, subject }) => `${type} ${subject}`))]).to.have.members([
        'todo.created undelivered',
        'todo.created reminder',
        'todo.reminder reminder',
      ]);
    }, 90_000);
  });

  it('finishes the import that was under way, with each row once', async () => {
    expect(await waitForImport('carol', stored.job.id)).to.include({ imported: 600, skipped: 0 });
    const descriptions = (await getUser('carol').all('/todos')).map(({ description }) => description);
    expect(descriptions).to.have.members(BIG_FILE.split('\n'));
  });

  it('adds nothing when the files that it imported are sent again', async () => {
    for (const file of stored.files) {
      const { imported: importedCount, total, format } = await importFile('importer', file);
      expect(total, format).to.be.above(0);
      expect(importedCount, format).to.equal(0);
    }
  });

  const listTitles = async (name) => (await getUser(name).all('/todos')).map(({ description }) => description);

  it('adds only what is new from a later Todoist export or TickTick backup', async () => {
    expect(await importFile('dora', `${TODOIST_CSV}\ntask,Shelves,4,2,`)).to.include({ imported: 1, skipped: 3 });
    expect(await importFile('dora', buildTickTickCsv('Sweep', 'Oil'))).to.include({ imported: 1, skipped: 1 });
    expect(await listTitles('dora')).to.have.members(['Garden', 'Mow', 'Dust', 'Shelves', 'Oil', 'Sweep']);
    const [[dust], [shelves]] = [
      await getUser('dora').all('/todos?q=Dust'),
      await getUser('dora').all('/todos?q=Shelves'),
    ];
    expect(shelves.parentId).to.equal(dust.id);
  });

  if (release.number > 1) return;
  it('imports the TickTick task that the release dropped, when that backup is sent again', async () => {
    expect(await listTitles('erin')).not.to.include('Sweep');
    expect(await importFile('erin', buildTickTickCsv('Sweep', 'Oil'))).to.include({ imported: 1, skipped: 1 });
    expect(await listTitles('erin')).to.include('Sweep');
  });
});
