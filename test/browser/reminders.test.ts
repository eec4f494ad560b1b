import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { createPushDevice } from '../support/push.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { useServers } from '../support/server.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, DARK_PHONE, openAppAsUser, openSignedInApp } from './support/app.ts';

const TODO = { id: 'a', description: 'Take the bins out' };

const buildNotificationOptions = () => ({
  profile: createTemporaryDirectory(),
  serviceWorkers: 'allow',
  permissions: ['notifications'],
});

/** Chromium would subscribe at Google's push service. This gives the page a subscription at a local one instead. */
function stubPushManager({ address, keys }) {
  const endpoint = address + (localStorage.pushSuffix ?? '');
  const subscription = {
    endpoint,
    toJSON: () => ({ endpoint, keys }),
    unsubscribe: async () => localStorage.removeItem('pushKey'),
  };
  PushManager.prototype.getSubscription = async () => (localStorage.pushKey ? subscription : null);
  PushManager.prototype.subscribe = async ({ applicationServerKey }) => {
    localStorage.pushKey = btoa(String.fromCharCode(...new Uint8Array(applicationServerKey)));
    return subscription;
  };
}

/** Delivers `message` to the service worker, as the browser does once it has decrypted one. */
async function deliverPushMessage(page, message) {
  const session = await page.context().newCDPSession(page);
  const registered = new Promise((resolve) =>
    session.on(
      'ServiceWorker.workerRegistrationUpdated',
      ({ registrations }) => registrations[0] && resolve(registrations[0]),
    ),
  );
  await session.send('ServiceWorker.enable');
  const { registrationId, scopeURL } = await registered;
  await session.send('ServiceWorker.deliverPushMessage', {
    origin: scopeURL,
    registrationId,
    data: JSON.stringify(message),
  });
}

/**
 * Runs in the service worker, and counts its completed `showNotification` calls in `shownNotificationCount`. A test
 * waits for that count instead of polling `getNotifications`, which in Chromium drops a notification that is stored but
 * not yet displayed.
 */
function countShownNotifications() {
  const showNotification = registration.showNotification.bind(registration);
  self.shownNotificationCount = 0;
  registration.showNotification = async (...args) => {
    await showNotification(...args);
    self.shownNotificationCount++;
  };
}

