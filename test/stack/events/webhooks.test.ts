import { expect } from 'chai';
import { Webhook } from 'standardwebhooks';
import { useServers } from '../../support/server.ts';
import { useStack } from '../../support/stack.ts';
import { runConcurrently, waitUntil } from '../../support/wait.ts';

describe('a webhook', () => {
  const stack = useStack();
  const startServer = useServers();

  async function createWebhook(handleRequest = undefined, fields = {}, user = undefined) {
    const receiver = await startServer(handleRequest);
    const owner = user ?? (await stack.user());
    const subscription = await owner.ok('POST', '/subscriptions', {
      channel: 'webhook',
      address: `${receiver.url}/hook`,
      ...fields,
    });
    const path = `/subscriptions/${subscription.id}`;
    const listDeliveries = () => owner.all(`${path}/deliveries`);
    const waitForStatuses = (statuses) =>
      waitUntil(async () => expect((await listDeliveries()).map(({ status }) => status)).to.eql(statuses), 55_000);
    return { receiver, user: owner, subscription, path, deliveries: listDeliveries, reach: waitForStatuses };
  }

  it('is signed as the standard says, gets only the events that it asked for, and carries the request id', async () => {
    const {
      receiver,
      user,
      subscription,
      path,
      deliveries: listDeliveries,
      reach: waitForStatuses,
    } = await createWebhook(undefined, {
      events: ['todo.completed'],
    });
    await user.save('a', { description: 'Ünïcode 🎉' });
    const requestId = (await user.patch('/todos/a', { done: true })).headers['apigw-requestid'];
    await waitForStatuses(['sent']);
    const [{ body, headers }] = receiver.requests;
    const event = new Webhook(subscription.secret).verify(body, headers);
    expect(event).to.include({ type: 'todo.completed', id: headers['webhook-id'], requestid: requestId });
    expect((await listDeliveries())[0]).to.include({ eventId: event.id, attempts: 1 });
    await waitUntil(() => expect(stack.logs().filter((line) => line.includes(requestId))).to.have.length(3));

    expect((await user.ok('GET', '/subscriptions'))[0]).not.to.have.property('secret');
    expect(stack.logs().join()).not.to.include(subscription.secret);
    expect((await (await stack.user()).get(`${path}/deliveries`)).status).to.equal(404);
  });

  it("keeps the receiver's answer, logs the subscription, and goes on at a corrected address", async () => {
    const text = `No such hook ${'🎉'.repeat(300)}`;
    const { user, subscription, path, deliveries, reach } = await createWebhook(async () => ({ status: 410, text }));
    await user.save('a');
    await reach(['failed']);
    const [{ id, lastResponse }] = await deliveries();
    expect(lastResponse).to.eql({ status: 410, body: text.slice(0, 500).toWellFormed() });
    const line = await waitUntil(() =>
      JSON.parse(stack.logs().find((log) => log.includes(`"subscriptionId":"${subscription.id}"`))),
    );
    expect(line).to.include({ userId: (await user.ok('GET', '/me')).id, eventId: id, error: 'HTTP 410' });
    expect(stack.logs().join()).not.to.include('No such hook');
    await stack.settled();

    const receiver = await startServer();
    expect((await user.patch(path, { address: 'ftp://127.0.0.1/' })).body.fieldErrors).to.have.keys('address');
    expect(await user.ok('PATCH', path, { address: receiver.url })).to.deep.include({
      address: receiver.url,
      status: 'active',
      events: subscription.events,
    });
    await user.ok('POST', `${path}/deliveries/${id}/retry`);
    await reach(['sent']);
    const [{ body, headers }] = receiver.requests;
    expect(new Webhook(subscription.secret).verify(body, headers)).to.include({ id });
    expect((await deliveries())[0]).not.to.have.property('lastResponse');
  });

  it('gets the events that its owner changes it to', async () => {
    const { receiver, user, subscription, path, reach } = await createWebhook(undefined, { events: ['todo.created'] });
    const events = ['todo.deleted'];
    expect((await (await stack.user()).patch(path, { events })).status).to.equal(404);
    expect((await user.patch(path, { events: [] })).body.fieldErrors).to.have.keys('events');
    const { secret: _, ...publicFields } = subscription;
    expect(await user.ok('PATCH', path, { events })).to.eql({ ...publicFields, events });
    await user.save('a');
    await user.ok('DELETE', '/todos/a');
    await reach(['sent']);
    expect(receiver.requests.map(({ body }) => JSON.parse(body).type)).to.eql(events);
    expect((await user.ok('GET', '/channels')).channels).to.have.members(['webhook', 'email', 'sms', 'push']);
  });

  it('gets everything when its receiver is down, then answers 429, then recovers', async () => {
    const {
      receiver,
      user,
      deliveries: listDeliveries,
      reach: waitForStatuses,
    } = await createWebhook(() => ({ status: 0 }));
    await runConcurrently(3, (index) => user.save(`t${index}`));
    await waitUntil(async () =>
      expect((await listDeliveries()).map(({ lastError }) => lastError).join()).to.include('Could not connect'),
    );

    let earliestRetryAt = 0;
    receiver.answer = ({ at }) => {
      earliestRetryAt = at + 3000;
      receiver.answer = () => ({ status: 204 });
      return { status: 429, headers: { 'retry-after': '3' } };
    };
    await waitForStatuses(['sent', 'sent', 'sent']);
    const throttledRequest = receiver.requests.find(({ status }) => status === 429);
    const laterRequests = receiver.requests.filter(({ at }) => at > throttledRequest.at + 1000);
    expect(Math.min(...laterRequests.map(({ at }) => at))).to.be.at.least(earliestRetryAt);
    expect(new Set(receiver.requests.map(({ headers }) => headers['webhook-id'])).size).to.equal(3);
  });

  it('is not delayed by a receiver that hangs', async () => {
    const { promise: released, resolve: release } = Promise.withResolvers();
    const hanging = await createWebhook(() => released);
    const healthy = await createWebhook(undefined, {}, hanging.user);
    await runConcurrently(20, (index) => hanging.user.save(`t${index}`));
    await healthy.reach(Array(20).fill('sent'));
    expect(hanging.receiver.requests.length).to.be.within(1, 3);
    release({ status: 204 });
    await hanging.reach(Array(20).fill('sent'));
  });

  it('follows no redirect, stays pending, and can be retried by hand', async () => {
    const {
      receiver,
      user,
      path,
      deliveries: listDeliveries,
      reach: waitForStatuses,
    } = await createWebhook(() => ({
      status: 307,
      headers: { location: '/elsewhere', 'retry-after': '3600' },
    }));
    await user.save('a');
    const { id } = await waitUntil(async () => {
      const [delivery] = await listDeliveries();
      expect(delivery).to.include({ status: 'pending', attempts: 1, lastError: 'HTTP 307' });
      expect(Date.parse(delivery.nextAttemptAt)).to.be.above(Date.now() + 3_000_000);
      return delivery;
    });
    receiver.answer = () => ({ text: 'x'.repeat(5_000_000) });
    await stack.settled();
    expect((await user.post(`${path}/deliveries/${id}/retry`)).status).to.equal(202);
    await waitForStatuses(['sent']);
    expect(receiver.requests.map((request) => request.path)).to.eql(['/hook', '/hook']);
  });

  it('is disabled by 410, and gets nothing once disabled or deleted', async () => {
    const gone = await createWebhook(() => ({ status: 410 }));
    const deleted = await createWebhook(undefined, {}, gone.user);
    await gone.user.ok('DELETE', deleted.path);
    await gone.user.save('a');
    await gone.reach(['failed']);
    await waitUntil(async () =>
      expect((await gone.user.ok('GET', '/subscriptions')).map(({ status }) => status)).to.eql(['disabled']),
    );
    await gone.user.save('b');
    await stack.settled();
    expect([gone.receiver.requests.length, deleted.receiver.requests.length]).to.eql([1, 0]);
  });

  it('must have a public https address', async () => {
    // This user saves no todo, so nothing would be sent even if an address were accepted.
    const user = await stack.user();
    for (const address of [
      'http://example.com',
      'https://10.0.0.1',
      'https://name:password@example.com',
      'file:///x',
      'x',
    ]) {
      expect(
        (await user.post('/subscriptions', { channel: 'webhook', address })).body.fieldErrors,
        address,
      ).to.have.keys('address');
    }
  });
});
