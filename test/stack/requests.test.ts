import { expect } from 'chai';
import { createThrottlingError, recordTableCalls } from '../support/faults.ts';
import { sendHttpRequest } from '../support/http.ts';
import { hangForever } from '../support/server.ts';
import { useStack } from '../support/stack.ts';

describe('a request', () => {
  const stack = useStack({ background: false });

  it('takes one table call to read, one more to write and two more to delete, besides metering', async () => {
    const user = await stack.user();
    const calls = recordTableCalls(stack);
    await user.save('a');
    await user.ok('GET', '/todos');
    await user.ok('GET', '/todos?limit=10');
    await user.ok('GET', '/todos/a');
    await user.ok('PATCH', '/todos/a', { done: true });
    await user.ok('DELETE', '/todos/a');
    const operations = calls.filter(({ metering }) => !metering).map(({ operation }) => operation);
    expect(operations).to.eql([
      'GetItem',
      'PutItem',
      'Query',
      'Query',
      'GetItem',
      'GetItem',
      'PutItem',
      'GetItem',
      'PutItem',
      'DeleteItem',
    ]);
  });

  it('leaves one structured line in the function log and one in the access log, each naming the user', async () => {
    const user = await stack.user();
    const { headers, body: profile } = await user.get('/me');
    const requestId = headers['apigw-requestid'];
    const lines = stack.logs().filter((line) => line.includes(requestId));
    expect(lines).to.have.length(2);
    for (const line of lines) expect(JSON.parse(line)).to.include({ requestId, route: 'GET /me', userId: profile.id });
  });

  it("puts no credential and none of the user's text in any log", async () => {
    const user = await stack.user();
    const { key } = await user.ok('POST', '/keys', { name: 'k', scopes: ['feeds:read'] });
    await user.save('a', { description: 'Confidential plan' });
    await user.get('/todos?q=Confidential');
    await stack.as().ok('GET', `/feeds/todos.csv?key=${key}`);
    await stack.as().get(`/feeds/todos.csv?key=${key}0`);
    await stack.settled();
    const logs = stack.logs().join('\n');
    for (const secret of [user.credentials.authorization.slice(-40), key.slice(-40), 'Confidential']) {
      expect(logs.includes(secret), secret).to.equal(false);
    }
  });

  it("gets 503 and Retry-After, with none of AWS's error text, from a table that throttles or hangs", async () => {
    const user = await stack.user();
    for (const fault of [() => Promise.reject(createThrottlingError()), hangForever]) {
      stack.hooks.call = (call, proceed) =>
        call.operation === 'Query' && call.principal.name === 'todo-api' ? fault() : proceed(call);
      const response = await user.get('/todos');
      expect(response.body).to.include({ status: 503, code: 'unavailable' });
      expect(response.headers).to.have.property('retry-after');
      expect(response.text).not.to.match(/Injected|Exception|dynamo/i);
    }
  });

  it('may come from a page, which can then read the headers of the contract', async () => {
    const origin = 'http://localhost:8100';
    const headers = {
      origin,
      'access-control-request-method': 'PATCH',
      'access-control-request-headers': 'authorization, if-match',
    };
    const preflight = await sendHttpRequest(`${stack.outputs.apiUrl}/todos/a`, { method: 'OPTIONS', headers });
    expect(preflight.status).to.equal(204);
    expect(preflight.headers).to.include({ 'access-control-allow-origin': '*' });
    const response = await (await stack.user()).get('/todos', { origin });
    expect(response.headers['access-control-expose-headers'].split(',')).to.include.members([
      'etag',
      'link',
      'location',
      'ratelimit',
      'ratelimit-policy',
      'retry-after',
    ]);
  });

  it("meets the gateway's size limits, of which the outer ones respond without gateway headers", async () => {
    const { credentials } = await stack.user();
    async function sendOversizedRequest(headers, byteCount) {
      const request = { method: 'POST', headers: { ...credentials, ...headers }, body: Buffer.alloc(byteCount, 'a') };
      const response = await sendHttpRequest(`${stack.outputs.apiUrl}/imports`, request);
      const gatewayHeaders = ['content-type', 'apigw-requestid'].filter((name) => name in response.headers);
      return [response.status, JSON.parse(response.text).message, gatewayHeaders.length];
    }
    expect(await sendOversizedRequest({ 'x-padding': 'x'.repeat(11_000) }, 1)).to.eql([
      431,
      'Request Header Fields Too Large',
      0,
    ]);
    expect(await sendOversizedRequest({}, 5 * 2 ** 20)).to.eql([413, 'Request Entity Too Large', 2]);
    expect(await sendOversizedRequest({ authorization: '' }, 10_000_001)).to.eql([413, 'Request Entity Too Large', 2]);
    expect(await sendOversizedRequest({}, 10 * 2 ** 20 + 1)).to.eql([413, 'Request Entity Too Large', 0]);
  });
});
