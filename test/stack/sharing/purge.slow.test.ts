import { expect } from 'chai';
import { matchWrite, runBeforeNextCall } from '../../support/faults.ts';
import { createSharedList, createTestUser, postInvitationCode } from '../../support/lists.ts';
import { useServers } from '../../support/server.ts';
import { useStack } from '../../support/stack.ts';
import { advanceJobTime, killWorker, readPartition, waitUntilAccountPurged } from '../../support/tables.ts';
import { runConcurrently, waitUntil } from '../../support/wait.ts';
import { ARCHIVING_CONFIG } from '../events/config.ts';

describe('deleting', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  const startServer = useServers();
  let [owner, list] = [];
  beforeEach(async () => {
    owner = await createTestUser(stack);
    list = await createSharedList(owner);
  });
  const readSortKeys = async ({ id }) => (await readPartition(stack, `LIST#${id}`)).map(({ sk }) => sk.S);
  const waitUntilEmpty = (targetList) => waitUntil(async () => expect(await readSortKeys(targetList)).to.eql(['LIST']));
  /** Omits the change log, which keeps a deleted list's id so that devices learn of the deletion. */
  const readUserItemsJson = async ({ id }) =>
    JSON.stringify((await readPartition(stack, `USER#${id}`)).filter(({ sk }) => !sk.S.startsWith('SYNC#')));

  it('a list ends all access at once, and purges it although the worker is killed and a write comes late', async () => {
    const [member, receiver] = [await list.addMember(await createTestUser(stack)), await startServer()];
    await member.ok('POST', '/subscriptions', { channel: 'webhook', address: receiver.url });
    await member.save('stays');
    await runConcurrently(30, (index) => list.save(member, `t${index}`, { done: index === 0 }));
    const invitation = await list.invite();
    await waitUntil(() => expect(receiver.requests).to.have.length(32));
    await waitUntil(async () => expect(await owner.all(list.toListPath('/archive'))).to.have.length(1));

    let batchCount = 0;
    stack.hooks.call = async (call, proceed) => {
      if (call.operation !== 'BatchWriteItem' || !call.body.includes('HISTORY#') || ++batchCount !== 1)
        return proceed(call);
      return killWorker(stack);
    };
    expect((await owner.delete(`${list.path}?permanent=true`)).status).to.equal(202);
    for (const user of [owner, member]) {
      expect((await user.get(list.toListPath('/todos'))).status).to.equal(404);
      expect(await user.all('/lists')).to.eql([]);
    }
    expect((await postInvitationCode(await createTestUser(stack), invitation)).status).to.equal(404);
    await waitUntil(() => expect(batchCount).to.equal(1));

    // This write is authorized before the list's deletion, and takes effect after the purge's first pass.
    const second = await createSharedList(owner);
    const lateWrite = runBeforeNextCall(stack, matchWrite('TODO#late'), () =>
      owner.ok('DELETE', `${second.path}?permanent=true`).then(() => waitForFirstPass(second)),
    );
    await Promise.all([
      owner.post(second.toListPath('/todos'), { id: 'late', description: 'x', priority: 'low' }),
      lateWrite,
    ]);
    expect(await readSortKeys(second)).to.include('TODO#late');

    await waitUntil(async () => {
      await advanceJobTime(stack, 5000);
      expect([await readSortKeys(list), await readSortKeys(second)]).to.eql([[], []]);
    }, 90_000);
    expect(await readUserItemsJson(member))
      .to.include('stays')
      .and.not.include(list.id);
    expect(receiver.requests).to.have.length(32);
    stack.skipVisibility();
  });

  /** Resolves once a purge's first pass has processed the owner's partition, which is its last step. */
  function waitForFirstPass({ id }) {
    return waitUntil(async () => expect(await readUserItemsJson(owner)).not.to.include(id));
  }

  it('an account passes each of its lists to the longest-standing editor, else viewer, or purges it', async () => {
    const [viewer, first, second] = [
      await createTestUser(stack),
      await createTestUser(stack),
      await createTestUser(stack),
    ];
    for (const [user, role] of [
      [viewer, 'viewer'],
      [first, 'editor'],
      [second, 'editor'],
    ])
      await list.addMember(user, role);
    const [viewersOnlyList, ownerOnlyList, joinedList] = [
      await createSharedList(owner),
      await createSharedList(owner),
      await createSharedList(first),
    ];
    for (const user of [second, viewer]) await viewersOnlyList.addMember(user, 'viewer');
    await joinedList.addMember(owner);
    for (const sharedList of [list, ownerOnlyList, joinedList]) await sharedList.save(owner, 'a');
    const pendingInvitation = await list.invite();

    await owner.ok('DELETE', '/me');
    await waitUntilAccountPurged(stack, owner);
    expect(await list.roles(viewer)).to.eql({ [viewer.id]: 'viewer', [first.id]: 'owner', [second.id]: 'editor' });
    expect(await viewersOnlyList.roles(viewer)).to.eql({ [second.id]: 'owner', [viewer.id]: 'viewer' });
    expect(await joinedList.roles()).to.eql({ [first.id]: 'owner' });
    for (const sharedList of [list, joinedList])
      expect(await first.all(sharedList.toListPath('/todos'))).to.have.length(1);
    await waitUntilEmpty(ownerOnlyList);
    expect(await owner.all('/lists')).to.eql([]);
    expect((await postInvitationCode(owner, pendingInvitation)).status).to.equal(404);
  });

  it('an account leaves no member behind whose join was still in flight', async () => {
    const [guest, invitation] = [await createTestUser(stack), await list.invite()];
    const isListRead = ({ operation, body }) => operation === 'GetItem' && body.includes(`LIST#${list.id}`);
    const purged = runBeforeNextCall(stack, isListRead, () =>
      guest.ok('DELETE', '/me').then(() => waitUntilAccountPurged(stack, guest)),
    );
    await Promise.all([postInvitationCode(guest, invitation), purged]);
    await waitUntil(async () => expect(await list.roles()).to.eql({ [owner.id]: 'owner' }));
  });
});
