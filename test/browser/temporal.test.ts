import { expect } from 'chai';
import { ensureClientBuilt } from '../../client/build.ts';
import { startSite } from '../support/site.ts';
import { checkAndCloseAfterEach, getSharedStack, openSignedInApp } from './support/app.ts';

const SERIES = {
  description: 'Water',
  dueDate: '2099-03-23T09:00:00+01:00',
  repeat: { rule: 'FREQ=WEEKLY', timeZone: 'Europe/Berlin' },
};

describe('the Temporal polyfill', () => {
  checkAndCloseAfterEach();

  it('is loaded by a browser that lacks Temporal, which then continues a series offline', async () => {
    const prepare = (context) => context.addInitScript(() => delete globalThis.Temporal);
    const { tab, page } = await openSignedInApp([SERIES], { prepare, timezoneId: 'Europe/Berlin' });
    expect(await page.evaluate(() => String(Temporal.PlainDate))).not.to.include('[native code]');
    await tab.setOffline(true);
    await tab.getCheckbox('Water').click();
    await tab
      .getRow('Water')
      .getByText(/Mar 30, 2099, 9:00\sAM/)
      .waitFor();
  });

  it('is neither loaded nor cached by a browser that has Temporal', async () => {
    const site = await startSite(await ensureClientBuilt(), getSharedStack().outputs);
    const urls = [];
    const prepare = (context) => context.on('request', (request) => urls.push(request.url()));
    const { tab, page } = await openSignedInApp([SERIES], { url: site.url, serviceWorkers: 'allow', prepare });
    await tab.waitForServiceWorker();
    const isCached = (url) => page.evaluate(async (url) => !!(await caches.match(url, { ignoreSearch: true })), url);
    expect([await isCached('/index.html'), await isCached('/temporal-polyfill.js')]).to.eql([true, false]);
    expect(urls.filter((url) => url.includes('temporal'))).to.eql([]);
    await site.stop();
  });
});
