import { expect } from 'chai';
import {
  blockCallsUntilCount,
  createThrottlingError,
  matchWrite,
  recordTableCalls,
  runBeforeNextCall,
} from '../../support/faults.ts';
import { createSharedList, createTestUser, postInvitationCode } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';
import { editItem, readPartition } from '../../support/tables.ts';
import { runConcurrently } from '../../support/wait.ts';

const PAST_TIMESTAMP = { S: '2020-01-01T00:00:00.000Z' };
const getSortedStatuses = (responses) => responses.map(({ status }) => status).sort();

describe("a shared list's members", () => {
  const stack = useStack({ background: false });
  let [owner, guest, list] = [];
  beforeEach(async () => {
    [owner, guest] = [await createTestUser(stack), await createTestUser(stack)];
    list = await createSharedList(owner);
  });
  const getMemberPath = ({ id }) => `${list.path}/members/${id}`;
  const readPointers = async ({ id }) =>
    (await readPartition(stack, `USER#${id}`)).filter(({ type }) => type.S === 'pointer');

  it('join by a code that is shown once, stored hashed, and good for one person and seven days', async () => {
    const { code, ...metadata } = await list.invite('viewer');
    expect(Date.parse(metadata.expiresAt) - Date.parse(metadata.createdAt)).to.equal(7 * 86_400_000);
    expect(await owner.all(`${list.path}/invitations`)).to.eql([metadata]);
    expect(JSON.stringify(await readPartition(stack, `LIST#${list.id}`))).not.to.include(code.slice(-64));
    const joined = { id: list.id, name: 'Home', role: 'viewer' };
    expect((await postInvitationCode(guest, { code })).body).to.eql(joined);
    expect(await guest.all('/lists')).to.eql([joined]);
    expect(await guest.ok('GET', list.path)).to.eql(joined);
    expect((await postInvitationCode(await createTestUser(stack), { code })).status).to.equal(404);
    expect(await owner.all(`${list.path}/invitations`)).to.eql([]);
  });

  it('see what a code is for without using it up, if they could use it', async () => {
    await owner.ok('PATCH', '/me', { name: 'Kim' });
    const [{ code }, unusedInvitation] = [await list.invite('viewer'), await list.invite()];
    const previewInvitation = (user, code) => user.post('/invitations/preview', { code });
    expect((await previewInvitation(guest, code)).body).to.eql({ listName: 'Home', role: 'viewer', invitedBy: 'Kim' });
    expect((await postInvitationCode(guest, { code })).status).to.equal(200);
    await list.remove(guest);
    const refused = [
      await previewInvitation(owner, code),
      await previewInvitation(owner, `${unusedInvitation.code}0`),
      await previewInvitation(guest, unusedInvitation.code),
    ];
    expect(getSortedStatuses(refused)).to.eql([404, 404, 404]);
  });

  it('cannot join by a wrong, revoked or expired code, or by one made to name another list', async () => {
    const [expired, revoked, { code }] = [await list.invite(), await list.invite(), await list.invite()];
    const guestList = await createSharedList(guest);
    const { id, code: guestCode } = await guestList.invite();
    expect((await owner.delete(`${list.path}/invitations/${id}`)).status).to.equal(404);
    await owner.ok('DELETE', `${list.path}/invitations/${revoked.id}`);
    await editItem(stack, `LIST#${list.id}`, 'LIST', (item) => {
      item.invitations.L[0].M.expiresAt = PAST_TIMESTAMP;
    });
    for (const invalidCode of [
      expired.code,
      revoked.code,
      code.slice(0, -1),
      guestCode.replace(guestList.id, list.id),
      '_',
      'x',
    ]) {
      expect((await postInvitationCode(guest, { code: invalidCode })).status).to.equal(404);
    }
    expect(await owner.all(`${list.path}/invitations`)).to.have.length(1);
  });

  it('keep their role when they accept again, and leave the invitation for someone else', async () => {
    await list.addMember(guest, 'viewer');
    const invitation = await list.invite('editor');
    expect((await postInvitationCode(guest, invitation)).body.role).to.equal('viewer');
    expect((await postInvitationCode(owner, invitation)).body.role).to.equal('owner');
    expect((await postInvitationCode(await createTestUser(stack), invitation)).body.role).to.equal('editor');
  });

  it("see each other's id, name and role, and nothing else", async () => {
    await list.addMember(guest, 'viewer');
    await owner.ok('PATCH', '/me', { name: 'Owner', timeZone: 'Asia/Tokyo' });
    expect(await guest.all(`${list.path}/members?limit=1`)).to.eql([
      { id: owner.id, name: 'Owner', role: 'owner' },
      { id: guest.id, role: 'viewer' },
    ]);
  });

  it('may leave, except for the owner, who has to transfer ownership first', async () => {
    await list.addMember(guest, 'viewer');
    expect((await owner.delete(getMemberPath(owner))).status).to.equal(409);
    expect((await owner.patch(getMemberPath(owner), { role: 'editor' })).status).to.equal(409);
    expect((await owner.patch(getMemberPath(await createTestUser(stack)), { role: 'owner' })).status).to.equal(404);
    const pendingInvitation = await list.invite();
    expect(await list.setRole(guest, 'owner')).to.eql({ id: guest.id, role: 'owner' });
    expect(await list.roles()).to.eql({ [owner.id]: 'editor', [guest.id]: 'owner' });
    await owner.ok('DELETE', getMemberPath(owner));
    expect((await owner.get(list.path)).status).to.equal(404);
    expect(await readPointers(owner)).to.eql([]);
    expect((await postInvitationCode(owner, pendingInvitation)).status).to.equal(404);
  });

  it('cannot undo a removal or a lowered role with an invitation from before it', async () => {
    await list.addMember(guest);
    const unusedInvitation = await list.invite();
    await list.setRole(guest, 'viewer');
    await guest.ok('DELETE', getMemberPath(guest));
    expect((await postInvitationCode(guest, unusedInvitation)).status).to.equal(404);
    await list.addMember(guest);
    const second = await list.invite();
    await list.remove(guest);
    expect((await postInvitationCode(guest, second)).status).to.equal(404);
    expect((await postInvitationCode(await createTestUser(stack), second)).status).to.equal(200);
  });

  it('admit one of two people who accept an invitation at once', async () => {
    const [invitation, competitor] = [await list.invite(), await createTestUser(stack)];
    blockCallsUntilCount(stack, 2, matchWrite('LIST', 'account'));
    expect(
      getSortedStatuses(
        await Promise.all([postInvitationCode(guest, invitation), postInvitationCode(competitor, invitation)]),
      ),
    ).to.eql([200, 404]);
    expect(Object.keys(await list.roles())).to.have.length(2);
    expect([...(await readPointers(guest)), ...(await readPointers(competitor))]).to.have.length(1);
  });

  it('admit once a person who accepts two invitations at once', async () => {
    const invitations = [await list.invite(), await list.invite()];
    blockCallsUntilCount(stack, 2, matchWrite('LIST', 'account'));
    expect(
      getSortedStatuses(await Promise.all(invitations.map((invitation) => postInvitationCode(guest, invitation)))),
    ).to.eql([200, 200]);
    expect(await owner.all(`${list.path}/members`)).to.have.length(2);
    expect(await readPointers(guest)).to.have.length(1);
    expect(await guest.all('/lists')).to.have.length(1);
  });

  describe('have exactly one owner when', () => {
    const transferOwnership = (newOwner) => owner.patch(getMemberPath(newOwner), { role: 'owner' });
    const CONCURRENT_REQUESTS = {
      'the new owner is removed': [() => owner.delete(getMemberPath(guest)), 403, 404],
      'the new owner leaves': [() => guest.delete(getMemberPath(guest)), 409, 404],
      'ownership is transferred to another member': [(thirdMember) => transferOwnership(thirdMember), 403, 403],
    };
    for (const [name, [competitor, statusIfSecond, statusIfFirst]] of Object.entries(CONCURRENT_REQUESTS)) {
      for (const isCompetitorFirst of [true, false]) {
        it(`${name} just ${isCompetitorFirst ? 'before' : 'after'} an ownership transfer is written`, async () => {
          await list.addMember(guest);
          const thirdMember = await list.addMember(await createTestUser(stack));
          const requests = [() => transferOwnership(guest), () => competitor(thirdMember)];
          const [slow, fast] = isCompetitorFirst ? requests : requests.reverse();
          runBeforeNextCall(stack, matchWrite('LIST', 'account'), fast);
          expect((await slow()).status).to.equal(isCompetitorFirst ? statusIfFirst : statusIfSecond);
          expect(Object.values(await list.roles(thirdMember)).filter((role) => role === 'owner')).to.have.length(1);
        });
      }
    }
  });

  /** Starts an instance for each user. A write that waits for cold starts could run out of time. */
  async function warmUpInstances(users) {
    blockCallsUntilCount(
      stack,
      users.length,
      ({ operation, principal }) => operation === 'Query' && principal.name === 'todo-account',
    );
    await Promise.all(users.map((user) => user.get('/lists')));
    stack.hooks.call = undefined;
  }

  it('are at most 50, also when they come at once, and cost no more to check', async () => {
    await runConcurrently(45, async () => list.addMember(await stack.user()));
    const joiners = [];
    await runConcurrently(8, async () => joiners.push([await stack.user(), await list.invite()]));
    await warmUpInstances(joiners.map(([user]) => user));
    blockCallsUntilCount(stack, 8, matchWrite('LIST', 'account'));
    const responses = await Promise.all(joiners.map(([user, invitation]) => postInvitationCode(user, invitation)));
    expect(getSortedStatuses(responses)).to.eql([...Array(4).fill(200), ...Array(4).fill(409)]);
    expect(await owner.all(`${list.path}/members`)).to.have.length(50);
    expect(await owner.all(`${list.path}/invitations`)).to.have.length(4);
    const calls = recordTableCalls(stack);
    await owner.ok('GET', list.toListPath('/todos'));
    expect(calls.filter(({ metering }) => !metering)).to.have.length(2);
  });

  it('are in at most 50 lists, also when they create and join at once', async () => {
    const lists = [];
    await runConcurrently(46, async () => lists.push(await createSharedList(guest)), 1);
    const invitations = [];
    await runConcurrently(4, async () => invitations.push(await (await createSharedList(owner)).invite()));
    await warmUpInstances(Array(8).fill(guest));
    blockCallsUntilCount(stack, 8, matchWrite('MEMBER#', 'account'));
    const responses = await Promise.all(
      invitations.flatMap((invitation) => [
        postInvitationCode(guest, invitation),
        guest.post('/lists', { name: 'More' }),
      ]),
    );
    expect(responses.filter(({ body }) => body.code === 'limit_reached')).to.have.length(4);
    expect(await guest.all('/lists?limit=20')).to.have.length(50);

    // Block the purge, which would remove the pointer.
    stack.hooks.call = (call, proceed) =>
      call.principal.name === 'todo-worker' ? Promise.reject(createThrottlingError()) : proceed(call);
    await guest.ok('DELETE', lists[0].path);
    await list.addMember(guest);
    expect((await guest.post('/lists', { name: 'More' })).status).to.equal(409);

    // An interrupted removal leaves the pointer.
    stack.hooks.call = (call, proceed) =>
      matchWrite('MEMBER#', 'account')(call) ? Promise.reject(createThrottlingError()) : proceed(call);
    expect((await owner.delete(getMemberPath(guest))).status).to.equal(503);
    stack.hooks.call = undefined;
    expect(await guest.all('/lists')).to.have.length(49);
    const { sk } = (await readPointers(guest)).find(({ listId }) => listId.S === list.id);
    await editItem(stack, `USER#${guest.id}`, sk.S, (item) => Object.assign(item, { createdAt: PAST_TIMESTAMP }));
    await createSharedList(guest);
  });
});
