import { setTimeout as sleep } from 'node:timers/promises';
import { routes } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { toBearerHeaders } from '../support/http.ts';
import { createSharedList, createTestUser } from '../support/lists.ts';
import { useStack } from '../support/stack.ts';
import { runConcurrently, waitUntil } from '../support/wait.ts';

const toBasicHeaders = (key) => ({ authorization: `Basic ${btoa(`anyone:${key}`)}` });
const createKey = (user, scopes, fields = {}) => user.ok('POST', '/keys', { name: 'Script', scopes, ...fields });

describe('an API key', () => {
  const stack = useStack({ background: false });

  it('is shown once, stored as a hash, and listed with its last use', async () => {
    const user = await stack.user();
    const requestBodies = [];
    stack.hooks.call = (call, proceed) => requestBodies.push(String(call.body)) && proceed(call);
    const { key, ...metadata } = await createKey(user, ['todos:read']);
    expect(await user.ok('GET', '/keys')).to.eql([metadata]);
    await stack.as(toBearerHeaders(key)).ok('GET', '/todos');
    expect((await user.ok('GET', '/keys'))[0].lastUsedAt).to.be.a('string');
    expect(requestBodies.join()).to.include('KEY#').and.not.include(key.slice(-64));
  });

  it('is refused with one character of its secret changed, and as x-api-key while the gateway caches', async () => {
    const { key } = await createKey(await stack.user(), ['todos:read']);
    expect(
      (await stack.as(toBearerHeaders(key.slice(0, -1) + (key.endsWith('0') ? '1' : '0'))).get('/todos')).status,
    ).to.equal(403);
    expect((await stack.as({ 'x-api-key': key }).get('/todos')).status).to.equal(401);
  });

  it('stops within two seconds of being revoked, however busy and whatever the gateway has cached', async () => {
    const user = await stack.user();
    const { id, key } = await createKey(user, ['todos:read']);
    const keyCaller = stack.as(toBearerHeaders(key));
    await runConcurrently(60, () => keyCaller.ok('GET', '/todos'));
    expect((await (await stack.user()).delete(`/keys/${id}`)).status).to.equal(404);
    await user.ok('DELETE', `/keys/${id}`);
    await sleep(2000);
    await runConcurrently(8, async () =>
      expect((await keyCaller.get('/todos')).body).to.include({ status: 401, code: 'key_revoked' }),
    );
  });

  it('for a shared list ends for good with its membership, and with the list', async () => {
    const [owner, member] = [await createTestUser(stack), await createTestUser(stack)];
    const list = await createSharedList(owner);
    await list.addMember(member);
    const createListKey = () => member.ok('POST', '/keys', { name: 'k', scopes: ['todos:read'], list: list.id });
    const getKeyStatus = async ({ key }) => (await stack.as(toBearerHeaders(key)).get('/todos')).status;
    const oldKey = await createListKey();
    expect(await getKeyStatus(oldKey)).to.equal(200);
    await member.ok('DELETE', `${list.path}/members/${member.id}`);
    await list.addMember(member);
    expect(await getKeyStatus(oldKey)).to.equal(404);
    const newKey = await createListKey();
    expect([await getKeyStatus(newKey), (await member.all('/keys')).map(({ id }) => id)]).to.eql([200, [newKey.id]]);
    await owner.ok('DELETE', list.path);
    expect(await member.all('/keys')).to.eql([]);
  });

  it('expires, also while cached', async () => {
    const user = await stack.user();
    expect(
      (await user.post('/keys', { name: 'k', scopes: ['todos:read'], expiresAt: '2020-01-01T00:00:00Z' })).status,
    ).to.equal(422);
    const { key } = await createKey(user, ['todos:read'], { expiresAt: new Date(Date.now() + 8000).toISOString() });
    await stack.as(toBearerHeaders(key)).ok('GET', '/todos');
    await waitUntil(async () => expect((await stack.as(toBearerHeaders(key)).get('/todos')).status).to.equal(401));
    expect((await stack.as(toBasicHeaders(key)).get('/todos')).status).to.equal(403);
  });

  it('is one of at most 20, also when they are asked for at once', async () => {
    const user = await stack.user();
    const statuses = [];
    await runConcurrently(24, async () =>
      statuses.push((await user.post('/keys', { name: 'k', scopes: ['todos:read'] })).status),
    );
    expect(statuses.sort()).to.eql([...Array(20).fill(201), ...Array(4).fill(409)]);
    expect(await user.all('/keys?limit=7')).to.have.length(20);
  });

  it('gives each user their own data when cached credentials alternate across routes', async () => {
    const callers = [];
    for (const name of ['first', 'second']) {
      const user = await stack.user();
      await user.save(name);
      callers.push([name, user], [name, stack.as(toBearerHeaders((await createKey(user, ['todos:read'])).key))]);
    }
    const runRequests = async () => {
      for (const path of ['/todos', '/export']) {
        for (const [name, caller] of callers) expect((await caller.ok('GET', path)).map(({ id }) => id)).to.eql([name]);
      }
    };
    const countAuthorizations = () =>
      stack.observed.invocations.filter((invocation) => invocation.function === 'todo-authorizer').length;
    await runRequests();
    const before = countAuthorizations();
    await runRequests();
    expect((await callers[1][1].delete('/todos/first')).status).to.equal(403);
    await runRequests();
    expect(countAuthorizations()).to.equal(before);
  });
});

