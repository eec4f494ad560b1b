import { expect } from 'chai';
import { waitUntil } from '../support/wait.ts';
import {
  checkAndCloseAfterEach,
  getSharedStack,
  openAnotherTab,
  openSignedInApp,
  waitUntilSettled,
} from './support/app.ts';

const setHidden = (hidden) => {
  Object.defineProperty(document, 'hidden', { value: hidden, configurable: true });
  document.dispatchEvent(new Event('visibilitychange'));
};

describe('live changes', () => {
  checkAndCloseAfterEach();
  const getOpenSockets = () => [...getSharedStack().cloud.connections.open.values()];
  const waitForSocketCount = (count) => waitUntil(() => expect(getOpenSockets()).to.have.length(count));
  const countRequests = (method, path) =>
    getSharedStack().observed.requests.filter((request) => request.method === method && request.path === path).length;
  const countSyncRequests = () => countRequests('GET', '/v1/sync');
  /** Resolves once the app has no request in flight or pending. */
  async function waitUntilIdle(page) {
    await waitUntilSettled();
    await page.evaluate(async () => {
      for (const { name } of (await navigator.locks.query()).held) {
        if (!name.endsWith(' socket')) await navigator.locks.request(name, () => {});
      }
    });
  }

  it('arrive on one socket for all visible tabs, which do not refetch their own writes and poll only as a fallback', async () => {
    const { tab, page, api } = await openSignedInApp([], { prepare: (context) => context.clock.install() });
    await tab.openFromMenu('Todos');
    const other = await openAnotherTab(tab);
    await other.waitUntilLoaded();
    await waitForSocketCount(1);
    // With the clock paused, no poll becomes due until the test advances it.
    await page.clock.pauseAt(Date.now() + 5000);
    await api('POST', '/todos', { description: 'From a script', priority: 'low' });
    await waitUntil(async () => {
      await page.clock.runFor(50);
      expect([await tab.getTitles(), await other.getTitles()]).to.eql([['From a script'], ['From a script']]);
    });

    await waitUntilIdle(page);
    const initialSyncCount = countSyncRequests();
    await other.addTodo('Mine');
    await waitUntil(async () => {
      await page.clock.runFor(50);
      expect(await api('GET', '/todos')).to.have.length(2);
    });
    await waitUntilIdle(page);
    const [socket] = getOpenSockets();
    const { activeAt } = socket;
    await page.clock.fastForward('09:00');
    await waitUntil(() => expect(socket.activeAt).to.be.above(activeAt));
    await waitUntilIdle(page);
    expect(countSyncRequests()).to.equal(initialSyncCount);
    await page.clock.fastForward('07:00');
    await waitUntil(() => expect(countSyncRequests()).to.equal(initialSyncCount + 1));

    await page.evaluate(setHidden, true);
    await waitUntil(() => expect(getOpenSockets()).to.have.length(1).and.not.include(socket));
    await other.page.evaluate(setHidden, true);
    await waitForSocketCount(0);
  });

  it('resume after a socket is closed, including missed changes; and while sockets fail, the app polls and backs off', async () => {
    const { tab, page, api } = await openSignedInApp();
    await tab.openFromMenu('Todos');
    await waitForSocketCount(1);
    const [{ socket }] = getOpenSockets();
    socket.close(1001);
    await api('POST', '/todos', { description: 'Missed', priority: 'low' });
    await tab.getRow('Missed').waitFor();
    await waitForSocketCount(1);

    await page.routeWebSocket(/ticket/, (route) => route.close());
    await page.clock.install();
    await page.reload();
    await tab.waitUntilLoaded();
    await api('POST', '/todos', { description: 'Polled', priority: 'low' });
    await waitUntilSettled();
    const initialTicketCount = countRequests('POST', '/v1/sync/ticket');
    for (let second = 0; second < 120; second += 4) {
      await page.clock.fastForward(4000);
      await waitUntilIdle(page);
    }
    await tab.getRow('Polled').waitFor();
    expect(countRequests('POST', '/v1/sync/ticket') - initialTicketCount).to.be.within(3, 8);
    expect(await page.locator('app-sync-status').innerText()).to.equal('');
  });
});