describe('a reminder', () => {
  checkAndCloseAfterEach();
  const startServer = useServers();

  it('shows in the open app without any permission, opens its todo, and stays dismissed', async () => {
    const remindAt = new Date(Date.now() + 3_600_000).toISOString();
    const { tab, page } = await openSignedInApp([{ ...TODO, remindAt }]);
    const reminder = page.getByRole('link', { name: 'Reminder: Take the bins out' });
    expect(await reminder.count()).to.equal(0);
    await page.clock.setFixedTime(remindAt);
    await reminder.waitFor();
    await tab.expectAccessible();
    await reminder.click();
    expect(await tab.getField('Title').inputValue()).to.equal(TODO.description);
    await page.reload();
    await tab.getField('Title').waitFor();
    expect(await page.locator('app-due-reminders a').count()).to.equal(0);
  });

  it('comes before the due time unless that was past already, and again after a snooze', async () => {
    const getRelativeTimestamp = (minutes) => new Date(Date.now() + minutes * 60_000).toISOString();
    const late = { description: 'Late', dueDate: getRelativeTimestamp(-5), remindBefore: [0] };
    const { tab, page, api } = await openSignedInApp([{ ...TODO, dueDate: getRelativeTimestamp(120) }, late]);
    const reminders = page.locator('app-due-reminders a');
    await tab.openEditor(TODO.description);
    await tab.addReminder('30 minutes before');
    await tab.expectAccessible();
    await tab.closeEditor();
    await page.clock.setFixedTime(getRelativeTimestamp(91));
    await tab.waitForText(`Reminder: ${TODO.description}`);
    expect(await reminders.count()).to.equal(1);
    await tab.getButton(`Snooze ${TODO.description}`).click();
    await reminders.waitFor({ state: 'detached' });
    await tab.waitUntilSaved();
    const { snoozedUntil, remindBefore } = await api('GET', '/todos/a');
    expect(remindBefore).to.eql([30]);
    await page.clock.setFixedTime(snoozedUntil);
    await tab.getButton(`Complete ${TODO.description}`).click();
    await waitUntil(async () => expect(await api('GET', '/todos/a')).to.include({ done: true }));
  });

  it('shows a snooze in the editor, which No reminder ends, and is silent if it is past when it is set', async () => {
    const getRelativeTimestamp = (minutes) => new Date(Date.now() + minutes * 60_000).toISOString();
    const { tab, page, api } = await openSignedInApp([
      { ...TODO, dueDate: getRelativeTimestamp(120), remindAt: getRelativeTimestamp(-1) },
    ]);
    await tab.getButton(`Snooze ${TODO.description}`).click();
    await tab.openEditor(TODO.description);
    await tab.getChip('Reminder').getByText('Snoozed until').click();
    await tab.getButton('No reminder').click();
    await tab.closeEditor();
    expect(await api('GET', '/todos/a')).not.to.have.any.keys('remindAt', 'snoozedUntil');
    // This is later than the todo's creation, and already past.
    await api('PATCH', '/todos/a', { dueDate: getRelativeTimestamp(60), remindBefore: [60], description: 'Renamed' });
    await tab.waitForText('Renamed');
    await page.clock.setFixedTime(getRelativeTimestamp(1));
    await page.reload();
    await tab.waitForText('Renamed');
    expect(await page.locator('app-due-reminders a').count()).to.equal(0);
  });

  it('in a shared list says whom a snooze affects, stays dismissed after a move, and hides no assignment', async () => {
    const [user, other] = [await createUser([{ ...TODO, remindAt: new Date().toISOString() }]), await createUser()];
    const list = await createSharedList(user.caller);
    await list.addMember(other.caller);
    await list.save(other.caller, 'b', { description: 'Shop', remindAt: new Date().toISOString() });
    const tab = await openAppAsUser(user);
    const banners = tab.page.locator('app-due-reminders a');
    await tab.getButton('Snooze for everyone Shop').waitFor();
    expect(await banners.filter({ hasText: 'Shop' }).innerText()).to.match(/Today, \d+:\d\d.* · Home/);
    for (const description of ['Shop', TODO.description]) await tab.getButton(`Dismiss ${description}`).click();

    await user.api('POST', '/todos/a/move', { list: list.id });
    await list.save(user.caller, 'c', { description: 'Mine', assignee: user.id });
    await other.api('PATCH', list.toListPath('/todos/b'), { assignee: user.id });
    await tab.waitForText('Assigned to you: Shop');
    await tab.page.reload();
    await tab.waitForText('Assigned to you: Shop');
    expect(await banners.count()).to.equal(1);
  });

  it("is completed by a notification's button, once, and not by a link to the same address", async () => {
    const dueDate = new Date(Date.now() - 60_000).toISOString();
    const user = await createUser();
    const list = await createSharedList(user.caller);
    await list.save(user.caller, 'a', { ...TODO, dueDate, remindAt: dueDate, repeat: { rule: 'FREQ=DAILY' } });
    const tab = await openAppAsUser(user, buildNotificationOptions());
    const { page } = tab;
    await tab.waitForServiceWorker();
    const url = `/reminder?todo=${list.id}:a&action=complete`;
    const [worker] = page.context().serviceWorkers();
    const clickCompleteAction = () =>
      worker.evaluate(async (listId) => {
        await registration.showNotification('Reminder', { data: { todoId: 'a', listId } });
        const [notification] = await registration.getNotifications();
        const click = new NotificationEvent('notificationclick', { notification, action: 'complete' });
        dispatchEvent(Object.assign(click, { waitUntil() {} }));
      }, list.id);

    await page.goto(new URL(url, page.url()).href);
    await page.waitForURL(({ pathname }) => pathname === '/');
    expect(new URL(page.url()).search, 'a link only opens it').to.equal(`?todo=${list.id}:a`);
    await clickCompleteAction();
    await tab.waitForText(`Completed “${TODO.description}”`);
    await tab.waitUntilSaved();
    await clickCompleteAction();
    await tab.getField('Title').waitFor();
    const next = await user.api('GET', list.toListPath('/todos/a'));
    expect(Date.parse(next.dueDate) - Date.parse(dueDate)).to.be.closeTo(86_400_000, 1000);
  });

  it('takes one line of a phone however many there are, as do conflicts, and a toast covers no box', async () => {
    const todo = { description: 'A title that is far too long for one line', remindAt: new Date().toISOString() };
    const { tab, page, api } = await openSignedInApp([todo, todo, todo, TODO], DARK_PHONE);
    await tab.getButton('+2').waitFor();
    expect((await page.locator('app-due-reminders > div').boundingBox()).height).to.be.below(50);
    const { x, width } = await tab.getButton(`Dismiss ${todo.description}`).boundingBox();
    expect(x + width).to.be.at.most(DARK_PHONE.viewport.width);

    await tab.setOffline(true);
    await tab.getTitleButton(TODO.description).press('1');
    await tab.quickAdd.focus();
    await waitUntil(async () => {
      const toast = await page.locator('ion-toast .toast-wrapper').boundingBox();
      expect(toast.y + toast.height).to.be.below((await page.locator('app-quick-add form').boundingBox()).y);
    });
    await api('PATCH', '/todos/a', { priority: 'low' });
    await tab.setOffline(false);
    await tab.waitForText('1 change could not be saved');
    await waitUntil(async () => expect((await page.locator('ion-header').boundingBox()).y).to.be.below(90));
    await page.getByRole('button', { name: 'could not be saved' }).tap();
    await tab.waitForText('It was changed elsewhere too.');
  });

  it('is given to a todo with a time, as Settings say', async () => {
    const { tab, api } = await openSignedInApp([], { locale: 'en-GB' });
    await waitUntil(async () => expect(await api('GET', '/me')).to.include({ dateOrder: 'dmy' }));
    await tab.openFromMenu('Settings');
    await tab.getField('Default reminder').selectOption('1 hour before');
    await tab.getButton('Save profile').click();
    await tab.waitForText('Profile saved.');
    await tab.openFromMenu('Todos');
    for (const line of ['Call tomorrow 5pm', 'Write tomorrow']) await tab.addTodo(line);
    await waitUntil(async () =>
      expect((await api('GET', '/todos')).map(({ remindBefore }) => remindBefore)).to.have.deep.members([
        [60],
        undefined,
      ]),
    );
  });

  it('is said to reach nobody until there is a subscription for it', async () => {
    const { tab, page, api } = await openSignedInApp([TODO]);
    const warning = page.getByText('a reminder would not reach you');
    await tab.openEditor(TODO.description);
    await tab.addReminder('At the time');
    await warning.waitFor();
    await tab.closeEditor();
    await api('POST', '/subscriptions', { channel: 'webhook', address: (await startServer()).url });
    await Promise.all([page.waitForResponse(/subscriptions/), tab.openEditor(TODO.description)]);
    await tab.waitForText('Reminders do not reach this device');
    expect(await warning.count()).to.equal(0);
  });

  it('is pushed to a device that took the offer, is shown by the service worker, and stops at signing out', async () => {
    const service = await startServer(async () => ({ status: 201 }));
    const device = createPushDevice(`${service.url}/device`);
    const { tab, page, api } = await openSignedInApp([TODO], {
      ...buildNotificationOptions(),
      prepare: (context) => context.addInitScript(stubPushManager, device.subscription),
    });
    await tab.waitForServiceWorker();
    await tab.openEditor(TODO.description);
    await tab.setChipValue('Reminder', '2099-01-01T09:00');
    await tab.getButton('Turn on notifications').click();
    await tab.getButton('Turn on notifications').waitFor({ state: 'detached' });
    await waitUntil(async () => expect(await api('GET', '/subscriptions')).to.have.length(1));
    const usedKey = Buffer.from(await page.evaluate(() => localStorage.pushKey), 'base64').toString('base64url');
    expect(usedKey).to.equal((await api('GET', '/push/key')).publicKey);
    await tab.setChipValue('Reminder', '2020-01-01T09:00');
    await tab.closeEditor();

    await waitUntil(() => expect(service.requests).to.have.length(1));
    const [worker] = page.context().serviceWorkers();
    await worker.evaluate(countShownNotifications);
    await deliverPushMessage(page, device.open(service.requests[0]));
    await waitUntil(async () => expect(await worker.evaluate(() => self.shownNotificationCount)).to.equal(1));
    const titles = await worker.evaluate(async () => (await registration.getNotifications()).map(({ title }) => title));
    expect(titles).to.eql(['Reminder: Take the bins out']);
    // Only a real click may focus a window, so the worker is refused that, and must navigate all the same.
    await worker.evaluate(async () => {
      self.calls = [];
      for (const name of ['focus', 'navigate']) {
        const method = WindowClient.prototype[name];
        WindowClient.prototype[name] = function (...args) {
          self.calls.push(name);
          return method.apply(this, args);
        };
      }
      const [notification] = await registration.getNotifications();
      dispatchEvent(Object.assign(new NotificationEvent('notificationclick', { notification }), { waitUntil() {} }));
    });
    await page.waitForURL(/\?todo=a$/);
    expect(await worker.evaluate(() => self.calls)).to.eql(['focus', 'navigate']);
    await tab.closeEditor();

    await tab.getButton('Sign out').click();
    await waitUntil(async () => expect(await api('GET', '/subscriptions')).to.eql([]));
  });

  it('keeps reaching a browser that has changed or dropped its subscription, or the app says that it does not', async () => {
    const { subscription } = createPushDevice(`${(await startServer()).url}/device`);
    const { tab, page, api } = await openSignedInApp([], {
      ...buildNotificationOptions(),
      prepare: (context) => context.addInitScript(stubPushManager, subscription),
    });
    const waitForSubscription = (suffix) =>
      waitUntil(async () => {
        const subscriptions = await api('GET', '/subscriptions');
        expect(subscriptions.map(({ address }) => address)).to.eql([subscription.address + suffix]);
        return subscriptions[0].id;
      });
    await tab.openFromMenu('Settings');
    await tab.getButton('Turn on notifications').click();
    await tab.getButton('Turn on notifications').waitFor({ state: 'detached' });
    await waitForSubscription('');
    for (const change of [{ pushSuffix: '-changed' }, { pushSuffix: '-dropped', pushKey: '' }]) {
      await page.evaluate((values) => void Object.assign(localStorage, values), change);
      await page.reload();
      await waitForSubscription(change.pushSuffix);
      await tab.waitForText('This device');
    }
    await api('DELETE', `/subscriptions/${await waitForSubscription('-dropped')}`);
    await page.reload();
    await tab.waitForText('Reminders no longer reach this device');
  });
});
