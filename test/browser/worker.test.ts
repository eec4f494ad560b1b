import { cpSync, globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { ensureClientBuilt } from '../../client/build.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { startSite, withAlternateHost } from '../support/site.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, getSharedStack, openSignedInApp } from './support/app.ts';

const KEPT = { description: 'Kept' };

/** Exposes the page's IndexedDB connections as `window.opened`, and records a call of `storage.persist`. */
function instrumentStorage() {
  const { open } = IDBFactory.prototype;
  window.opened = [];
  IDBFactory.prototype.open = function (...args) {
    const request = open.apply(this, args);
    request.addEventListener('success', () => window.opened.push(request.result));
    return request;
  };
  navigator.storage.persist = async () => Object.assign(window, { askedToPersist: true });
}

describe('with the service worker on,', () => {
  checkAndCloseAfterEach();
  let [site, tab, page, api] = [];
  beforeEach(async () => {
    site = await startSite(await ensureClientBuilt(), getSharedStack().outputs);
    const prepare = (context) => context.addInitScript(instrumentStorage);
    ({ tab, page, api } = await openSignedInApp([KEPT], { url: site.url, serviceWorkers: 'allow', prepare }));
    await tab.waitForServiceWorker();
    await tab.openFromMenu('Todos');
  });
  afterEach(() => site.stop());
  const waitForStoredTitles = (titles) =>
    waitUntil(async () =>
      expect((await api('GET', '/todos')).map(({ description }) => description)).to.have.members(titles),
    );

  it('the app follows an API that moves, and starts on a connection that stalls', async () => {
    site.outputs = withAlternateHost(site.outputs);
    await page.reload();
    const [request] = await Promise.all([page.waitForRequest(/\/commands/), tab.addTodo('After the move')]);
    expect(request.url()).to.include('//localhost:');
    await waitForStoredTitles(['Kept', 'After the move']);

    site.stall = true;
    // The cached page has the content security policy for the previous API origin.
    tab.expectPolicyViolation();
    await page.reload();
    await tab.getRow('After the move').waitFor();
  });

  it('the app starts while its host returns server errors', async () => {
    site.fail = true;
    expect((await page.reload()).status()).to.equal(200);
    await tab.getRow('Kept').waitFor();
  });

  it('an update is refused while the host serves index.html instead of a script or a stylesheet', async () => {
    const directory = createTemporaryDirectory();
    cpSync(site.directory, directory, { recursive: true });
    const [styles] = globSync('styles-*.css', { cwd: directory });
    const worker = join(directory, 'ngsw-worker.js');
    writeFileSync(worker, readFileSync(worker, 'utf8').replace(styles, 'styles-NEXT0000.css'));
    site.directory = directory;
    const updateWorker = () =>
      page.evaluate(async () => {
        const { installing } = await (await navigator.serviceWorker.ready).update();
        return new Promise((resolve) => installing.addEventListener('statechange', () => resolve(installing.state)));
      });
    expect(await updateWorker()).to.equal('redundant');
    cpSync(join(directory, styles), join(directory, 'styles-NEXT0000.css'));
    expect(await updateWorker()).to.equal('installed');
  });

  it('what is added offline is kept although the browser has closed the database, or emptied it too', async () => {
    expect(await page.evaluate(() => window.askedToPersist)).to.equal(true);
    const session = await page.context().newCDPSession(page);
    const storageFaults = {
      Closed: () => page.evaluate(() => window.opened.map((database) => database.close())),
      Emptied: () => session.send('Storage.clearDataForOrigin', { origin: site.url, storageTypes: 'indexeddb' }),
    };
    await tab.setOffline(true);
    for (const [index, [title, injectFault]] of Object.entries(storageFaults).entries()) {
      await injectFault();
      await tab.addTodo(title);
      await tab.waitForText(index ? '2 changes waiting' : '1 change waiting');
      await waitUntil(async () => expect(await tab.countStoredCommands()).to.equal(index + 1));
      await page.reload();
      await Promise.all([tab.getRow(title).waitFor(), tab.getRow('Kept').waitFor()]);
    }

    await page.evaluate(() => {
      IDBDatabase.prototype.transaction = () => {
        throw new DOMException('The disk is full', 'QuotaExceededError');
      };
    });
    await tab.addTodo('In memory');
    await tab.waitForText('keep this tab open');
    await tab.setOffline(false);
    await waitForStoredTitles(['Kept', 'Closed', 'Emptied', 'In memory']);
  });
});
