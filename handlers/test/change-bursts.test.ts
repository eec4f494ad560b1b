import { mock } from 'node:test';
import { expect } from 'chai';
import { createBurstLimiter } from '../src/features/live/burst-limiter.ts';

describe('the change notifications of a busy list', () => {
  beforeEach(() => mock.timers.enable({ apis: ['Date'] }));
  afterEach(() => mock.timers.reset());

  /** Returns the notification times for `changeCount` changes that are `gapMs` apart. */
  async function collectNotificationTimes(changeCount, gapMs) {
    const times = [];
    const shouldNotify = createBurstLimiter(async (_, seconds) => times.push(Date.now() + seconds * 1000));
    for (let change = 0; change < changeCount; change++) {
      mock.timers.tick(gapMs);
      if (await shouldNotify('LIST#a', 1)) times.push(Date.now());
    }
    return times;
  }

  it('are few for 20,000 changes in 40 seconds, and the last follows the last change', async () => {
    const times = await collectNotificationTimes(20_000, 2);
    expect(times.length).to.be.at.most(60);
    expect(times.at(-1)).to.be.within(Date.now(), Date.now() + 5000);
  });

  it('are one for each change at ten changes a second', async () => {
    expect(await collectNotificationTimes(500, 100)).to.have.length(500);
  });

  it('are sent immediately if the delayed message cannot be queued', async () => {
    const shouldNotify = createBurstLimiter(() => Promise.reject(new Error('No queue')));
    expect([await shouldNotify('a', 100), await shouldNotify('a', 1)]).to.eql([true, true]);
  });
});
