import { expect } from 'chai';
import { runCli } from '../support/cli.ts';
import { openSocket } from '../support/sockets.ts';
import { useStack } from '../support/stack.ts';

describe('a demo stack, with auth: none', () => {
  const config = {
    auth: 'none',
    corsOrigins: ['https://app.example.com'],
    routeThrottle: { 'GET /archive': { rate: 0.001, burst: 3 } },
    domain: { name: 'api.example.com', hostedZoneId: 'Z0123456789' },
    email: false,
    live: false,
  };
  const stack = useStack({ config });

  it('gives everybody one list, and has no issuer', async () => {
    await stack.as().save('shared');
    expect(await stack.as({ authorization: 'Bearer anything' }).ok('GET', '/todos')).to.have.length(1);
    expect(stack.outputs).not.to.have.any.keys('issuer', 'clientId');
  });

  it('has no administrators and no keys, and offers no channel that is not set up', async () => {
    expect((await stack.as().get('/users')).body).to.include({ code: 'missing_scope' });
    expect((await stack.as().post('/keys', { name: 'k', scopes: ['todos:read'] })).body).to.include({
      code: 'not_available',
    });
    const response = await stack.as().post('/subscriptions', { channel: 'email', address: 'a@example.com' });
    expect(response.body.fieldErrors).to.have.keys('channel');
    expect(await stack.as().ok('GET', '/channels')).to.eql({ channels: ['webhook', 'sms', 'push'] });
  });

  it("answers the stage's 429 once a route's burst is spent, and still serves the other routes", async () => {
    const responses = [];
    for (let count = 0; count < 5; count++) responses.push(await stack.as().get('/archive'));
    expect(responses.map(({ status }) => status)).to.eql([200, 200, 200, 429, 429]);
    expect(responses[4].body).to.eql({ message: 'Too Many Requests' });
    expect((await stack.as().get('/todos')).status).to.equal(200);
  });

  it('has no sockets with live: false, and still logs changes', async () => {
    expect((await stack.as().post('/sync/ticket')).body).to.include({ status: 403, code: 'not_available' });
    expect(await openSocket(stack.outputs.apiUrl.replace('http', 'ws'))).to.equal(404);
    const { token } = await stack.as().ok('GET', '/sync');
    await stack.as().save('later');
    await stack.settled();
    expect((await stack.as().ok('GET', `/sync?since=${token}`)).todos.map(({ id }) => id)).to.include('later');
  });

  it('gives CORS headers to the listed origins alone', async () => {
    const getAllowedOrigin = async (origin) =>
      (await stack.as().get('/todos', { origin })).headers['access-control-allow-origin'];
    expect(await getAllowedOrigin('https://app.example.com')).to.equal('https://app.example.com');
    expect(await getAllowedOrigin('https://other.example.com')).to.equal(undefined);
  });

  it('refuses MCP to a web page that is neither listed nor its own', async () => {
    const sendPing = async (origin) => {
      const headers = { accept: 'application/json, text/event-stream', ...(origin && { origin }) };
      return (await stack.as().post('/mcp', { jsonrpc: '2.0', id: 1, method: 'ping' }, headers)).status;
    };
    const ownOrigin = new URL(stack.outputs.apiUrl).origin;
    for (const origin of [undefined, 'https://app.example.com', ownOrigin, 'chrome-extension://abc']) {
      expect(await sendPing(origin), origin).to.equal(200);
    }
    for (const origin of ['https://app.example.com.example.org', 'http://app.example.com', 'null']) {
      expect(await sendPing(origin), origin).to.equal(403);
    }
  });

  it('passes the smoke test without a token', async () => {
    expect(await runCli('smoke', stack.outputs.apiUrl)).to.include({ code: 0, stderr: '' });
  });
});
