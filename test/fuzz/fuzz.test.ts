import { expect } from 'chai';
import { runFuzzer } from './fuzz.ts';
import { TARGETS } from './targets.ts';

const [seed, cases] = [Number(process.env.SEED || 1), Number(process.env.CASES || 400)];

describe(`${cases} fuzzed inputs, with seed ${seed},`, function () {
  this.timeout(0);

  for (const name of Object.keys(TARGETS)) {
    it(`make ${name} neither throw, hang, fill its heap nor take more than linear time`, () =>
      runFuzzer(name, { seed, cases }));
  }
});

describe('the fuzzer detects a faulty parser that', () => {
  for (const [name, message] of Object.entries({
    throws: 'is not valid JSON',
    hangs: 'The parser timed out',
    'is-quadratic': 'times as long',
    'exhausts-memory': 'memory limit',
  })) {
    it(name, async () => {
      const hangMs = name === 'hangs' ? 1000 : undefined;
      const error = await runFuzzer(name, { seed: 1, cases: 1000, targets: './faulty-targets.ts', hangMs }).catch(
        (error) => error,
      );
      expect(error?.message).to.include(message).and.include('((');
    });
  }
});
