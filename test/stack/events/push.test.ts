import { TODO_LIMITS } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { jwtVerify } from 'jose';
import { blockCallsUntilCount, matchWrite } from '../../support/faults.ts';
import { createSharedList } from '../../support/lists.ts';
import { createPushDevice } from '../../support/push.ts';
import { useServers } from '../../support/server.ts';
import { useStack } from '../../support/stack.ts';
import { waitUntil } from '../../support/wait.ts';

describe('Web Push', () => {
  const stack = useStack({ fresh: true });
  const startServer = useServers();
  let [user, service, device] = [];
  beforeEach(async () => {
    [user, service] = [await stack.user(), await startServer(async () => ({ status: 201 }))];
    device = createPushDevice(`${service.url}/send/device`);
  });
  const getTimestamp = () => new Date().toISOString();
  const waitForPush = (count) =>
    waitUntil(() => expect(service.requests).to.have.length(count)).then(() => service.requests.at(-1));

  it('has one key, also when it is first asked for twice at once, and by new instances', async () => {
    blockCallsUntilCount(stack, 2, matchWrite('VAPID'));
    const [first, second] = await Promise.all([1, 2].map(() => user.ok('GET', '/push/key')));
    await stack.pool('account').kill();
    expect([second, await user.ok('GET', '/push/key')]).to.eql([first, first]);
    expect(Buffer.from(first.publicKey, 'base64url')).to.have.length(65);
  });

  it('sends reminders alone, encrypted for the device and signed with that key', async () => {
    const created = await user.ok('POST', '/subscriptions', device.subscription);
    expect(created)
      .to.deep.include({ status: 'active', events: ['todo.reminder'] })
      .and.not.have.any.keys('keys', 'secret');
    const list = await createSharedList(user);
    await list.save(user, 'a', { description: 'Call\nZoë', notes: 'At home', remindAt: getTimestamp() });
    const request = await waitForPush(1);
    const { notification } = device.open(request);
    expect(notification).to.include({ title: 'Reminder: Call Zoë', body: 'At home' });
    expect(notification.data).to.eql({ type: 'todo.reminder', todoId: 'a', listId: list.id });
    expect(notification.actions.map(({ action }) => action)).to.eql(['complete', 'snooze']);
    expect(notification.actions[1].title).to.equal('Snooze for everyone');
    expect(request.headers).to.include({ 'content-encoding': 'aes128gcm', ttl: '86400' });

    const [, token, key] = /^vapid t=(\S+), k=(\S+)$/.exec(request.headers.authorization);
    expect(key).to.equal((await user.ok('GET', '/push/key')).publicKey);
    const curve = { name: 'ECDSA', namedCurve: 'P-256' };
    const publicKey = await crypto.subtle.importKey('raw', Buffer.from(key, 'base64url'), curve, false, ['verify']);
    const { payload } = await jwtVerify(token, publicKey, { algorithms: ['ES256'], audience: service.url });
    expect(payload.exp * 1000 - Date.now()).to.be.within(0, 86_400_000);
    expect(payload.sub).to.match(/^https:\/\//);
    await stack.settled();
    expect(stack.logs().join())
      .not.to.include(token)
      .and.not.include('/send/device')
      .and.not.include(device.subscription.keys.auth);
  });

  it("fits the largest todos into what Mozilla's service takes for Android", async () => {
    await user.ok('POST', '/subscriptions', device.subscription);
    const list = await createSharedList(user);
    for (const [index, character] of ['😀', '"'].entries()) {
      const texts = Object.entries(TODO_LIMITS).map(([field, max]) => [field, character.repeat(max)]);
      await list.save(user, String(index).repeat(128), { ...Object.fromEntries(texts), remindAt: getTimestamp() });
      const request = await waitForPush(index + 1);
      expect(request.bytes.length).to.be.at.most(2700);
      expect(device.open(request).notification.title).to.include(character.repeat(90));
    }
  });

  it('tries again when the service is down', async () => {
    service.answer = async () => ({ status: service.requests.length === 1 ? 503 : 201 });
    await user.ok('POST', '/subscriptions', device.subscription);
    await user.save('a', { remindAt: getTimestamp() });
    expect(device.open(await waitForPush(2))).to.eql(device.open(service.requests[0]));
  });

  // Each instance signs a token of its own, and any of them may get a message.
  it('uses a signed token for more than one message', async () => {
    await user.ok('POST', '/subscriptions', device.subscription);
    for (let count = 1; count <= 6; count++) {
      await user.save(`a${count}`, { remindAt: getTimestamp() });
      await waitForPush(count);
    }
    expect(new Set(service.requests.map(({ headers }) => headers.authorization)).size).to.be.below(6);
  });

  for (const status of [406, 429]) {
    it(`tries again when the service throttles with ${status}`, async () => {
      service.answer = async () => ({ status: service.requests.length === 1 ? status : 201 });
      await user.ok('POST', '/subscriptions', device.subscription);
      await user.save('a', { remindAt: getTimestamp() });
      expect(device.open(await waitForPush(2))).to.eql(device.open(service.requests[0]));
    });
  }

  it('does not retry a message that the service rejects as invalid', async () => {
    const statuses = [400, 403, 413];
    service.answer = async () => ({ status: statuses[service.requests.length - 1] });
    const { id } = await user.ok('POST', '/subscriptions', device.subscription);
    for (const status of statuses) await user.save(`a${status}`, { remindAt: getTimestamp() });
    await waitUntil(async () => {
      const deliveries = await user.all(`/subscriptions/${id}/deliveries`);
      expect(deliveries.map(({ status, attempts }) => [status, attempts])).to.eql(Array(3).fill(['failed', 1]));
    });
  });

  for (const status of [404, 410]) {
    it(`removes a subscription for which the service answers ${status}`, async () => {
      service.answer = async () => ({ status });
      await user.ok('POST', '/subscriptions', device.subscription);
      await user.save('a', { remindAt: getTimestamp() });
      await waitUntil(async () => expect(await user.all('/subscriptions')).to.eql([]));
    });
  }

  it('keeps one subscription for a browser that subscribes again, with its new keys', async () => {
    const { id } = await user.ok('POST', '/subscriptions', device.subscription);
    const renewed = createPushDevice(device.subscription.address);
    expect(await user.ok('POST', '/subscriptions', renewed.subscription)).to.include({ id });
    await user.save('a', { remindAt: getTimestamp() });
    expect(renewed.open(await waitForPush(1)).notification.title).to.equal('Reminder: Todo a');
  });

  it('refuses keys that no browser made, and an address that a webhook could not have', async () => {
    const { keys } = device.subscription;
    const offCurve = Buffer.alloc(65, 4).toString('base64url');
    for (const [field, value] of [
      ['keys', undefined],
      ['keys', 'x'],
      ['keys', { ...keys, auth: 'short' }],
      ['keys', { ...keys, p256dh: offCurve }],
      ['address', 'ftp://localhost/'],
    ]) {
      const { body } = await user.post('/subscriptions', { ...device.subscription, [field]: value });
      expect(body.fieldErrors).to.have.keys(field);
    }
  });
});
