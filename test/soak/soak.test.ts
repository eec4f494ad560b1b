import { setImmediate } from 'node:timers/promises';
import { expect } from 'chai';
import { runProcess } from '../support/cli.ts';
import { scaleCount } from '../support/scale.ts';
import { isLinearizable } from './linearizability.ts';

const runSoak = (...args) => runProcess([process.execPath, 'test/soak/main.ts', ...args]);

describe('the linearizability check', () => {
  it('yields to the event loop, so that it delays no response', async () => {
    const requests = [1, 2, 3].map((start) => ({ start, end: start + 0.5, apply: (state) => state + 1 }));
    const search = isLinearizable(requests, 0);
    expect(await Promise.race([search, setImmediate('other work')])).to.equal('other work');
    expect(await search).to.equal(true);
  });
});

describe('a short soak', function () {
  this.timeout(900_000);

  it('passes', async () => {
    const { code, stdout, stderr } = await runSoak('--requests', String(scaleCount(2000, 1000)));
    expect(code, stdout + stderr).to.equal(0);
  });

  const FAILURES = {
    order: 'The request history is not linearizable',
    removal: 'A removed member still had access',
    id: 'A command was not applied exactly once',
    sync: 'A device did not converge',
    notification: 'A socket received no change notification',
  };
  for (const [guarantee, message] of Object.entries(FAILURES)) {
    it(`fails when ${guarantee} is broken on purpose`, async () => {
      // `sync` and `notification` are detected only after all requests. The other runs end at the first violation.
      const requests = { sync: '500', notification: '100' }[guarantee] ?? '3000';
      const { code, stderr } = await runSoak('--requests', requests, '--break', guarantee);
      expect(stderr).to.include(message);
      expect(code).to.equal(1);
    });
  }
});
