import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect } from 'chai';
import { launch } from 'puppeteer-core';
import { startListener } from '../../local/src/lib/http.ts';
import { toBearerHeaders } from '../support/http.ts';
import { useStack } from '../support/stack.ts';
import { waitUntil } from '../support/wait.ts';

/** Firefox makes background requests. These preferences send all non-local hosts to a local proxy that returns 403. */
const buildLoopbackOnlyPrefs = (port) => ({
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': port,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': port,
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
  'network.dns.forceResolve': '127.0.0.1',
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'dom.push.connection.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'toolkit.telemetry.enabled': false,
  'app.update.disabledForTesting': true,
});

function findFirefoxExecutable() {
  const paths = process.env.PATH.split(delimiter).flatMap((directory) =>
    ['firefox-esr', 'firefox'].map((name) => join(directory, name)),
  );
  const path = process.env.FIREFOX || paths.find((candidate) => existsSync(candidate));
  if (!path) throw new Error('No Firefox on PATH. Install it, or set FIREFOX to its executable.');
  return path;
}

describe('the app in Firefox', function () {
  // The first run installs and builds the app.
  this.timeout(600_000);
  const stack = useStack({ client: true });
  let [browser, proxy] = [];
  before(async () => {
    proxy = await startListener(0);
    proxy.serve(async () => ({ status: 403 }));
    // Playwright needs its own patched Firefox, whereas Puppeteer drives a stock one.
    const options = { browser: 'firefox', executablePath: findFirefoxExecutable() };
    browser = await launch({ ...options, extraPrefsFirefox: buildLoopbackOnlyPrefs(proxy.port) });
  });
  after(async () => {
    await browser?.close();
    await proxy?.[Symbol.asyncDispose]();
  });

  it('signs in, adds, shows a change live, works offline through a reload, and then syncs', async () => {
    const api = stack.as(toBearerHeaders(await stack.token('kim')));
    const expectStoredTitles = (titles) =>
      waitUntil(async () =>
        expect((await api.all('/todos')).map(({ description }) => description)).to.have.members(titles),
      );
    const page = await browser.newPage();
    const waitForText = (text) =>
      page.waitForFunction((expected) => document.body.textContent.includes(expected), { polling: 100 }, text);
    async function submitText(selector, text) {
      await (await page.waitForSelector(selector, { visible: true })).type(`${text}\n`);
    }
    await page.setViewport({ width: 1280, height: 800 });
    await page.goto(stack.outputs.clientUrl);
    await page.locator('app-welcome ion-button').click();
    await submitText('form input[type="text"], form input:not([type])', 'kim');
    await submitText('[aria-label="Add a todo"]', 'Water the plants today');
    await expectStoredTitles(['Water the plants']);
    await waitUntil(() => expect(stack.cloud.connections.open.size).to.equal(1));
    await api.save('live', { dueDate: '2020-01-01' });
    await waitForText('Todo live');

    await page.waitForFunction(() => navigator.serviceWorker.controller, { polling: 100 });
    await page.setOfflineMode(true);
    await submitText('[aria-label="Add a todo"]', 'Call the bank today');
    await waitForText('1 change waiting');
    await page.reload();
    await waitForText('Call the bank');
    await waitForText('1 change waiting');
    await expectStoredTitles(['Water the plants', 'Todo live']);
    await page.setOfflineMode(false);
    await expectStoredTitles(['Water the plants', 'Todo live', 'Call the bank']);
  });
});
