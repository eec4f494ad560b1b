import { randomUUID } from 'node:crypto';
import { expect } from 'chai';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { toBearerHeaders } from '../support/http.ts';
import { hangForever, useServers } from '../support/server.ts';
import { useStack } from '../support/stack.ts';
import { runConcurrently, waitUntil } from '../support/wait.ts';

const SECRET = 'a shared secret of more than thirty-two bytes';
const CLIENT_SECRET = 'introspection secret/+=';

describe('identity providers', () => {
  const startServer = useServers();
  const servers = {};
  const keys = {};
  const publicKeys = [];
  const claimsByToken = new Map();

  async function publishKey(kid) {
    const { privateKey, publicKey } = await generateKeyPair('ES256');
    keys[kid] = privateKey;
    publicKeys.push({ ...(await exportJWK(publicKey)), kid });
  }
  const signJwt = (claims, kid = 'first', key = keys[kid], alg = 'ES256') =>
    new SignJWT({ sub: 'same', jti: randomUUID(), aud: 'todos', ...claims })
      .setProtectedHeader({ alg, kid })
      .setExpirationTime('1h')
      .sign(key);

  function createProviderHandler(name, toIssuer = (url) => url) {
    return async ({ path, headers, body }) => {
      const { url } = servers[name];
      if (path === '/keys') return { json: { keys: publicKeys } };
      if (path === '/.well-known/openid-configuration') {
        return {
          json: { issuer: toIssuer(url), jwks_uri: `${url}/keys`, introspection_endpoint: `${url}/introspect` },
        };
      }
      if (headers.authorization !== `Basic ${btoa(`api:${encodeURIComponent(CLIENT_SECRET)}`)}`) return { status: 401 };
      const claims = claimsByToken.get(new URLSearchParams(body).get('token'));
      if (headers.accept !== 'application/jwt')
        return { json: claims ? { active: true, ...claims } : { active: false } };
      return claims ? { text: await signJwt({ iss: url }, 'first', claims.key) } : { status: 204 };
    };
  }

  before(async () => {
    await publishKey('first');
    servers.auth0 = await startServer(createProviderHandler('auth0', (url) => `${url}/`));
    for (const name of ['direct', 'opaque', 'phantom']) servers[name] = await startServer(createProviderHandler(name));
  });
  const stack = useStack(() => {
    const introspectionSettings = { kind: 'introspection', clientId: 'api', clientSecret: CLIENT_SECRET };
    const providers = [
      {
        name: 'auth0',
        kind: 'jwks',
        issuer: `${servers.auth0.url}/`,
        audience: 'todos',
        adminClaim: 'https://example.com/roles',
        adminValue: 'boss',
      },
      {
        name: 'direct',
        kind: 'jwks',
        issuer: 'https://id.example.com',
        jwksUri: `${servers.direct.url}/keys`,
        audience: ['todos'],
        scopes: ['todo'],
      },
      {
        name: 'shared',
        kind: 'secret',
        issuer: 'backend',
        audience: 'todos',
        secret: SECRET,
        adminClaim: 'realm.admin',
      },
      { name: 'opaque', ...introspectionSettings, issuer: servers.opaque.url, audience: 'todos' },
      { name: 'phantom', ...introspectionSettings, issuer: servers.phantom.url, phantom: true, tokenPrefix: 'ph_' },
    ];
    return { config: { providers } };
  });

  const getProfile = (token) => stack.as(toBearerHeaders(token)).get('/me');
  const signAuth0Token = (claims = {}, kid = 'first', key = undefined) =>
    signJwt({ iss: `${servers.auth0.url}/`, ...claims }, kid, key);
  const signSharedSecretToken = (claims = {}, secret = SECRET) =>
    signJwt({ iss: 'backend', ...claims }, undefined, Buffer.from(secret), 'HS256');
  const issueOpaqueToken = (claims = {}, prefix = '') => {
    const token = prefix + randomUUID();
    claimsByToken.set(token, { sub: 'same', aud: 'todos', ...claims });
    return token;
  };

  it('all work at once, and the same subject is another user at each', async () => {
    const tokens = [
      await stack.token('same'),
      await signAuth0Token({ aud: ['other', 'todos'] }),
      await signJwt({ iss: 'https://id.example.com', scope: 'openid todo' }),
      await signSharedSecretToken(),
      issueOpaqueToken(),
      issueOpaqueToken({}, 'ph_'),
    ];
    const users = [];
    for (const token of tokens) users.push(await stack.as(toBearerHeaders(token)).ok('GET', '/me'));
    expect(new Set(users.map(({ id }) => id)).size).to.equal(6);
    expect((await getProfile(await signAuth0Token())).body.id).to.equal(users[1].id);
  });

  it('each refuse what is not meant for this API', async () => {
    const unknownKey = (await generateKeyPair('ES256')).privateKey;
    const tokens = {
      'another audience': await signAuth0Token({ aud: 'other' }),
      'an ID token': await signAuth0Token({ at_hash: 'x' }),
      'a missing scope': await signJwt({ iss: 'https://id.example.com', scope: 'openid' }),
      'another secret': await signSharedSecretToken({}, SECRET.toUpperCase()),
      "the shared secret under another issuer's name": await signSharedSecretToken({ iss: `${servers.auth0.url}/` }),
      'an inactive token': 'unknown',
      'an opaque token for another audience': issueOpaqueToken({ aud: 'other' }),
      'an expired opaque token': issueOpaqueToken({ exp: 1 }),
      'a refresh token': issueOpaqueToken({ token_type: 'refresh_token' }),
      'an inactive phantom token': 'ph_unknown',
      'a phantom answer signed by a stranger': issueOpaqueToken({ key: unknownKey }, 'ph_'),
    };
    for (const [name, token] of Object.entries(tokens)) expect((await getProfile(token)).status, name).to.equal(403);
  });

  it('mark administrators by the claim that each names', async () => {
    const tokens = [
      await signAuth0Token({ 'https://example.com/roles': ['boss'] }),
      await signSharedSecretToken({ realm: { admin: true } }),
      await signAuth0Token({ 'https://example.com/roles': 'not boss', 'cognito:groups': ['admin'] }),
      await signSharedSecretToken({ realm: { admin: 'false' } }),
    ];
    const admins = [];
    for (const token of tokens) admins.push((await getProfile(token)).body.admin);
    expect(admins).to.eql([true, true, false, false]);
  });

  it('are never sent a token that another one issued', async () => {
    const countIntrospections = () =>
      [servers.opaque, servers.phantom].map(({ requests }) => requests.filter(({ body }) => body).length);
    const [plain, phantom] = countIntrospections();
    for (const token of [
      await signAuth0Token(),
      await signJwt({ iss: 'https://unknown.example.com' }),
      'tdk_x',
      issueOpaqueToken({}, 'ph_'),
    ])
      await getProfile(token);
    expect(countIntrospections()).to.eql([plain, phantom + 1]);
  });

  it('may rotate their keys, and are not flooded by unknown key ids', async () => {
    const countKeyFetches = () => servers.auth0.requests.filter(({ path }) => path === '/keys').length;
    const [before, startedAt] = [countKeyFetches(), Date.now()];
    await runConcurrently(
      50,
      async () => expect((await getProfile(await signAuth0Token({}, randomUUID(), keys.first))).status).to.equal(403),
      1,
    );
    expect(countKeyFetches() - before).to.be.at.most(1 + (Date.now() - startedAt) / 5000);
    await publishKey('second');
    await waitUntil(async () => expect((await getProfile(await signAuth0Token({}, 'second'))).status).to.equal(200));
  });

  it('give a 5xx while they are slow, down or returning invalid responses, which is not cached', async () => {
    const token = issueOpaqueToken();
    const { answer } = servers.opaque;
    for (const outage of [hangForever, () => ({ status: 0 }), () => ({ status: 401 }), () => ({ text: '<html>' })]) {
      servers.opaque.answer = outage;
      expect((await getProfile(token)).status).to.equal(500);
    }
    servers.opaque.answer = answer;
    expect((await getProfile(token)).status).to.equal(200);
    expect(stack.logs().join()).not.to.include(token);
  });

  it("keep their secrets out of every function's environment and log", () => {
    const exposed = JSON.stringify([
      stack.cloud.lambda.pools.map(({ spec }) => spec.environment),
      stack.logs(),
      stack.outputs,
    ]);
    expect(exposed).to.include('secretParameter').and.not.include(SECRET).and.not.include(CLIENT_SECRET);
  });
});
