import { expect } from 'chai';
import { waitUntil } from '../support/wait.ts';
import {
  checkAndCloseAfterEach,
  createUser,
  openAnotherTab,
  openApp,
  signInViaProvider,
  startCustomStack,
} from './support/app.ts';

const TWO_HOURS_MS = 2 * 3_600_000;

function editStoredUser(page, changes) {
  return page.evaluate((fields) => {
    const key = Object.keys(localStorage).find((name) => name.startsWith('oidc.user'));
    localStorage[key] = JSON.stringify({ ...JSON.parse(localStorage[key]), ...fields });
  }, changes);
}

describe('signing in', () => {
  checkAndCloseAfterEach();

  it('uses the code flow with PKCE, and returns to the page that was asked for', async () => {
    const tab = await openApp();
    const { origin } = new URL(tab.page.url());
    await tab.page.goto(`${origin}/archive`);
    const authorization = tab.page.waitForRequest(/authorize\?/);
    await tab.signIn((await createUser()).name);

    const query = Object.fromEntries(new URL((await authorization).url()).searchParams);
    expect(query).to.include({ response_type: 'code', code_challenge_method: 'S256', redirect_uri: origin });
    expect(tab.page.url()).to.equal(`${origin}/archive`);
  });

  it('stays signed in, with the same todos, after a reload', async () => {
    const { tab, page } = await signInViaProvider();
    await tab.addTodo('Water the plants');
    await tab.getRow('Water the plants').waitFor();
    await tab.waitUntilSaved();

    await page.reload();
    await tab.getRow('Water the plants').waitFor();
  });

  it('signs out of every tab and of the provider, and shows the next user nothing', async () => {
    const { tab, page } = await signInViaProvider([{ description: 'A private matter' }]);
    await tab.quickAdd.fill('A private draft');
    const other = await openAnotherTab(tab);
    await other.quickAdd.fill('A draft in another tab');
    await other.getRow('A private matter').waitFor();

    await tab.getButton('Sign out').click();
    await other.getButton('Sign in').waitFor();
    await tab.getButton('Sign in').waitFor();
    for (const tabPage of [page, other.page]) {
      expect(await tabPage.evaluate(() => localStorage.length + sessionStorage.length)).to.equal(0);
    }
    expect(await page.evaluate(() => indexedDB.databases())).to.eql([]);

    await tab.signIn((await createUser()).name);
    await tab.waitForText('Nothing to do');
    expect(await page.getByRole('checkbox').count()).to.equal(0);
    expect(await tab.quickAdd.inputValue()).to.equal('');
  });

  it("sends the audience, and signs out by OIDC's end_session, where the stack has no Cognito", async () => {
    const createJsonOverride = (changes) => async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, json: { ...(await response.json()), ...changes } });
    };
    async function prepare(context, { issuer }) {
      await context.route('**/config.json', createJsonOverride({ logoutUrl: undefined, audience: 'todos' }));
      await context.route('**/openid-configuration', createJsonOverride({ end_session_endpoint: `${issuer}/end` }));
      await context.route(/\/end\?/, (route) => route.fulfill({ contentType: 'text/plain', body: 'Signed out' }));
    }
    const tab = await openApp({ prepare });
    const { origin } = new URL(tab.page.url());
    await Promise.all([tab.page.waitForRequest(/authorize\?.*audience=todos/), tab.signIn((await createUser()).name)]);

    await tab.getButton('Sign out').click();
    await tab.waitForText('Signed out');
    const query = Object.fromEntries(new URL(tab.page.url()).searchParams);
    expect(query).to.include({ post_logout_redirect_uri: origin }).and.to.have.property('id_token_hint');
  });

  it('renews an expired token silently', async () => {
    const { tab, page, api } = await signInViaProvider();
    const renewal = page.waitForRequest((request) => request.postData()?.includes('grant_type=refresh_token'));
    await page.clock.setFixedTime(Date.now() + TWO_HOURS_MS);
    await tab.addTodo('After a long lunch');

    await renewal;
    await tab.getRow('After a long lunch').waitFor();
    await tab.waitUntilSaved();
    expect(await api('GET', '/todos')).to.have.length(1);
  });

  /** Makes a change that cannot be sent, since the session has ended. */
  async function endSession({ tab, page }) {
    tab.expectFailedRequest(400);
    await editStoredUser(page, { refresh_token: 'revoked' });
    // Delays the token request. A poll would otherwise end the session before the change is queued.
    const changeQueued = Promise.withResolvers();
    await page.route(/\/token$/, (route) => changeQueued.promise.then(() => route.continue()), { times: 1 });
    await page.clock.setFixedTime(Date.now() + TWO_HOURS_MS);
    await tab.addTodo('Typed too late');
    await tab.getRow('Typed too late').waitFor();
    changeQueued.resolve();
    await tab.waitForText('Your session has ended.');
    await page.clock.setFixedTime(Date.now());
  }

  it('sends the commands that were pending when the session ended, after the next sign-in', async () => {
    const { tab, page, api } = await signInViaProvider();
    await endSession({ tab, page });
    await tab.getButton('Sign in').click();
    await tab.getRow('Typed too late').waitFor();
    await tab.waitUntilSaved();
    expect(await api('GET', '/todos')).to.have.length(1);
  });

  it('neither shows nor sends it for another user', async () => {
    const { tab, page } = await signInViaProvider([{ description: 'A private matter' }]);
    await endSession({ tab, page });
    await page.context().clearCookies();
    const nextUser = await createUser();
    await tab.signIn(nextUser.name);
    await tab.waitForText('Nothing to do');
    expect(await nextUser.api('GET', '/todos')).to.eql([]);
  });

  it('renews a token that the gateway refuses without CORS headers', async () => {
    const { tab, page, api } = await signInViaProvider();
    tab.expectGatewayRefusal();
    await editStoredUser(page, { access_token: 'a.b.c' });
    await page.reload();
    await tab.addTodo('Not offline');
    await waitUntil(async () => expect(await api('GET', '/todos')).to.have.length(1));
  });

  it('asks for a new sign-in when such a token cannot be renewed, and loses nothing', async () => {
    const { tab, page, api } = await signInViaProvider();
    tab.expectGatewayRefusal();
    await editStoredUser(page, { access_token: 'a.b.c', refresh_token: undefined });
    await page.reload();
    await tab.addTodo('Kept');
    await tab.getButton('Sign in again').click();
    await waitUntil(async () => expect(await api('GET', '/todos')).to.have.length(1));
  });

  it('warns of changes that signing out would lose', async () => {
    const { tab, page } = await signInViaProvider();
    tab.expectFailedRequest('ERR_FAILED');
    await page.route(/\/v1\/commands/, (route) => route.abort());
    await tab.addTodo('Unsent');
    await tab.getRow('Unsent').waitFor();
    await tab.getButton('Sign out').click();
    await tab.waitForText('1 change on this device did not reach the server.');
    await tab.getButton('Cancel').click();
    await tab.getRow('Unsent').waitFor();
    await tab.getButton('Sign out').click();
    await tab.getButton('Sign out anyway').click();
    await tab.getButton('Sign in').waitFor();
    expect(await page.evaluate(() => indexedDB.databases())).to.eql([]);
  });
});

describe('with auth: none', () => {
  checkAndCloseAfterEach();

  it('has no sign-in, and one list for everybody', async () => {
    const stack = await startCustomStack({ auth: 'none' });
    const first = await openApp({ stack });
    await first.addTodo('Shared by all');
    await first.getRow('Shared by all').waitFor();
    await first.waitUntilSaved();
    expect(await first.getButton('Sign out').count()).to.equal(0);

    const second = await openApp({ stack });
    await second.getRow('Shared by all').waitFor();
    await second.openFromMenu('Settings');
    expect(await (await fetch(await second.getField('Spreadsheet feed').inputValue())).text()).to.contain(
      'Shared by all',
    );
  });
});
