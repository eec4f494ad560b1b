import { join, resolve } from 'node:path';
import { expect } from 'chai';
import { build } from 'esbuild';
import { useServers } from '../support/server.ts';
import { checkAndCloseAfterEach, createUser, openApp, startCustomStack } from './support/app.ts';

const PAGE = '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.js"></script>';

describe('the classic client, with angular-oauth2-oidc at its defaults,', () => {
  checkAndCloseAfterEach();
  const startServer = useServers();

  /** Serves the client on a free port, for a stack that has that port among its callbacks. */
  async function serveClient() {
    const { outputFiles } = await build({
      entryPoints: [join(import.meta.dirname, 'support/classic-client.js')],
      nodePaths: [resolve('client/node_modules')],
      bundle: true,
      format: 'esm',
      write: false,
    });
    const site = await startServer();
    const url = `http://localhost:${new URL(site.url).port}`;
    const stack = await startCustomStack({ callbackUrls: [url] });
    const files = {
      '/main.js': { headers: { 'content-type': 'text/javascript' }, text: outputFiles[0].text },
      '/config.json': { json: stack.outputs.clientConfig },
    };
    site.answer = async ({ path }) => files[path] ?? { headers: { 'content-type': 'text/html' }, text: PAGE };
    return { url, stack };
  }

  it('signs in by the code flow with PKCE, reads and saves todos, and refreshes its token', async () => {
    const { url, stack } = await serveClient();
    const { name, api } = await createUser([{ id: 'a', description: 'Water the plants' }], stack);
    const requestedUrls = [];
    const prepare = (context) => context.on('request', (request) => requestedUrls.push(new URL(request.url())));
    const tab = await openApp({ stack, url, prepare });
    const { page } = tab;
    const outcome = page.locator('output');

    await tab.getField('User name').or(outcome).waitFor();
    expect(await outcome.allInnerTexts()).to.eql([]);
    await tab.getField('User name').fill(name);
    await tab.getButton('Sign in').click();
    expect(await outcome.innerText()).to.equal('Signed in');
    const { searchParams } = requestedUrls.find(({ pathname }) => pathname === '/oauth2/authorize');
    expect(Object.fromEntries(searchParams)).to.include({ scope: 'openid', code_challenge_method: 'S256' });

    const [todo] = await page.evaluate(() => classic.list());
    expect(todo).to.include({ id: 'a', description: 'Water the plants' });
    expect(await page.evaluate((edited) => classic.save(edited), { ...todo, priority: 'high' })).to.equal(204);
    expect(await api('GET', '/todos/a')).to.include({ priority: 'high' });
    expect((await page.evaluate(() => classic.oauth.loadUserProfile())).info).to.include({ username: name });

    const getAccessToken = () => page.evaluate(() => classic.oauth.getAccessToken());
    const firstToken = await getAccessToken();
    await page.evaluate(() => classic.oauth.refreshToken());
    expect(await getAccessToken()).not.to.equal(firstToken);
    expect(await page.evaluate(() => classic.list())).to.have.length(1);
  });
});
