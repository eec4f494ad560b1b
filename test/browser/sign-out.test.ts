import { expect } from 'chai';
import { readPartition, waitUntilAccountPurged } from '../support/tables.ts';
import { waitUntil } from '../support/wait.ts';
import {
  checkAndCloseAfterEach,
  createUser,
  getSharedStack,
  openAnotherTab,
  openApp,
  signInViaProvider,
} from './support/app.ts';

const DELETED_NOTICE = 'Your account has been deleted';

async function expectEmptyStorage({ page }) {
  await waitUntil(async () => {
    const keys = await page.evaluate(() => [...Object.keys(localStorage), ...Object.keys(sessionStorage)]);
    expect(keys).to.eql([]);
  });
  expect(await page.evaluate(() => indexedDB.databases())).to.eql([]);
}

describe('signing out offline', () => {
  checkAndCloseAfterEach();

  async function signOutOffline(tab) {
    await tab.setOffline(true);
    await tab.getButton('Sign out').click();
    await tab.waitForText('What is due, what is next');
  }

  it('shows the welcome page, and the next sign-in asks for a user name', async () => {
    const { tab, page } = await signInViaProvider([{ description: 'A private matter' }]);
    const { origin } = new URL(page.url());
    await signOutOffline(tab);
    await tab.getButton('Sign in').click();
    await tab.waitForText('The sign-in service could not be reached.');

    await tab.setOffline(false);
    await page.goto(`${origin}/?view=todos`);
    await tab.signIn((await createUser([{ description: 'Of the next user' }])).name);
    expect(await tab.getTitles()).to.eql(['Of the next user']);
    expect(page.url()).to.equal(`${origin}/?view=todos`);
  });

  it('sends prompt=login at the next sign-in, where the provider is not Cognito', async () => {
    async function prepare(context) {
      await context.route('**/config.json', async (route) => {
        const response = await route.fetch();
        await route.fulfill({ response, json: { ...(await response.json()), logoutUrl: undefined } });
      });
    }
    const { tab, page } = await signInViaProvider([], { prepare });
    await page.evaluate(() => {
      const [key] = Object.keys(localStorage).filter((name) => name.startsWith('oidc.user'));
      localStorage[key] = localStorage[key].replace('cognito:username', 'nickname');
    });
    await signOutOffline(tab);
    await tab.setOffline(false);
    await Promise.all([page.waitForRequest(/authorize\?.*prompt=login/), tab.getButton('Sign in').click()]);
    await tab.getField('User name').waitFor();
  });
});

describe('deleting the account', () => {
  checkAndCloseAfterEach();

  /** Resolves once the app has made its automatic first write to the profile. */
  async function signInDevice(user) {
    const tab = await openApp();
    tab.expectFailedRequest(401);
    await tab.signIn(user.name);
    await waitUntil(async () => expect((await user.api('GET', '/me')).dateOrder).to.equal('mdy'));
    return tab;
  }

  async function expectOnlyTombstone(user) {
    const items = await readPartition(getSharedStack(), `USER#${user.id}`);
    expect(items.map(({ sk, ttl }) => [sk.S, ttl !== undefined])).to.eql([['PROFILE', true]]);
  }

  it('names the lists that it erases, confirms the deletion, and clears every tab', async () => {
    const user = await createUser([{ description: 'Soon gone' }]);
    const tab = await signInDevice(user);
    const other = await openAnotherTab(tab);
    other.expectFailedRequest(401);
    await other.quickAdd.fill('A private draft');
    await waitUntil(async () =>
      expect(await other.page.evaluate(() => JSON.stringify(sessionStorage))).to.include('A private'),
    );
    // A blank title is never saved, so it stays in the journal of typed text.
    await other.openEditor('Soon gone');
    await other.getField('Title').fill('');
    await other.page.waitForFunction(() => Object.keys(localStorage).some((key) => key.startsWith('typed:')));

    await tab.openFromMenu('Settings');
    await tab.waitForText('or that has no other member, is erased too.');
    await waitUntil(async () => expect(await tab.getButton('Delete everything').isDisabled()).to.equal(true));
    await tab.getField('Type “delete” to confirm').fill('delete');
    await tab.getButton('Delete everything').click();

    await tab.waitForText(DELETED_NOTICE);
    await tab.expectAccessible();
    await other.getButton('Sign in').waitFor();
    for (const openTab of [tab, other]) await expectEmptyStorage(openTab);
    await waitUntilAccountPurged(getSharedStack(), user);
    await expectOnlyTombstone(user);
  });

  it('signs out a second device at once, and a later sign-in there starts a new account', async () => {
    const user = await createUser([{ description: 'Soon gone' }]);
    const tab = await signInDevice(user);
    const hasSocket = async () =>
      (await readPartition(getSharedStack(), `USER#${user.id}`)).some(({ sk }) => /^SOCKET#/.test(sk.S));
    await waitUntil(async () => expect(await hasSocket()).to.equal(true));
    await user.api('DELETE', '/me');

    await tab.waitForText(DELETED_NOTICE);
    await expectEmptyStorage(tab);
    await waitUntilAccountPurged(getSharedStack(), user);
    await expectOnlyTombstone(user);

    await tab.signIn(user.name);
    await tab.addTodo('A new start');
    await waitUntil(async () => expect(await user.api('GET', '/todos')).to.have.length(1));
  });

  it('discards what an offline device had queued', async () => {
    const user = await createUser();
    const tab = await signInDevice(user);
    await tab.setOffline(true);
    await tab.addTodo('Queued offline');
    await tab.getRow('Queued offline').waitFor();
    await user.api('DELETE', '/me');
    await waitUntilAccountPurged(getSharedStack(), user);

    await tab.setOffline(false);
    await tab.waitForText(DELETED_NOTICE);
    await expectEmptyStorage(tab);
    await expectOnlyTombstone(user);
  });
});
