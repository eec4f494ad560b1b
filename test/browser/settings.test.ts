import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import {
  checkAndCloseAfterEach,
  getCapturedMessages,
  openAppAsUser,
  openSignedInApp,
  startCustomStack,
} from './support/app.ts';

describe('settings', () => {
  checkAndCloseAfterEach();

  it('saves the name and time zone, and shows usage', async () => {
    const { tab, api } = await openSignedInApp();
    await tab.openFromMenu('Settings');
    await tab.waitForText(/of [\d,]+ requests a day/);
    await tab.getField('Name').fill('A new name');
    await tab.getField('Time zone').selectOption('America/New_York');
    await tab.getButton('Save profile').click();

    await tab.waitForText('Profile saved.');
    expect(await api('GET', '/me')).to.include({ name: 'A new name', timeZone: 'America/New_York' });
    await tab.getButton('Use this device’s time zone').click();
    await waitUntil(async () => expect(await api('GET', '/me')).to.include({ timeZone: 'UTC' }));
  });

  it("takes the device's time zone at the first sign-in, and offers to follow another", async () => {
    const { api, user } = await openSignedInApp([], { timezoneId: 'America/Los_Angeles' });
    const waitForTimeZone = (timeZone) =>
      waitUntil(async () => expect(await api('GET', '/me')).to.include({ timeZone }));
    await waitForTimeZone('America/Los_Angeles');
    const [berlin, tokyo] = [
      await openAppAsUser(user, { timezoneId: 'Europe/Berlin' }),
      await openAppAsUser(user, { timezoneId: 'Asia/Tokyo' }),
    ];
    await tokyo.getButton('Keep').click();
    await berlin.waitForText('This device is on Berlin time, and your todos are on Los Angeles time.');
    await berlin.getButton('Use Berlin time').click();
    await waitForTimeZone('Europe/Berlin');
    await Promise.all([tokyo.page.waitForResponse(/\/sync\?/), tokyo.page.reload()]);
    await tokyo.waitUntilLoaded();
    expect(await tokyo.getButton('Keep').count()).to.equal(0);
  });

  it('creates a key whose copied feed URL works until the key is revoked', async () => {
    const { tab, page } = await openSignedInApp([{ description: 'In the feed' }], {
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await tab.openFromMenu('Settings');
    await tab.getButton('New key').click();
    await tab.getField('Key name').fill('Calendar');
    await tab.getButton('Create key').click();
    await tab.getButton('Copy Calendar feed').click();
    await tab.waitForText('Copied.');
    const url = await page.evaluate(() => navigator.clipboard.readText());
    expect(await (await fetch(url)).text()).to.contain('SUMMARY:In the feed');
    await tab.expectAccessible();

    await tab.getButton('Revoke Calendar').click();
    await tab.getButton('Revoke').click();
    await tab.waitForText('You have no keys.');
    await waitUntil(async () => expect((await fetch(url)).status).to.be.oneOf([401, 403]));
  });

  it('makes a key for all lists, and one with what an MCP client needs', async () => {
    const { tab, page, user } = await openSignedInApp();
    const list = await createSharedList(user.caller);
    await list.save(user.caller, 'a', { description: 'Shared' });
    await tab.getButton('Refresh').click();
    await page.getByRole('link', { name: 'Home' }).waitFor();
    await tab.openFromMenu('Settings');
    await tab.getButton('New key').click();
    await tab.getField('Key name').fill('Calendar');
    await tab.getField('List').selectOption('All lists');
    await tab.getButton('Create key').click();
    await tab.waitForText('All lists · Never used');
    await tab.getField('List').selectOption('Home');
    await waitUntil(async () => {
      const url = await tab.getField('JSON feed').inputValue();
      expect(await (await fetch(url)).text()).to.contain('Shared');
    });

    const url = (await tab.getField('JSON feed').inputValue()).replace(/feeds.*/, 'mcp');
    await tab.getButton('Done').click();
    await tab.getButton('New key').click();
    await tab.getField('Key name').fill('Assistant');
    await tab.getField('Access').selectOption({ index: 1 });
    await tab.getButton('Create key').click();
    const headers = { Authorization: `Bearer ${await tab.getField('API key').inputValue()}` };
    const config = JSON.parse(await tab.getField('For an MCP client').inputValue());
    expect(config).to.eql({ mcpServers: { todos: { type: 'http', url, headers } } });
  });

  it('subscribes a webhook, retries a delivery that failed, changes its events, and shows that it was disabled', async () => {
    let status = 500;
    await using receiver = createServer((_request, response) => response.writeHead(status).end('<b>Busy</b>')).listen(
      0,
      '127.0.0.1',
    );
    await once(receiver, 'listening');
    const { tab, api } = await openSignedInApp();
    await tab.openFromMenu('Settings');
    await tab.getButton('New webhook').click();
    await tab.getField('URL').fill(`http://127.0.0.1:${receiver.address().port}/hook`);
    await tab.getButton('Add').click();
    expect(await tab.getField('Signing secret').inputValue()).to.match(/^whsec_/);

    const [{ id }] = await api('GET', '/subscriptions');
    const getLatestDelivery = async () => (await api('GET', `/subscriptions/${id}/deliveries`))[0];
    await api('POST', '/todos', { description: 'Tell the hook', priority: 'low' });
    await waitUntil(async () => expect(await getLatestDelivery()).to.have.property('lastError'));
    await tab.getButton('Deliveries').click();
    await tab.waitForText(/attempts? · .*500/);
    await tab.waitForText('The receiver said: <b>Busy</b>');

    status = 204;
    await tab.getButton('Retry now').click();
    await waitUntil(async () => expect(await getLatestDelivery()).to.include({ status: 'sent' }));

    await tab.page.getByRole('button', { name: /^Edit / }).click();
    for (const name of ['Deleted', 'Assigned to you']) await tab.getCheckbox(name).click();
    await tab.getButton('Save changes').click();
    await tab.waitForText('Webhook · Created, Changed, Completed, Archived, Restored, Reminder, Assigned to you');

    status = 410;
    await api('POST', '/todos', { description: 'Disable the hook', priority: 'low' });
    await waitUntil(async () => expect(await api('GET', '/subscriptions')).to.containSubset([{ status: 'disabled' }]));
    await tab.page.locator('app-deliveries').getByRole('button', { name: 'Refresh' }).click();
    await tab.waitForText('The receiver asked for no more');

    const address = `http://127.0.0.1:${receiver.address().port}/other`;
    await tab.page.getByRole('button', { name: /^Edit / }).click();
    await tab.getField('URL').fill(address);
    await tab.getButton('Save changes').click();
    await tab.getButton(`Edit ${address}`).waitFor();
    expect(await api('GET', '/subscriptions')).to.containSubset([{ address, status: 'active' }]);
  });

  it('offers only the channels that the stack has set up', async () => {
    const { tab } = await openSignedInApp([], { stack: await startCustomStack({ sms: false }) });
    await tab.openFromMenu('Settings');
    await tab.getButton('Add an e-mail address').click();
    await tab.getField('E-mail address').waitFor();
    expect(await tab.getField('Send by').count()).to.equal(0);
  });

  it('confirms an e-mail address with the code that was sent to it', async () => {
    const { tab, page } = await openSignedInApp();
    tab.expectFailedRequest(422);
    await tab.openFromMenu('Settings');
    await tab.getButton('Add an e-mail address or phone').click();
    await tab.getField('E-mail address').fill('reminders@example.com');
    await tab.getButton('Add').click();
    await tab.getField('Confirmation code').fill('wrong');
    await tab.getButton('Confirm').click();
    expect(await tab.getFieldError('Confirmation code')).to.contain('not the code');

    const code = await waitUntil(() => /\d{6}/.exec(getCapturedMessages().at(-1).text)[0]);
    await tab.getField('Confirmation code').fill(code);
    await tab.getButton('Confirm').click();
    await page.getByText('active', { exact: true }).waitFor();
  });
});
