import { expect } from 'chai';
import * as fc from 'fast-check';
import { Engine } from '../../../local/src/dynamodb/engine.ts';
import { createSeededRandom } from '../../../test/support/faults.ts';
import { createTemporaryDirectory } from '../../../test/support/recordings.ts';
import { scaleCount } from '../../../test/support/scale.ts';
import { getQuotaPeriod } from '../../src/access/usage/periods.ts';
import { RateLimiter } from '../../src/access/usage/rate-limiter.ts';
import { buildExpressions, buildUpdateExpression } from '../../src/platform/table/expressions.ts';
import { fromAttributes, toAttributes } from '../../src/platform/table/items.ts';
import { createSimulatedClock } from './simulation.ts';

const NOON = Date.UTC(2027, 0, 27, 12);
const UNLIMITED = { quota: 1e9, period: 'day' };

describe('the rate limiter, on a real table and a simulated clock', () => {
  const table = { clients: 0 };
  before(async () => {
    table.engine = await Engine.startOnDisk(createTemporaryDirectory());
    await table.engine.call('CreateTable', {
      TableName: 'meters',
      BillingMode: 'PAY_PER_REQUEST',
      AttributeDefinitions: ['pk', 'sk'].map((AttributeName) => ({ AttributeName, AttributeType: 'S' })),
      KeySchema: [
        { AttributeName: 'pk', KeyType: 'HASH' },
        { AttributeName: 'sk', KeyType: 'RANGE' },
      ],
    });
    while ((await table.engine.call('DescribeTable', { TableName: 'meters' })).Table.TableStatus !== 'ACTIVE');
  });
  after(() => table.engine[Symbol.asyncDispose]());

  /** Creates a meter that counts its writes. `simulateLatency` runs before and after each table call. */
  function createMeter(simulateLatency = async () => {}) {
    const Key = toAttributes({ pk: `client ${table.clients++}`, sk: 'meter' });
    async function callTable(operation, input) {
      await simulateLatency();
      const output = await table.engine.call(operation, { TableName: 'meters', Key, ...input }).catch((error) => {
        expect(error.name).to.equal('ConditionalCheckFailedException');
        return {};
      });
      await simulateLatency();
      const item = output.Item ?? output.Attributes;
      return item && fromAttributes(item);
    }
    const meter = {
      writes: 0,
      read: () => callTable('GetItem', { ConsistentRead: true }),
      write({ when, ...changes }) {
        meter.writes++;
        const input = buildExpressions((bind) => ({
          UpdateExpression: buildUpdateExpression(changes, bind),
          ConditionExpression: when(bind),
        }));
        return callTable('UpdateItem', { ...input, ReturnValues: 'ALL_NEW' });
      },
    };
    return meter;
  }

  /** Sends requests at random times, each to a random idle instance. Each table call takes 8 ms. */
  async function simulateOverlappingRequests(plan, { perSecond, requests, instances, seed }) {
    const random = createSeededRandom(seed);
    const time = createSimulatedClock(NOON);
    const meter = createMeter(() => time.sleep(4));
    const createInstance = () => new RateLimiter(plan, undefined, time.now);
    const idleInstances = Array.from({ length: instances }, createInstance);
    const admitted = [];
    for (let sent = 0, arrivalTime = NOON; sent < requests; sent++) {
      arrivalTime -= (Math.log(1 - random()) * 1000) / perSecond;
      time.at(Math.round(arrivalTime), async () => {
        const [instance = createInstance()] = idleInstances.splice(Math.floor(random() * idleInstances.length), 1);
        if (!(await instance.admit(meter))) admitted.push(time.now());
        idleInstances.push(instance);
      });
    }
    await time.run();
    return admitted;
  }

  /** Creates a client that sends sequential requests to numbered instances. */
  function createClient(plan, start = NOON) {
    const meter = createMeter();
    const state = { now: start, meter, admitted: [] };
    const instances = [];
    async function sendRequest(gap, instance = 0) {
      state.now += gap;
      instances[instance] ??= new RateLimiter(plan, undefined, () => state.now);
      const limitError = await instances[instance].admit(meter);
      if (!limitError) state.admitted.push(state.now);
      return limitError;
    }
    return Object.assign(state, { request: sendRequest });
  }

  const limits = fc.record({ rate: fc.constantFrom(0.5, 5, 20, 100), burst: fc.constantFrom(1, 5, 20, 60) });
  const gap = fc.oneof({ arbitrary: fc.nat(12), weight: 30 }, { arbitrary: fc.nat(2000), weight: 1 });
  const traffic = fc.array(fc.tuple(gap, fc.nat(3)), { minLength: 150, maxLength: 200 });
  const checkProperty = (seed, ...property) =>
    fc.assert(fc.asyncProperty(...property), { seed, numRuns: scaleCount(12), endOnFailure: true });

  it('never admits more than burst + rate × time in any interval, over any instances', () =>
    checkProperty(1, limits, traffic, async (limit, requests) => {
      const heavyLoad = createClient({ ...limit, ...UNLIMITED });
      for (const request of requests) await heavyLoad.request(...request);
      const { admitted } = heavyLoad;
      expect(admitted).not.to.eql([]);
      const excess = admitted.flatMap((from, first) =>
        admitted.slice(first).map((to, count) => count + 1 - (limit.rate * (to - from)) / 1000),
      );
      expect(Math.max(...excess)).to.be.at.most(limit.burst + 1e-9);
    }));

  it('never admits more than the quota in a period, and starts again with the next', () =>
    checkProperty(2, fc.integer({ min: 1, max: 70 }), traffic, async (quota, requests) => {
      const midnight = Date.UTC(2027, 0, 28);
      const user = createClient({ rate: 1000, burst: 1000, quota, period: 'day' }, midnight - 500);
      for (const request of requests) await user.request(...request);
      const days = Map.groupBy(user.admitted, (arrivalTime) => arrivalTime >= midnight);
      for (const day of days.values()) expect(day.length).to.be.at.most(quota);
      expect(await user.request(2 * 86_400_000)).to.equal(undefined);
    }));

  it('never refuses a client at half its rate, whichever instances it reaches', () =>
    checkProperty(
      3,
      limits,
      fc.array(fc.tuple(fc.nat(3), fc.integer({ min: 1, max: 25 })), { minLength: 8, maxLength: 10 }),
      async (limit, requestRuns) => {
        const steady = createClient({ ...limit, ...UNLIMITED });
        for (const [instance, count] of requestRuns) {
          for (let sent = 0; sent < count; sent++)
            expect(await steady.request(2000 / limit.rate, instance)).to.equal(undefined);
        }
      },
    ));

  for (const instances of [1, 3, 10]) {
    it(`never refuses a client at half its rate whose requests overlap, from ${instances} warm instances`, async () => {
      const pro = { rate: 100, burst: 300, ...UNLIMITED };
      const admitted = await simulateOverlappingRequests(pro, {
        perSecond: 50,
        requests: 700,
        instances,
        seed: instances,
      });
      expect(admitted.length).to.equal(700);
    });
  }

  it('limits a burst of overlapping requests to its rate, and to its quota', async () => {
    const heavyLoad = { perSecond: 500, requests: 1500, instances: 5, seed: 1 };
    const admitted = await simulateOverlappingRequests({ rate: 20, burst: 60, ...UNLIMITED }, heavyLoad);
    const allowed = 60 + (20 * (admitted.at(-1) - NOON)) / 1000;
    expect(admitted.length).to.be.within(allowed * 0.8, allowed);
    const quota = await simulateOverlappingRequests({ rate: 1000, burst: 1000, quota: 200, period: 'day' }, heavyLoad);
    expect(quota.length).to.be.within(180, 200);
  });

  it('admits a client that waits until the time that it was given', () =>
    checkProperty(4, limits, async (limit) => {
      const eager = createClient({ ...limit, ...UNLIMITED });
      for (let round = 0; round < 3; round++) {
        let limitError = await eager.request(0);
        while (!limitError) limitError = await eager.request(0);
        expect(await eager.request(limitError.retryAt - eager.now)).to.equal(undefined);
      }
    }));

  for (const limit of [
    { rate: 20, burst: 60 },
    { rate: 100, burst: 100 },
    { rate: 200, burst: 400 },
    { rate: 200, burst: 20 },
    { rate: 10_000, burst: 1000 },
  ]) {
    it(`takes at most 0.2 writes a request at 100 a second, at a rate of ${limit.rate} and a burst of ${limit.burst}`, async () => {
      const busy = createClient({ ...limit, ...UNLIMITED });
      for (let sent = 0; sent < 500; sent++) await busy.request(10);
      expect(busy.meter.writes / 500).to.be.at.most(0.2);
      expect(busy.admitted.length).to.be.at.least(Math.min(500, limit.rate * 5));
    });
  }

  it('takes no write for a client that is known to be over its limit', async () => {
    for (const plan of [
      { rate: 0.1, burst: 5, ...UNLIMITED },
      { rate: 100, burst: 100, quota: 5, period: 'day' },
    ]) {
      const over = createClient(plan);
      for (let sent = 0; sent < 100; sent++) await over.request(10);
      expect([over.admitted.length, over.meter.writes]).to.eql([5, 5]);
    }
  });

  it('starts weeks on Monday and months on the first, in UTC', () => {
    expect(getQuotaPeriod('week', Date.UTC(2027, 0, 31, 23))).to.eql({
      start: Date.UTC(2027, 0, 25),
      end: Date.UTC(2027, 1, 1),
    });
    expect(getQuotaPeriod('month', Date.UTC(2027, 11, 31))).to.eql({
      start: Date.UTC(2027, 11, 1),
      end: Date.UTC(2028, 0, 1),
    });
  });
});