describe('every route, against every kind of credential', () => {
  const stack = useStack({ background: false });
  const SIGN_IN_SCOPES = ['todos:read', 'todos:write', 'account'];
  const createScopedKey = async (...scopes) => (await createKey(await stack.user(), scopes)).key;
  /** `holds` is the credential's scopes on routes that read it, or the status with which they reject it. */
  const CREDENTIALS = {
    none: async () => ({}),
    'an invalid token': async () => ({ headers: toBearerHeaders('a.b.c'), holds: 403 }),
    'a sign-in': async () => ({ headers: (await stack.user()).credentials, holds: SIGN_IN_SCOPES }),
    "an administrator's sign-in": async () => ({
      headers: (await stack.user({ admin: true })).credentials,
      holds: [...SIGN_IN_SCOPES, 'admin'],
    }),
    'a read key as Bearer': async () => ({
      headers: toBearerHeaders(await createScopedKey('todos:read')),
      holds: ['todos:read'],
    }),
    'a write key as Basic': async () => ({
      headers: toBasicHeaders(await createScopedKey('todos:write')),
      holds: ['todos:write'],
    }),
    'a feed key as Bearer': async () => ({
      headers: toBearerHeaders(await createScopedKey('feeds:read')),
      holds: ['feeds:read'],
    }),
    "an administrator's key": async () => {
      const { key } = await createKey(await stack.user({ admin: true }), ['todos:read', 'todos:write']);
      return { headers: toBearerHeaders(key), holds: ['todos:read', 'todos:write'] };
    },
    'a token as the Basic password': async () => ({ headers: toBasicHeaders(await stack.token('erin')), holds: 403 }),
    'a feed key in the URL': async () => ({ inUrl: await createScopedKey('feeds:read'), holds: ['feeds:read'] }),
    'a wider key in the URL': async () => ({ inUrl: await createScopedKey('feeds:read', 'todos:read'), holds: 403 }),
    'a token in the URL': async () => ({ inUrl: await stack.token('erin'), holds: 403 }),
  };

  function getExpectedOutcome({ scope, path }, { headers, inUrl, holds }) {
    if (scope === 'public') return 'admitted';
    if (!(path.startsWith('/feeds/') ? inUrl : headers)) return '401';
    if (holds === 403) return '403';
    // These tokens are issued offline, for users whom the pool does not have.
    if (path === routes.signOut.path && holds.includes(scope))
      return "403 This account is not in the stack's user pool.";
    return holds.includes(scope) ? 'admitted' : `403 This route needs the scope ${scope}.`;
  }

  for (const [name, createCredential] of Object.entries(CREDENTIALS)) {
    it(`treats ${name} as the route table says`, async () => {
      const credential = await createCredential();
      const caller = stack.as(credential.headers);
      // Deleting the account comes last.
      for (const route of Object.values(routes).toSorted((a, b) => (a === routes.deleteMe) - (b === routes.deleteMe))) {
        const path = route.path.replace(/\{\w+\}/g, 'x') + (credential.inUrl ? `?key=${credential.inUrl}` : '');
        const { status: getKeyStatus, body } = await caller.call(route.method, path, route.body && {});
        const errorSummary = [getKeyStatus, body?.detail].filter(Boolean).join(' ');
        expect(
          [401, 403].includes(getKeyStatus) || getKeyStatus >= 500 ? errorSummary : 'admitted',
          `${route.method} ${route.path}`,
        ).to.equal(getExpectedOutcome(route, credential));
      }
    });
  }
});
