import { marshall } from '@aws-sdk/util-dynamodb';
import { DAY_MS, LIST_LIMITS } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { createKeyCaller, createSharedList, createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';
import { advanceJobTime, editItem, readPartition, runJobNow, waitUntilAccountPurged } from '../../support/tables.ts';
import { waitForNextMillisecond, waitUntil } from '../../support/wait.ts';
import { ARCHIVING_CONFIG } from '../events/config.ts';
import { listIds } from './support.ts';

describe('a deleted list', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  let [owner, member, list] = [];
  beforeEach(async () => {
    [owner, member] = [await createTestUser(stack), await createTestUser(stack)];
    list = await createSharedList(owner);
    await list.addMember(member);
    await list.save(owner, 'a');
  });
  const restoreList = (user = owner) => user.post(`${list.path}/restore`);
  const editList = (edit) => editItem(stack, `LIST#${list.id}`, 'LIST', edit);
  const waitUntilPurged = () =>
    waitUntil(async () => {
      await advanceJobTime(stack, 30_000);
      expect(await readPartition(stack, `LIST#${list.id}`)).to.eql([]);
    });

  /** Occupies the user's free slots for lists, as joins that are in progress do. */
  async function fillListSlots({ id }) {
    const usedKeys = (await readPartition(stack, `USER#${id}`)).map(({ sk }) => sk.S);
    for (let index = 0; index < LIST_LIMITS.listsOfUser; index++) {
      const slot = String(index).padStart(2, '0');
      const pointer = { type: 'pointer', id: slot, listId: 'other', createdAt: '9999-01-01T00:00:00.000Z' };
      const Item = marshall({ pk: `USER#${id}`, sk: `MEMBER#${slot}`, ...pointer });
      if (!usedKeys.includes(Item.sk.S))
        await stack.cloud.engine.call('PutItem', { TableName: stack.outputs.tableName, Item });
    }
  }

  it('is seen and restored by its owner alone, and syncs again', async () => {
    const second = await createSharedList(owner, 'Second');
    await stack.settled();
    const { token } = await member.ok('GET', '/sync');
    await owner.ok('DELETE', list.path);
    await waitForNextMillisecond();
    await owner.ok('DELETE', second.path);
    await stack.settled();
    const deletedLists = await owner.all('/lists?deleted=true&limit=1');
    expect(deletedLists.map(({ name, deletedAt }) => [name, typeof deletedAt])).to.eql([
      ['Second', 'string'],
      ['Home', 'string'],
    ]);
    expect([await owner.all('/lists'), await member.all('/lists?deleted=true')]).to.eql([[], []]);
    expect((await (await createKeyCaller(stack, owner)).get('/lists?deleted=true')).status).to.equal(403);
    for (const response of [restoreList(member), member.delete(`${list.path}?permanent=true`), owner.delete(list.path)])
      expect((await response).status).to.equal(404);
    const afterDeletion = await member.ok('GET', `/sync?since=${token}`);
    expect(afterDeletion.lists).to.eql([]);

    for (const { body } of await Promise.all([restoreList(), restoreList()]))
      expect(body).to.eql({ id: list.id, name: 'Home', role: 'owner' });
    expect(await list.roles()).to.eql({ [owner.id]: 'owner', [member.id]: 'editor' });
    expect([await listIds(member, '/lists'), await listIds(owner, '/lists?deleted=true')]).to.eql([
      [list.id],
      [second.id],
    ]);
    await stack.settled();
    const { lists, todos } = await member.ok('GET', `/sync?since=${afterDeletion.token}`);
    expect([lists[0].id, todos[0].id]).to.eql([list.id, 'a']);
    expect((await readPartition(stack, `LIST#${list.id}`)).find(({ sk }) => sk.S === 'LIST')).not.to.have.property(
      'gsi1pk',
    );
  });

  it('keeps the events and the archived todos that arrive while it is deleted', async () => {
    const { promise: resumed, resolve: resume } = Promise.withResolvers();
    stack.hooks.invoke = async (name, event, proceed) => {
      if (/archiver|history/.test(name)) await resumed;
      return proceed(event);
    };
    await list.save(owner, 'old', { done: true });
    await owner.ok('DELETE', list.path).finally(resume);
    await waitUntil(async () =>
      expect((await readPartition(stack, `LIST#${list.id}`)).map(({ type }) => type.S)).to.include('archived'),
    );
    await stack.settled();
    await restoreList();
    expect(await listIds(member, list.toListPath('/archive'))).to.eql(['old']);
    expect((await member.all(list.toListPath('/history?todo=old'))).at(-1).type).to.equal('todo.created');
  });

  it('frees its slot, and comes back only for those who have one and still have their account', async () => {
    const [former, viewer] = [await createTestUser(stack), await createTestUser(stack)];
    for (const user of [former, viewer]) await list.addMember(user, 'viewer');
    await owner.ok('DELETE', list.path);
    await former.ok('DELETE', '/me');
    await waitUntilAccountPurged(stack, former);
    for (const user of [owner, member]) await fillListSlots(user);
    const replacement = await createSharedList(owner);
    await createSharedList(member);
    expect((await restoreList()).body).to.include({ status: 409, reason: 'list_limit' });
    await owner.ok('DELETE', replacement.path);
    expect((await restoreList()).status).to.equal(200);
    expect(await list.roles()).to.eql({ [owner.id]: 'owner', [viewer.id]: 'viewer' });
    await waitUntilAccountPurged(stack, former);
  });

  it('is purged on request', async () => {
    await owner.ok('DELETE', list.path);
    expect((await owner.delete(`${list.path}?permanent=true`)).status).to.equal(202);
    expect([(await restoreList()).status, await owner.all('/lists?deleted=true')]).to.eql([404, []]);
    await waitUntilPurged();
  });

  it('cannot be restored after 30 days, and is then purged', async () => {
    await owner.ok('DELETE', list.path);
    await editList(({ deletedAt, gsi1sk }) => {
      expect(Date.parse(gsi1sk.S) - Date.parse(deletedAt.S)).to.equal(30 * DAY_MS);
      deletedAt.S = new Date(Date.parse(deletedAt.S) - 30 * DAY_MS).toISOString();
    });
    expect([(await restoreList()).status, await owner.all('/lists?deleted=true')]).to.eql([404, []]);
    await runJobNow(stack, `LIST#${list.id}`, 'LIST');
    await waitUntilPurged();
  });

  it("is purged with its owner's account, as is the owner's trash", async () => {
    await owner.save('a');
    await owner.ok('DELETE', '/todos/a');
    await owner.ok('DELETE', list.path);
    await owner.ok('DELETE', '/me');
    await waitUntilAccountPurged(stack, owner);
    await waitUntilPurged();
  });
});
