import { getNextPollTime, recordPoll } from '@todo-stack/sdk';
import { expect } from 'chai';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, openAnotherTab, openAppAsUser, openSignedInApp } from './support/app.ts';

function recordRequests(context, pattern, event = 'request') {
  const requests = [];
  context.on(event, (request) => pattern.test(`${request.method()} ${request.url()}`) && requests.push(request));
  return requests;
}

const blockSockets = (context) => context.routeWebSocket(/ticket/, (route) => route.close());

describe('sync', () => {
  checkAndCloseAfterEach();

  it("shows another device's changes automatically, in both directions", async () => {
    const { tab, user } = await openSignedInApp();
    const phone = await openAppAsUser(user);
    await phone.addTodo('From the phone');
    await tab.completeTodo('From the phone');
    await phone.getRow('From the phone', 'Done').waitFor();
  });

  it('renders from IndexedDB after a reload, and gets under 2 KB from the API', async () => {
    const { tab, page } = await openSignedInApp(
      Array.from({ length: 30 }, (_, index) => ({ description: `Task ${index}` })),
    );
    // The sync feed delivers the creation of these todos once more.
    await waitUntil(async () => {
      const [response] = await Promise.all([page.waitForResponse(/\/sync/), tab.getButton('Refresh').click()]);
      expect((await response.json()).todos).to.eql([]);
    });
    const rendered = Promise.withResolvers();
    await page.route(/\/v1\//, (route) => rendered.promise.then(() => route.continue()));
    await page.reload();
    await tab.waitForText('30 to do');
    const requests = recordRequests(page.context(), /^GET .*\/v1\//, 'requestfinished');
    rendered.resolve();
    await waitUntil(() => expect(requests).to.have.length.at.least(2));
    const sizes = await Promise.all(requests.slice(0, 2).map((request) => request.sizes()));
    expect(sizes.reduce((sum, size) => sum + size.responseHeadersSize + size.responseBodySize, 0)).to.be.within(
      200,
      2000,
    );
  });

  it('shares one queue between tabs', async () => {
    const { tab, page, api } = await openSignedInApp();
    const other = await openAnotherTab(tab);
    await other.waitUntilLoaded();
    const posts = recordRequests(page.context(), /^POST .*\/commands/);
    other.expectFailedRequest('ERR_INTERNET_DISCONNECTED');
    await tab.setOffline(true);
    await tab.addTodo('From one');
    await other.completeTodo('From one');
    await tab.waitForText('2 changes waiting');
    await tab.setOffline(false);
    await waitUntil(async () => expect((await api('GET', '/todos'))[0]).to.include({ done: true, version: 2 }));
    const responses = await Promise.all(posts.map((post) => post.response()));
    expect(responses.filter(Boolean)).to.have.length(1);
  });

  it('without a socket polls once for all tabs, more slowly when idle, and not at all when hidden', async () => {
    const { tab, page } = await openSignedInApp([], {
      prepare: (context) => Promise.all([blockSockets(context), context.clock.install()]),
    });
    const other = await openAnotherTab(tab);
    await other.waitUntilLoaded();
    await page.clock.pauseAt(Date.now() + 5000);
    const polls = recordRequests(page.context(), /^GET .*\/sync/);
    /** Advances the clock by `seconds` in increments of `step`, and waits for any poll after each increment. */
    async function countPolls(seconds, step) {
      const initialCount = polls.length;
      for (let elapsed = 0; elapsed < seconds; elapsed += step) {
        await page.clock.fastForward(step * 1000);
        await page.evaluate(async () => {
          for (const { name } of (await navigator.locks.query()).held)
            if (!name.endsWith(' socket')) await navigator.locks.request(name, () => {});
        });
      }
      return polls.length - initialCount;
    }
    expect(await countPolls(60, 2)).to.be.within(8, 11);
    await countPolls(120, 20);
    expect(await countPolls(300, 10)).to.be.within(4, 6);
    await countPolls(120, 60);
    expect(await countPolls(900, 60)).to.be.within(2, 4);

    const setHidden = (hidden) => {
      Object.defineProperty(document, 'hidden', { value: hidden, configurable: true });
      document.dispatchEvent(new Event('visibilitychange'));
    };
    for (const openTab of [tab, other]) await openTab.page.evaluate(setHidden, true);
    expect(await countPolls(300, 30)).to.equal(0);
    await page.evaluate(setHidden, false);
    expect(await countPolls(2, 1)).to.equal(1);
  });

  it('uses about a fifth of the default quota in a day of continuous activity, or of change notifications', () => {
    for (const isNotified of [false, true]) {
      let polls = recordPoll(undefined, 0);
      while (polls.at < 86_340_000)
        polls = recordPoll(polls, 50 + getNextPollTime(polls, { activeAt: polls.at, isNotified }, polls.at));
      expect(polls.count).to.be.within(7200, 10_100);
    }
  });
});
