import { join } from 'node:path';
import { expect } from 'chai';
import { sendHttpRequest, toBearerHeaders } from '../support/http.ts';
import { createSharedList, createTestUser } from '../support/lists.ts';
import { HIGH_LIMITS, useStack } from '../support/stack.ts';
import { waitUntil } from '../support/wait.ts';

const handler = join(import.meta.dirname, 'fixtures/echo.ts');

describe("a program's own routes", () => {
  const stack = useStack({
    background: false,
    config: {
      routes: {
        'GET /echo': { handler, scope: 'todos:read', grants: [{ actions: ['dynamodb:Query'], resources: ['*'] }] },
        'PUT /echo/{name}': { handler, scope: 'todos:write', environment: { GREETING: 'hello' }, timeout: 7 },
        'GET /open': { handler, scope: 'public' },
        'GET /secret': { handler, scope: 'admin' },
      },
      routeThrottle: { 'GET /secret': { rate: 0.001, burst: 2 } },
      plans: { ...HIGH_LIMITS.plans, tiny: { rate: 100, burst: 100, quota: 2, period: 'day' } },
      authorizerCacheSeconds: 3600,
    },
  });
  async function createKey(user, scopes, list = undefined) {
    const { id, key } = await user.ok('POST', '/keys', { name: 'Script', scopes, list });
    return { ...stack.as(toBearerHeaders(key)), id };
  }
  const getErrorCode = async (response) => (await response).body.code;

  it('are given the caller, the path, a checked body and their environment', async () => {
    const user = await createTestUser(stack);
    const { body, headers } = await user.call('PUT', '/echo/a%20b', { text: 'Hi' });
    expect(body).to.deep.include({ params: { name: 'a b' }, sent: { text: 'Hi' }, greeting: 'hello' });
    expect(body.auth).to.include({ userId: user.id, clientId: 'sign-in' });
    expect(headers).to.include.keys('ratelimit', 'x-request-id').and.include({ 'cache-control': 'no-store' });
    const logged = stack.logs().filter((line) => line.includes(headers['x-request-id']));
    expect(logged.map((line) => JSON.parse(line))).to.have.length(2);
    for (const line of logged) expect(JSON.parse(line)).to.include({ route: 'PUT /echo/{name}', userId: user.id });

    const refused = await user.call('PUT', '/echo/a', { text: 1 });
    expect(refused.body).to.include({ status: 422 });
    expect(refused.body.fieldErrors).to.have.keys('text');
  });

  it('are given the event that the real gateway makes', async () => {
    // An array, since Node would join two Cookie headers that are given in an object.
    const headers = ['host', 'api.test', 'cookie', 'a=1; b=2', 'cookie', 'c=3', 'x-forwarded-for', '203.0.113.3'];
    const event = (await sendHttpRequest(`${stack.outputs.apiUrl}//open?act=event`, { headers })).body;
    expect(event).to.deep.include({ rawPath: '/v1/open', cookies: ['a=1', 'b=2', 'c=3'] });
    expect(event.headers).to.include({
      'content-length': '0',
      'x-forwarded-for': '203.0.113.3, 127.0.0.1',
      'x-forwarded-port': '443',
      'x-forwarded-proto': 'https',
    });
    expect(event.headers['x-amzn-trace-id']).to.match(/^Root=1-[\da-f]{8}-[\da-f]{24}$/);
    expect(event.requestContext.domainPrefix).to.equal('api');
    expect(event.requestContext.time).to.match(/^\d\d\/[A-Z][a-z]{2}\/\d{4}(:\d\d){3} \+0000$/);
  });

  it('need a credential with their scope, unless they are public', async () => {
    const reader = await createKey(await stack.user(), ['todos:read']);
    expect((await stack.as().get('/echo')).status).to.equal(401);
    expect((await reader.get('/echo')).body.auth).to.include({ clientId: reader.id, scopes: 'todos:read' });
    expect(await getErrorCode(reader.call('PUT', '/echo/a'))).to.equal('missing_scope');
    expect(await stack.as().ok('GET', '/open')).to.eql({ params: {} });
  });

  it('read no todos for a key without todos:read, and refuse a stray listId and a body in Latin-1', async () => {
    const user = await stack.user();
    const [writer, list] = [await createKey(user, ['todos:write']), await createSharedList(user)];
    expect(await getErrorCode(writer.call('PUT', '/echo/a?act=list'))).to.equal('missing_scope');
    expect((await user.call('PUT', `/echo/a?listId=${list.id}`)).body.fieldErrors).to.have.keys('list');
    const latin1 = Buffer.from('{"text": "Café"}', 'latin1');
    const { body } = await user.call('PUT', '/echo/a', latin1, { 'content-type': 'application/json' });
    expect(body.fieldErrors.text).to.include('UTF-8');
  });

  it('refuse an expired token and a revoked key, although the gateway still caches them', async () => {
    const user = await stack.user();
    const key = await createKey(user, ['todos:read']);
    await key.ok('GET', '/echo');
    await user.ok('DELETE', `/keys/${key.id}`);
    const shortLivedUser = await stack.user({ expiresIn: 8 });
    await shortLivedUser.ok('GET', '/echo');
    await waitUntil(async () => expect(await getErrorCode(key.get('/echo'))).to.equal('key_revoked'));
    await waitUntil(async () => expect(await getErrorCode(shortLivedUser.get('/echo'))).to.equal('credential_expired'));
  });

  it("count against the caller's plan, and have the stage's throttle", async () => {
    const [user, admin] = [await createTestUser(stack), await stack.user({ admin: true })];
    const key = await createKey(user, ['todos:read']);
    await admin.ok('PATCH', `/users/${user.id}`, { plan: 'tiny' });
    const statuses = [];
    for (let count = 0; count < 3; count++) statuses.push((await key.get('/echo')).status);
    for (const caller of [await stack.user(), admin, admin]) statuses.push((await caller.get('/secret')).status);
    expect(statuses).to.eql([200, 200, 429, 403, 200, 429]);
  });

  it('are about the list that is named, in which the caller must have their role', async () => {
    const [owner, viewer, nonMember] = [
      await createTestUser(stack),
      await createTestUser(stack),
      await createTestUser(stack),
    ];
    const list = await createSharedList(owner);
    await list.addMember(viewer, 'viewer');
    await list.save(owner, 'shared');
    await owner.save('private');
    expect(await viewer.ok('GET', list.toListPath('/echo?act=list'))).to.eql([
      await owner.ok('GET', list.toListPath('/todos/shared')),
    ]);
    expect(await getErrorCode(viewer.call('PUT', list.toListPath('/echo/a')))).to.equal('missing_role');
    expect(await getErrorCode(nonMember.get(list.toListPath('/echo')))).to.equal('not_found');
    expect(await (await createKey(owner, ['todos:read'], list.id)).ok('GET', '/echo')).to.include({ listId: list.id });
  });

  it('return problem documents for a rejection, an exception and a timeout, and only log the exception', async () => {
    const user = await stack.user();
    const getProblem = async (action) => (await user.call('PUT', `/echo/a?act=${action}`)).body;
    expect(await getProblem('refuse')).to.include({ status: 404, detail: 'No such thing.' });
    expect(await getProblem('hang')).to.include({ status: 503 });
    expect(await getProblem('forget')).to.include({ code: 'internal_error' });
    const crash = await getProblem('crash');
    expect(crash).to.include({ code: 'internal_error' });
    expect(JSON.stringify(crash)).not.to.include('private');
    expect(stack.logs().join()).to.include('a private detail').and.include('The handler returned no reply');
  });

  it('may do only what they are granted', async () => {
    const user = await stack.user();
    for (const action of ['scan', 'list'])
      expect((await user.call('PUT', `/echo/a?act=${action}`)).status).to.equal(500);
    expect(stack.observed.denials.map(({ action }) => action)).to.eql(['dynamodb:Scan', 'dynamodb:Query']);
  });
});
