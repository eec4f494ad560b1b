import { setTimeout as sleep } from 'node:timers/promises';
import { SESv2 } from '@aws-sdk/client-sesv2';
import { expect } from 'chai';
import { buildLocalSdkConfig } from '../../support/aws.ts';
import { useStack } from '../../support/stack.ts';
import { runConcurrently, waitUntil } from '../../support/wait.ts';
import { ARCHIVING_CONFIG } from './config.ts';

describe('e-mail and SMS', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  const getInbox = (address) => stack.observed.messages.filter(({ to }) => to === address);

  async function subscribe(channel, address, fields = {}) {
    const user = await stack.user();
    const { id, status } = await user.ok('POST', '/subscriptions', { channel, address, ...fields });
    expect(status).to.equal('pending');
    const code = await waitUntil(() => /\d{6}/.exec(getInbox(address)[0].text)[0]);
    return { user, code, path: `/subscriptions/${id}` };
  }

  for (const [channel, address] of [
    ['email', 'someone@example.com'],
    ['sms', '+15555550100'],
  ]) {
    it(`by ${channel} start once the code is confirmed, and bring only reminders`, async () => {
      const { user, code, path } = await subscribe(channel, address);
      await user.save('early', { remindAt: new Date().toISOString() });
      await waitUntil(async () => expect(await user.all('/history')).to.have.length(2));
      await stack.settled();
      expect((await user.get(`${path}/deliveries`)).text + stack.logs().join())
        .not.to.include(`"${code}"`)
        .and.not.include(address);

      expect(await user.ok('POST', `${path}/confirm`, { code })).to.include({ status: 'active' });
      await user.save('a', { description: 'Call\r\nBcc: <b>x</b>', remindAt: new Date().toISOString() });
      await waitUntil(() => expect(getInbox(address)).to.have.length(2));
      const [, { subject, text }] = getInbox(address);
      expect(subject ?? text).to.equal('Reminder: Call Bcc: <b>x</b>');
      expect(await (await fetch(stack.outputs.consoleUrl)).text()).to.include('Bcc: &#60;b&#62;x');
    });
  }

  it("fail for an address on SES's suppression list, which cannot be edited past its confirmation", async () => {
    const address = 'bounced+1@example.com';
    const { user, code, path } = await subscribe('email', address);
    await user.ok('POST', `${path}/confirm`, { code });
    await new SESv2(buildLocalSdkConfig(stack)).putSuppressedDestination({ EmailAddress: address, Reason: 'BOUNCE' });
    await user.save('a', { remindAt: new Date().toISOString() });
    await waitUntil(async () => {
      const delivery = (await user.all(`${path}/deliveries`)).find(({ eventType }) => eventType === 'todo.reminder');
      expect(delivery.status).to.equal('failed');
      expect(delivery.lastError).to.include('bounced');
    });
    expect((await user.patch(path, { address: 'other@example.com' })).body.fieldErrors).to.have.keys('address');
  });

  it("give the due date in words, in the recipient's zone", async () => {
    const { user } = await subscribeAndConfirm('email', 'zone@example.com');
    await user.ok('PATCH', '/me', { timeZone: 'America/New_York' });
    for (const [index, dueDate] of ['2027-01-10T15:00:00+00:00', '2027-01-10T15:00', '2027-01-10'].entries())
      await user.save(`due-${index}`, { dueDate });
    await waitUntil(() =>
      expect(getInbox('zone@example.com').flatMap(({ text }) => text.match(/^Due: .*/m) ?? [])).to.have.members([
        'Due: Sunday 10 January 2027 at 10:00 (America/New_York)',
        'Due: Sunday 10 January 2027 at 15:00',
        'Due: Sunday 10 January 2027',
      ]),
    );
  });

  async function subscribeAndConfirm(channel, address) {
    const { user, code, path } = await subscribe(channel, address, { events: ['todo.created'] });
    await user.ok('POST', `${path}/confirm`, { code });
    await stack.settled();
    return { user, path, newest: async () => (await user.all(`${path}/deliveries`))[0] };
  }
  const isSending = ({ principal, service }) => principal.name === 'todo-courier' && service !== 'dynamodb';

  it('go out once when the response is slow', async () => {
    const addresses = { email: 'slow@example.com', sms: '+15555550101' };
    const users = await Promise.all(Object.entries(addresses).map((pair) => subscribeAndConfirm(...pair)));
    // The delay exceeds the timeout of every other AWS call.
    stack.hooks.call = (call, proceed) =>
      proceed(call).then((response) => (isSending(call) ? sleep(3500, response) : response));
    await Promise.all(users.map(({ user }) => user.save('a')));
    for (const { newest: getLatestDelivery } of users) {
      await waitUntil(async () =>
        expect(await getLatestDelivery()).to.include({ eventType: 'todo.created', status: 'sent' }),
      );
    }
    expect(Object.values(addresses).map((address) => getInbox(address).length)).to.eql([2, 2]);
  });

  it('count each attempt that may have gone out against the cap', async () => {
    const { user, path, newest: getLatestDelivery } = await subscribeAndConfirm('email', 'doubt@example.com');
    stack.hooks.call = (call, proceed) =>
      proceed(call).then((response) => (isSending(call) ? { status: 500, body: '{}' } : response));
    await user.save('a');
    for (const attempts of [1, 2, 3]) {
      await waitUntil(async () =>
        expect(await getLatestDelivery()).to.include({ eventType: 'todo.created', attempts }),
      );
      await user.ok('POST', `${path}/deliveries/${(await getLatestDelivery()).id}/retry`);
    }
    await waitUntil(async () => expect((await getLatestDelivery()).lastError).to.include('daily cap'));
    expect(getInbox('doubt@example.com')).to.have.length(1 + 3);
  });

  it('allow five guesses at a code', async () => {
    const { user, code, path } = await subscribe('email', 'guess@example.com');
    await runConcurrently(5, async () =>
      expect((await user.post(`${path}/confirm`, { code: 'wrong' })).status).to.equal(422),
    );
    expect((await user.post(`${path}/confirm`, { code })).body.fieldErrors.code).to.include('too often');
  });

  it('stop at the daily cap, visibly', async () => {
    const { user, code, path } = await subscribe('email', 'capped@example.com', { events: ['todo.created'] });
    await user.ok('POST', `${path}/confirm`, { code });
    await runConcurrently(5, (index) => user.save(`t${index}`));
    await waitUntil(async () => {
      const failed = (await user.all(`${path}/deliveries`)).filter(({ status }) => status === 'failed');
      expect(failed.map(({ lastError }) => lastError)).to.eql(Array(2).fill('The daily cap on messages is reached'));
    });
    await waitUntil(() => expect(getInbox('capped@example.com')).to.have.length(1 + 3));
  });

  it('send one address three codes a day, whoever asks', async () => {
    await runConcurrently(5, async () =>
      (await stack.user()).ok('POST', '/subscriptions', { channel: 'email', address: 'target@example.com' }),
    );
    await stack.settled();
    expect(getInbox('target@example.com')).to.have.length(3);
  });

  it('refuse an address that could add a header or a recipient', async () => {
    const user = await stack.user();
    for (const [channel, address] of [
      ['email', 'a@example.com\nBcc: b@example.com'],
      ['email', 'a@example.com,b@example.com'],
      ['sms', '555'],
    ]) {
      expect((await user.post('/subscriptions', { channel, address })).body.fieldErrors).to.have.keys('address');
    }
  });
});
