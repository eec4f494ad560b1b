import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { AwsError } from '../../local/src/lib/aws-error.ts';
import { runCli } from '../support/cli.ts';
import { toBearerHeaders } from '../support/http.ts';
import { createKeyCaller, createSharedList } from '../support/lists.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { useServers } from '../support/server.ts';
import { startStack, useStack } from '../support/stack.ts';
import { advanceJobTime, editItem } from '../support/tables.ts';
import { waitUntil } from '../support/wait.ts';
import { ARCHIVING_CONFIG } from './events/config.ts';

describe('dump and load', () => {
  const source = useStack({ config: ARCHIVING_CONFIG, fresh: true });
  const startServer = useServers();
  const directory = createTemporaryDirectory();
  let target = {};
  beforeEach(async () => {
    target = await startStack();
  });
  afterEach(() => target.stop());

  async function signIn(stack, name, admin = false) {
    const user = stack.as(toBearerHeaders(await stack.token(name, { admin })));
    return Object.assign(user, { id: (await user.ok('GET', '/me')).id });
  }
  const run = (stack, ...args) => runCli(...args, '--data', stack.data);
  const scanTable = async ({ cloud, outputs }, TableName = outputs.tableName) =>
    (await cloud.engine.call('Scan', { TableName })).Items;

  /** Refuses the call of `operation` that has `index`, with an error that the SDK does not retry. */
  function refuseCall(stack, operation, index) {
    let callCount = 0;
    stack.hooks.call = (call, proceed) =>
      call.operation === operation && callCount++ === index
        ? Promise.reject(new AwsError('AccessDeniedException', 'Expired'))
        : proceed(call);
  }

  it('move everything to users with new ids, after interruptions, and send nothing again', async () => {
    const root = await signIn(source, 'root', true);
    for (const [email, admin] of [
      ['ann@old.example', true],
      ['bob@example.com', false],
      ['eve@example.com', false],
    ])
      await root.ok('POST', '/users', { email, admin });
    const [ann, bob, eve] = await Promise.all(
      ['ann@old.example', 'bob@example.com', 'eve@example.com'].map((name) => signIn(source, name)),
    );
    await ann.ok('PATCH', '/me', { name: 'Ann', timeZone: 'Asia/Tokyo', filters: [{ name: 'Mine', q: '+me' }] });
    const list = await createSharedList(bob);
    await list.addMember(ann);
    await list.save(ann, 'mow', { assignee: ann.id, remindAt: '2099-01-01T00:00:00Z' });
    await list.save(bob, 'old', { done: true });
    await list.save(ann, 'gone');
    await ann.ok('DELETE', list.toListPath('/todos/gone'));
    await ann.save('late', { remindAt: '2099-01-01T00:00:00Z' });
    await ann.ok('POST', '/imports?format=csv', 'description,priority\nImported,soon\n');
    await root.ok('PATCH', `/users/${eve.id}`, { disabled: true });
    await waitUntil(async () => expect(await bob.all(list.toListPath('/archive'))).to.have.length(1));
    await source.settled();
    const receiver = await startServer();
    await ann.ok('POST', '/subscriptions', { channel: 'webhook', address: receiver.url });
    // This reminder falls due between the dump and the load.
    source.background.isOn = false;
    const past = { S: '2020-01-01T00:00:00.000Z' };
    await editItem(source, `USER#${ann.id}`, 'TODO#late', (item) =>
      Object.assign(item, { remindAt: past, gsi1sk: past }),
    );

    const file = join(directory, 'all.zip');
    refuseCall(source, 'Scan', 1);
    expect(await run(source, 'dump', file)).to.include({ code: 1 });
    const dumped = await run(source, 'dump', file);
    expect([dumped.code, dumped.stderr]).to.satisfy(([code, text]) => code === 0 && text.includes('Resuming'));
    expect([statSync(file).mode & 0o777, existsSync(`${file}.parts`)]).to.eql([0o600, false]);

    const loadArgs = ['load', file, '--email', 'ann@old.example=ann@new.example'];
    refuseCall(target, 'BatchWriteItem', 2);
    expect((await run(target, ...loadArgs)).stderr).to.include('continues if you run it again');
    expect(target.observed.messages).to.eql([]);
    const loaded = await run(target, ...loadArgs);
    expect([loaded.code, loaded.stdout]).to.satisfy(([code, text]) => code === 0 && /Passwords.*API keys/s.test(text));
    expect(target.observed.messages.map(({ to }) => to)).to.have.members(['ann@new.example', 'bob@example.com']);

    await advanceJobTime(target, 0);
    await waitUntil(async () =>
      expect((await scanTable(target)).find(({ sk }) => sk.S === 'TODO#late')).not.to.have.property('gsi1pk'),
    );
    await target.settled();
    const newAnn = await signIn(target, 'ann@new.example');
    expect(newAnn.id).not.to.equal(ann.id);
    const listPaths = ['/todos', '/archive', '/trash', '/history', '/history?todo=mow'].map(list.toListPath);
    for (const path of ['/todos', '/history', '/lists', '/subscriptions', `${list.path}/members`, ...listPaths]) {
      const expected = JSON.stringify(await ann.all(path)).replaceAll(ann.id, newAnn.id);
      expect(expected, path).not.to.equal('[]');
      expect(await newAnn.all(path), path).to.eql(JSON.parse(expected));
    }
    expect(await newAnn.ok('GET', '/me')).to.deep.include({
      name: 'Ann',
      timeZone: 'Asia/Tokyo',
      filters: [{ name: 'Mine', q: '+me' }],
    });
    expect(await (await signIn(target, 'root', true)).all('/users')).to.containSubset([
      { email: 'ann@new.example', admin: true, disabled: false },
      { email: 'eve@example.com', admin: false, disabled: true },
    ]);
    expect(receiver.requests).to.eql([]);

    await newAnn.ok('PATCH', '/todos/late', { done: true });
    await waitUntil(() =>
      expect(receiver.requests.map(({ body }) => JSON.parse(body).type)).to.eql(['todo.completed']),
    );
    expect((await run(target, ...loadArgs)).stderr).to.include('not empty');
  });

  it('refuse a bad file before any write, and restore a point in time without what was revoked since', async () => {
    source.background.isOn = true;
    const [kim, lee] = [await signIn(source, 'kim@example.com'), await signIn(source, 'lee@example.com')];
    const [deletedList, leesList] = [await createSharedList(kim, 'Deleted'), await createSharedList(lee, 'Passed on')];
    await leesList.addMember(kim);
    await deletedList.save(kim, 'a');
    await lee.save('private');
    await kim.save('recreated');
    const keyCaller = await createKeyCaller(source, kim);
    await source.settled();
    const { engine } = source.cloud;
    for (const [key, TableName] of Object.entries(source.outputs.storage.tables)) {
      const { KeySchema } = (await engine.call('DescribeTable', { TableName })).Table;
      const AttributeDefinitions = KeySchema.map(({ AttributeName }) => ({ AttributeName, AttributeType: 'S' }));
      await engine.call('CreateTable', {
        TableName: `restored-${key}`,
        KeySchema,
        AttributeDefinitions,
        BillingMode: 'PAY_PER_REQUEST',
      });
      for (const Item of await scanTable(source, TableName))
        await waitUntil(() => engine.call('PutItem', { TableName: `restored-${key}`, Item }));
    }
    await kim.ok('DELETE', `${deletedList.path}?permanent=true`);
    await kim.ok('DELETE', '/todos/recreated');
    await kim.ok('DELETE', `/keys/${keyCaller.id}`);
    await lee.ok('DELETE', '/me');
    const file = join(directory, 'restored.zip');
    expect(
      await run(source, 'dump', file, '--table', 'restored-table', '--archive-table', 'restored-archive'),
    ).to.include({ code: 0 });

    const bytes = readFileSync(file);
    const entries = unzipSync(bytes);
    const manifest = JSON.parse(Buffer.from(entries['manifest.json']));
    const { 'table/00000000.jsonl': page, ...otherEntries } = entries;
    const storedZip = Buffer.from(zipSync(entries, { level: 0 }));
    storedZip.write('R', storedZip.indexOf('recreated'));
    const BAD_FILES = [
      [bytes.subarray(0, -100), 'truncated'],
      [strToU8('description\nMilk\n'), 'not a dump'],
      [zipSync({ ...entries, 'manifest.json': strToU8(JSON.stringify({ ...manifest, format: 2 })) }), 'Upgrade'],
      [zipSync(otherEntries), 'incomplete'],
      [zipSync({ ...entries, 'table/00000000.jsonl': page.subarray(0, -10) }), 'damaged'],
      [storedZip, 'damaged'],
    ];
    for (const [content, message] of BAD_FILES) {
      writeFileSync(join(directory, 'bad.zip'), content);
      const { code, stderr } = await run(target, 'load', join(directory, 'bad.zip'));
      expect([code, stderr.includes(message)], stderr).to.eql([1, true]);
    }
    expect(await scanTable(target)).to.eql([]);

    expect(await run(target, 'load', file, '--no-invitations')).to.include({ code: 0 });
    const newKim = await signIn(target, 'kim@example.com');
    await waitUntil(async () => expect(await leesList.roles(newKim)).to.eql({ [kim.id]: 'owner' }));
    await target.settled();
    expect((await newKim.all('/search')).map(({ id }) => id)).to.eql(['recreated', 'a']);
    expect([await newKim.all('/keys'), target.observed.messages]).to.eql([[], []]);
    expect((await scanTable(target)).filter(({ sk }) => sk.S === 'TODO#private')).to.eql([]);
  });
});
