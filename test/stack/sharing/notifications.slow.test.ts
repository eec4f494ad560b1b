import { expect } from 'chai';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { scaleCount } from '../../support/scale.ts';
import { useServers } from '../../support/server.ts';
import { useStack } from '../../support/stack.ts';
import { runConcurrently, waitUntil } from '../../support/wait.ts';

describe("a shared list's events", () => {
  const stack = useStack();
  const startServer = useServers();
  let [owner, viewer, list, receiver] = [];
  beforeEach(async () => {
    [owner, receiver] = [await createTestUser(stack), await startServer()];
    list = await createSharedList(owner);
    viewer = await list.addMember(await createTestUser(stack), 'viewer');
  });
  const subscribe = (user, events) =>
    user.ok('POST', '/subscriptions', { channel: 'webhook', address: `${receiver.url}/${user.id}`, events });
  const getReceivedSubjects = ({ id }) =>
    receiver.requests.filter(({ path }) => path === `/${id}`).map(({ body }) => JSON.parse(body).subject);
  const getTimestamp = () => new Date().toISOString();

  it("go to its members' subscriptions, for as long as they are members", async () => {
    const nonMember = await createTestUser(stack);
    for (const user of [owner, viewer, nonMember]) await subscribe(user);
    await list.save(owner, 'a');
    await owner.save('personal');
    await waitUntil(() => expect(getReceivedSubjects(viewer)).to.eql(['a']));
    await list.remove(viewer);
    await list.save(owner, 'b');
    await waitUntil(() => expect(getReceivedSubjects(owner)).to.have.members(['a', 'personal', 'b']));
    await stack.settled();
    expect([getReceivedSubjects(viewer), getReceivedSubjects(nonMember)]).to.eql([['a'], []]);
  });

  it('remind the assignee, or everyone if there is none or they have left', async () => {
    const formerMember = await list.addMember(await createTestUser(stack));
    for (const user of [owner, viewer, formerMember]) await subscribe(user, ['todo.reminder']);
    await list.save(owner, 'orphaned', { assignee: formerMember.id });
    await list.remove(formerMember);
    await list.save(owner, 'orphaned', { remindAt: getTimestamp() });
    await list.save(owner, 'assigned', { assignee: viewer.id, remindAt: getTimestamp() });
    await list.save(owner, 'open', { remindAt: getTimestamp() });
    await waitUntil(() => expect(receiver.requests).to.have.length(5));
    await stack.settled();
    expect([owner, viewer, formerMember].map((user) => getReceivedSubjects(user).sort())).to.eql([
      ['open', 'orphaned'],
      ['assigned', 'open', 'orphaned'],
      [],
    ]);
  });

  it('are not sent after a removal, by a delivery that was waiting or is retried by hand', async () => {
    receiver.answer = async () => ({ status: 400 });
    const path = `/subscriptions/${(await subscribe(viewer)).id}/deliveries`;
    await list.save(owner, 'a');
    const waitForDelivery = (fields) => waitUntil(async () => expect((await viewer.all(path))[0]).to.include(fields));
    await waitForDelivery({ status: 'pending', attempts: 1 });
    await list.remove(viewer);
    const failed = { status: 'failed', lastError: 'You are no longer a member of the list' };
    await waitForDelivery(failed);
    await viewer.ok('POST', `${path}/${(await viewer.all(path))[0].id}/retry`);
    await waitForDelivery(failed);
    expect(receiver.requests).to.have.length(1);
  });

  it('are not sent to a member who is disabled', async () => {
    for (const user of [owner, viewer]) await subscribe(user);
    await (await stack.user({ admin: true })).ok('PATCH', `/users/${viewer.id}`, { disabled: true });
    await list.save(owner, 'a');
    await waitUntil(() => expect(getReceivedSubjects(owner)).to.eql(['a']));
    await stack.settled();
    expect(getReceivedSubjects(viewer)).to.eql([]);
    expect((await owner.all(`${list.path}/members`)).map(({ disabled }) => disabled)).to.eql([undefined, true]);
  });

  it("keep another member's text on one line of a subject or an SMS, and say whose it may be", async () => {
    const addresses = { email: 'member@example.com', sms: '+15555550102' };
    const getInbox = (to) => stack.observed.messages.filter((message) => message.to === to);
    for (const [channel, address] of Object.entries(addresses)) {
      const { id } = await viewer.ok('POST', '/subscriptions', { channel, address });
      const code = await waitUntil(() => /\d{6}/.exec(getInbox(address)[0].text)[0]);
      await viewer.ok('POST', `/subscriptions/${id}/confirm`, { code });
    }
    await list.save(owner, 'a', { description: 'Pay\r\nBcc: x@example.com\u2028now', remindAt: getTimestamp() });
    await waitUntil(() => expect(Object.values(addresses).flatMap(getInbox)).to.have.length(4));
    const [mail, sms] = Object.values(addresses).map((address) => getInbox(address)[1]);
    expect([mail.subject, sms.text]).to.eql(Array(2).fill('Reminder: Pay Bcc: x@example.com now'));
    expect(mail.text).to.include('from a shared list');
  });

  const MEMBER_COUNT = scaleCount(50, 7);
  it(`hold up nobody else's while ${MEMBER_COUNT} members' deliveries are being made`, async () => {
    const members = [owner, viewer];
    await runConcurrently(MEMBER_COUNT - 2, async () =>
      members.push(await list.addMember(await createTestUser(stack))),
    );
    const other = await createTestUser(stack);
    await runConcurrently(MEMBER_COUNT + 1, (index) => subscribe([...members, other][index]));
    const released = Promise.withResolvers();
    const blockedFunctions = new Set();
    stack.hooks.call = async (call, proceed) => {
      if (call.operation === 'PutItem' && call.body.includes('DELIVERY#') && call.body.includes(list.id)) {
        blockedFunctions.add(call.principal.name);
        await released.promise;
      }
      return proceed(call);
    };
    try {
      await runConcurrently(4, (index) => list.save(owner, `t${index}`));
      await waitUntil(() => expect(blockedFunctions.size).to.equal(1));
      await other.save('mine');
      await waitUntil(() => expect(getReceivedSubjects(other)).to.eql(['mine']));
      await waitUntil(() => expect(stack.queue('fanout').getDepth()).to.include({ visible: 0, inFlight: 0 }));
      expect([...blockedFunctions]).to.eql(['todo-worker']);
    } finally {
      released.resolve();
    }
    await waitUntil(() => {
      stack.skipVisibility();
      for (const member of members) expect(getReceivedSubjects(member)).to.have.members(['t0', 't1', 't2', 't3']);
    }, 90_000);
  });
});
