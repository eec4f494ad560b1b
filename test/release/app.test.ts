import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import type { Browser } from 'playwright-core';
import { ensureClientBuilt } from '../../client/build.ts';
import { launchChromium } from '../browser/support/chromium.ts';
import { Tab } from '../browser/support/tab.ts';
import { toBearerHeaders } from '../support/http.ts';
import { startSite, withAlternateHost } from '../support/site.ts';
import { useStack } from '../support/stack.ts';
import { waitUntil } from '../support/wait.ts';
import { describeReleases, LATEST_RELEASE } from './releases.ts';

describeReleases(
  'the app, still cached in a browser, of',
  (release) => {
    const stack = useStack({ client: true });
    let browser: Browser;
    let buildDirectory: string;

    before(async function () {
      // Without setup.ts, the first run installs and builds the release's app here.
      this.timeout(900_000);
      buildDirectory = await (await release.import('client/build.ts')).ensureClientBuilt();
      browser = await launchChromium();
    });
    after(() => browser?.close());

    /** Replaces the release's service worker. */
    function serveFromBuild(route) {
      const path = join(buildDirectory, new URL(route.request().url()).pathname.replace(/^\/$/, '/index.html'));
      return existsSync(path) ? route.fulfill({ path }) : route.continue();
    }

    async function signIn(name, options = {}) {
      const { issuer, clientId } = stack.outputs;
      const token = await stack.token(name);
      const context = await browser.newContext({ reducedMotion: 'reduce', ...options });
      await context.addInitScript(
        ([key, value]) => location.protocol === 'http:' && localStorage.setItem(key, value),
        [`oidc.user:${issuer}:${clientId}`, JSON.stringify({ access_token: token, profile: { sub: name } })],
      );
      const waitForTitles = (expected) =>
        waitUntil(async () => {
          const todos = await stack.as(toBearerHeaders(token)).all('/todos');
          expect(todos.map(({ description, done }) => description + (done ? ' (done)' : '')).sort()).to.eql(expected);
        });
      return { context, waitForTitles };
    }

    async function openReleasedApp(context) {
      // Chromium treats a page fulfilled by the test as a public origin, which needs permission to reach localhost.
      await context.grantPermissions(['local-network-access']).catch(() => undefined);
      const tab = new Tab(await context.newPage());
      tab.quickAdd = tab.page.getByLabel('Add a todo', { exact: true }).and(tab.page.locator('input, textarea'));
      await tab.page.route(`${stack.outputs.clientUrl}/**`, serveFromBuild);
      await tab.page.goto(`${stack.outputs.clientUrl}/?view=todos`);
      await tab.waitUntilLoaded();
      return tab;
    }

    it("leaves a queue in IndexedDB that today's app sends", async () => {
      const { context, waitForTitles } = await signIn('kim', { serviceWorkers: 'block' });
      const releasedTab = await openReleasedApp(context);
      for (const line of ['Tick', 'Delete']) await releasedTab.addTodo(line);
      await waitForTitles(['Delete', 'Tick']);
      await releasedTab.waitUntilSaved();

      await releasedTab.page.route(`${stack.outputs.apiUrl}/**`, (route) => route.abort());
      await releasedTab.addTodo('Queued');
      await releasedTab.completeTodo('Tick');
      await releasedTab.deleteTodo('Delete');
      await releasedTab.waitForText('3 changes waiting');
      await releasedTab.page.close();

      const tab = new Tab(await context.newPage());
      await tab.page.goto(`${stack.outputs.clientUrl}/?view=todos`);
      await waitForTitles(['Queued', 'Tick (done)']);
      expect(tab.errors).to.eql([]);
    });

    it("is replaced by today's service worker, which caches today's app, and follows an API that has moved", async () => {
      const { context, waitForTitles } = await signIn('lee');
      const site = await startSite(buildDirectory, stack.outputs);
      const tab = new Tab(await context.newPage());
      await tab.page.goto(site.url);
      await tab.waitForServiceWorker();

      Object.assign(site, { directory: await ensureClientBuilt(), outputs: withAlternateHost(stack.outputs) });
      await tab.page.evaluate(async () => {
        const replaced = new Promise((resolve) =>
          navigator.serviceWorker.addEventListener('controllerchange', resolve),
        );
        await (await navigator.serviceWorker.ready).update();
        await replaced;
      });
      await tab.page.reload();
      await tab.addTodo('Upgraded');
      await waitForTitles(['Upgraded']);
      await site.stop();
      await tab.page.reload();
      await tab.getRow('Upgraded').waitFor();
    });

    if (release !== LATEST_RELEASE) return;
    it("leaves a command for each subtask, whose dates today's app moves once", async () => {
      const { context } = await signIn('nia', { serviceWorkers: 'block' });
      const user = stack.as(toBearerHeaders(await stack.token('nia')));
      await user.save('a', { description: 'Bins', dueDate: '2099-01-03', repeat: { rule: 'FREQ=WEEKLY' } });
      await user.save('b', { parentId: 'a', dueDate: '2099-01-03' });
      await user.ok('PATCH', '/todos/a', { dueDate: '2099-01-09' });
      const releasedTab = await openReleasedApp(context);
      await releasedTab.page.route(`${stack.outputs.apiUrl}/**`, (route) => route.abort());
      await releasedTab.completeTodo('Bins');
      await releasedTab.waitForText('3 changes waiting');
      await releasedTab.page.close();

      const tab = new Tab(await context.newPage());
      await tab.page.goto(`${stack.outputs.clientUrl}/?view=todos`);
      await waitUntil(async () =>
        expect((await user.all('/todos')).map(({ dueDate }) => dueDate)).to.eql(['2099-01-10', '2099-01-10']),
      );
      await tab.waitUntilSaved();
      expect(await tab.page.getByText('Not saved').count()).to.equal(0);
    });

    it("leaves an editor's draft, which today's app saves", async () => {
      const { context } = await signIn('oli', { serviceWorkers: 'block' });
      const user = stack.as(toBearerHeaders(await stack.token('oli')));
      await user.save('a', { description: 'Trip', notes: 'Train', dueDate: '2099-01-03T09:30:15+05:30' });
      const tab = await openReleasedApp(context);
      await tab.openEditor('Trip');
      await tab.getField('Title').fill('Long trip');
      await tab.getField('Notes').fill('Train\nMine');
      await tab.setChipValue('Category', 'Travel');
      await tab.page.goBack();
      await tab.waitForText('Your changes are kept');
      await user.ok('PATCH', '/todos/a', { notes: 'Train\nTheirs' });

      await tab.page.unrouteAll();
      await tab.page.reload();
      await waitUntil(async () =>
        expect(await user.ok('GET', '/todos/a')).to.include({
          description: 'Long trip',
          notes: 'Train\nTheirs\nMine',
          category: 'Travel',
          dueDate: '2099-01-03T09:30:15+05:30',
        }),
      );
      await tab.page.waitForFunction(() => !Object.keys(sessionStorage).some((key) => key.includes(':todo:')));
    });

    it("works against today's stack, beside today's app", async () => {
      const { context, waitForTitles } = await signIn('max', { serviceWorkers: 'block' });
      const releasedTab = await openReleasedApp(context);
      const tab = new Tab(await context.newPage());
      await tab.page.goto(`${stack.outputs.clientUrl}/?view=todos`);
      await tab.waitUntilLoaded();

      for (const line of ['Tick', 'Delete']) await releasedTab.addTodo(line);
      await releasedTab.completeTodo('Tick');
      await releasedTab.deleteTodo('Delete');
      await tab.addTodo('From the new tab');
      await releasedTab.getRow('From the new tab').waitFor();
      await waitForTitles(['From the new tab', 'Tick (done)']);
      expect([...releasedTab.errors, ...tab.errors]).to.eql([]);
    });
  },
  2,
);
