import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { buildCommand } from '../support/commands.ts';
import { createThrottlingError, matchWrite, recordTableCalls } from '../support/faults.ts';
import { toBearerHeaders } from '../support/http.ts';
import { scaleCount } from '../support/scale.ts';
import { hangForever } from '../support/server.ts';
import { HIGH_LIMITS, useStack } from '../support/stack.ts';
import { runConcurrently, waitUntil } from '../support/wait.ts';

const PLANS = {
  ...HIGH_LIMITS.plans,
  slow: { rate: 0.5, burst: 3, quota: 1000, period: 'week' },
  brisk: { rate: 10, burst: 20, quota: 100_000, period: 'day' },
  spent: { rate: 0.1, burst: 10, quota: 1, period: 'day' },
  small: { rate: 1000, burst: 1000, quota: 40, period: 'month' },
};

describe('usage plans and administrators, with caching off', () => {
  const stack = useStack({ background: false, config: { plans: PLANS, authorizerCacheSeconds: 0 } });

  /** Creates a user on `plan`, with an API key that has made no request yet. */
  async function createUserOnPlan(plan) {
    const user = await stack.user();
    const { id } = await user.ok('GET', '/me');
    const { key } = await user.ok('POST', '/keys', { name: 'k', scopes: ['todos:read'] });
    const admin = await stack.user({ admin: true });
    await admin.ok('PATCH', `/users/${id}`, { plan });
    return { id, user, admin, key, script: stack.as(toBearerHeaders(key)) };
  }

  it('take a key as x-api-key, and still answer 401 to no credential', async () => {
    const { key } = await createUserOnPlan('standard');
    expect((await stack.as({ 'x-api-key': key }).get('/todos')).status).to.equal(200);
    expect((await stack.as({ 'x-api-key': await stack.token('a') }).get('/todos')).status).to.equal(403);
    expect((await stack.as().get('/todos')).status).to.equal(401);
  });

  it('tell a client what is left, refuse it beyond its burst, and admit it after Retry-After', async () => {
    const { script: keyCaller, user } = await createUserOnPlan('slow');
    const first = await keyCaller.get('/todos');
    expect(first.headers['ratelimit-policy']).to.equal('"burst";q=3;w=6, "quota";q=1000;w=604800');
    expect(first.headers.ratelimit).to.match(/^"burst";r=2;t=2, "quota";r=999;t=\d+$/);
    const rateLimited = await waitUntil(async () => {
      const response = await keyCaller.get('/todos');
      expect(response.body).to.include({ status: 429, code: 'rate_limited' });
      return response;
    });
    expect((await user.get('/todos')).status, 'the sign-in is another client').to.equal(200);
    await sleep(Number(rateLimited.headers['retry-after']) * 1000);
    expect((await keyCaller.get('/todos')).status).to.equal(200);
  });

  it('admit no more than burst + rate × time over several functions and instances', async () => {
    const { script: keyCaller } = await createUserOnPlan('brisk');
    const startedAt = Date.now();
    const statuses = [];
    await runConcurrently(
      scaleCount(240, 90),
      async (index) => statuses.push((await keyCaller.get(index % 3 ? '/todos' : '/export')).status),
      6,
    );
    const instances = stack.observed.invocations.filter((item) => item.cold && /api|exports/.test(item.function));
    expect(instances.length).to.be.above(2);
    expect(statuses.filter((status) => status === 200).length).to.be.within(20, 20 + (Date.now() - startedAt) / 100);
    expect(statuses.filter((status) => status !== 200 && status !== 429)).to.eql([]);
  });

  it('admit no more than the quota, and then refuse without a write', async () => {
    const { script: keyCaller } = await createUserOnPlan('small');
    const responses = [];
    await runConcurrently(80, async () => responses.push(await keyCaller.get('/todos')), 4);
    expect(responses.filter(({ status }) => status === 200).length).to.be.within(36, 40);
    await runConcurrently(5, () => keyCaller.get('/todos'), 1);
    const calls = recordTableCalls(stack);
    await runConcurrently(
      10,
      async () => expect((await keyCaller.get('/todos')).body).to.include({ code: 'quota_exceeded' }),
      1,
    );
    expect(calls.filter(({ operation }) => operation !== 'GetItem')).to.eql([]);
  });

  it('show usage in /me', async () => {
    const user = await stack.user();
    await runConcurrently(2, () => user.get('/todos'), 1);
    expect((await user.ok('GET', '/me')).usage).to.include({
      ...HIGH_LIMITS.plans.standard,
      used: 3,
      remaining: 99_999_997,
    });
  });

  it('serve and log when the metering write fails', async () => {
    const user = await stack.user();
    stack.hooks.call = (call, proceed) =>
      matchWrite('PROFILE')(call) ? Promise.reject(createThrottlingError()) : proceed(call);
    const { status, headers } = await user.get('/todos');
    expect(status).to.equal(200);
    expect(stack.logs().findLast((line) => line.includes(headers['x-request-id']))).to.include('"meterError"');
  });

  it('refuse a revoked key although the metering write fails', async () => {
    const { user, script: keyCaller } = await createUserOnPlan('standard');
    const [{ id }] = await user.all('/keys');
    let revocation = false;
    stack.hooks.call = async (call, proceed) => {
      if (call.principal.name !== 'todo-api' || !call.body.includes('"KEY#')) return proceed(call);
      revocation ||= user.delete(`/keys/${id}`);
      await revocation;
      if (call.operation === 'UpdateItem') throw createThrottlingError();
      return proceed(call);
    };
    expect((await keyCaller.get('/todos')).body).to.include({ status: 401, code: 'key_revoked' });
  });

  it('count every ten commands, or fewer, as one request, and admit a request whole or not at all', async () => {
    const buildCommandBatch = (count) => ({ commands: Array.from({ length: count }, () => buildCommand('delete')) });
    const { user } = await createUserOnPlan('small');
    const { remaining } = (await user.ok('GET', '/me')).usage;
    for (const count of [10, 11, 100, 100, 100]) await user.ok('POST', '/commands', buildCommandBatch(count));
    expect((await user.post('/commands', buildCommandBatch(100))).body.code).to.equal('quota_exceeded');
    expect((await user.ok('GET', '/me')).usage.remaining).to.equal(remaining - 34);

    // A request that costs more than the burst is admitted on a full bucket, and leaves the bucket in deficit.
    const slow = await createUserOnPlan('slow');
    const { key } = await slow.user.ok('POST', '/keys', { name: 'k', scopes: ['todos:write'] });
    await stack.as(toBearerHeaders(key)).ok('POST', '/commands', buildCommandBatch(100));
    const { body, headers } = await stack.as(toBearerHeaders(key)).post('/commands', buildCommandBatch(1));
    expect([body.code, Number(headers['retry-after']) > 10]).to.eql(['rate_limited', true]);
  });

  it('serve nobody whose profile cannot be read', async () => {
    const { id, user, admin, script: keyCaller } = await createUserOnPlan('standard');
    await admin.ok('PATCH', `/users/${id}`, { disabled: true });
    const isProfileRead = ({ operation, body }) => operation === 'GetItem' && body.includes('"PROFILE"');
    stack.hooks.call = (call, proceed) => (isProfileRead(call) ? hangForever() : proceed(call));
    const upload = () => user.post('/imports', 'title,remindAt\nA,2030-01-01 9:00');
    // For a sign-in, the metering write also returns the profile.
    const [byKey, bySignIn] = await Promise.all([keyCaller.get('/todos'), upload()]);
    expect([byKey.status, bySignIn.body.code]).to.eql([503, 'account_disabled']);

    await stack.pool('imports').kill();
    stack.hooks.call = (call, proceed) => (call.body.includes('"PROFILE"') ? hangForever() : proceed(call));
    expect((await upload()).status).to.equal(503);
  });

  it("cost an instance's first request one call, unless the user has another plan, and count it once", async () => {
    const [defaultPlanUser, otherPlanUser] = [await stack.user(), (await createUserOnPlan('small')).user];
    async function getColdStartOperations(user) {
      const { used } = (await user.ok('GET', '/me')).usage;
      await stack.pool('api').kill();
      const calls = recordTableCalls(stack);
      expect((await user.ok('GET', '/me')).usage.used).to.equal(used + 1);
      return calls.map(({ operation }) => operation);
    }
    // The last read is the route's own.
    expect(await getColdStartOperations(defaultPlanUser)).to.eql(['UpdateItem', 'BatchGetItem']);
    expect(await getColdStartOperations(otherPlanUser)).to.eql(['UpdateItem', 'GetItem', 'UpdateItem', 'BatchGetItem']);
  });

  it('let a user past their quota revoke a key and delete their account, within the rate', async () => {
    const { user } = await createUserOnPlan('spent');
    await waitUntil(async () => expect((await user.get('/todos')).body).to.include({ code: 'quota_exceeded' }));
    const [{ id }] = await user.ok('GET', '/keys');
    expect((await user.delete(`/keys/${id}`)).status).to.equal(204);
    expect((await user.post('/keys', { name: 'k', scopes: ['todos:read'] })).status).to.equal(429);
    expect((await user.delete('/me')).status).to.equal(202);

    const rateLimitedUser = (await createUserOnPlan('spent')).user;
    await waitUntil(async () => expect((await rateLimitedUser.get('/keys')).body).to.include({ code: 'rate_limited' }));
  });

  it('let an administrator list users, and disable one with their keys', async () => {
    const { id, user, admin, script: keyCaller } = await createUserOnPlan('brisk');
    await waitUntil(async () =>
      expect((await admin.all('/users?limit=3')).find((item) => item.id === id)).to.include({ plan: 'brisk' }),
    );
    expect((await admin.patch(`/users/${id}`, { plan: 'gold' })).body.fieldErrors).to.have.keys('plan');
    expect((await admin.patch('/users/nobody', { disabled: true })).status).to.equal(404);

    await admin.ok('PATCH', `/users/${id}`, { disabled: true });
    expect(await admin.ok('GET', `/users/${id}`)).to.include({ disabled: true, plan: 'brisk' });
    for (const caller of [user, keyCaller])
      expect((await caller.get('/todos')).body).to.include({ status: 403, code: 'account_disabled' });
    expect((await user.delete('/me')).status).to.equal(403);
    await admin.ok('PATCH', `/users/${id}`, { disabled: false });
    await user.ok('GET', '/todos');
  });
});
