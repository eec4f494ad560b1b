import { expect } from 'chai';
import { toBearerHeaders } from '../support/http.ts';
import { COGNITO, ENTRA, startIssuer } from '../support/issuer.ts';
import { useServers } from '../support/server.ts';
import { useStack } from '../support/stack.ts';

describe("a provider that responds as a vendor's does", () => {
  const startServer = useServers();
  const buildIntrospectionSettings = (tokenPrefix) => ({
    kind: 'introspection',
    clientId: 'api',
    clientSecret: 'secret',
    tokenPrefix,
  });
  const SETTINGS = {
    entra: ENTRA.settings,
    pool: COGNITO.settings,
    okta: { kind: 'jwks', audience: 'api://default', subjectClaim: 'uid' },
    dex: { kind: 'jwks', audience: 'app', alsoAccept: ['id-tokens'] },
    strictDex: { kind: 'jwks', audience: 'app' },
    hydra: buildIntrospectionSettings('ory_'),
    node: buildIntrospectionSettings('node_'),
    terse: { ...buildIntrospectionSettings('terse_'), alsoAccept: ['untyped-tokens'] },
  };
  const issuers = {};
  before(async () => {
    for (const name of Object.keys(SETTINGS))
      issuers[name] = await startIssuer(startServer, { entra: ENTRA, pool: COGNITO }[name]);
  });
  const stack = useStack(() => {
    const providers = Object.entries(SETTINGS).map(([name, settings]) => ({
      name,
      issuer: issuers[name].url,
      ...settings,
    }));
    return { config: { auth: 'external', providers } };
  });
  const getProfile = async (signOktaToken) => stack.as(toBearerHeaders(await signOktaToken)).get('/me');
  const getStatuses = async (...tokens) => (await Promise.all(tokens.map(getProfile))).map(({ status }) => status);

  it("Entra ID: takes the token for the scopes that the app asks for, and not Graph's or an ID token", async () => {
    const { sign } = issuers.entra;
    const requestedScopes = stack.outputs.clientConfig.scope.split(' ');
    expect((await getProfile(sign(ENTRA.access(requestedScopes)))).body).to.include({ admin: true });
    const idToken = sign({ ...ENTRA.id, aud: ENTRA.settings.audience });
    expect(await getStatuses(sign(ENTRA.access(['openid', 'todos'])), idToken)).to.eql([403, 403]);
  });

  it('lists its users, and refuses what needs the pool of the stack', async () => {
    const admin = stack.as(
      toBearerHeaders(await issuers.entra.sign(ENTRA.access(stack.outputs.clientConfig.scope.split(' ')))),
    );
    const { id } = (await getProfile(issuers.pool.sign(COGNITO.access(['openid'])))).body;
    expect((await admin.all('/users')).find((user) => user.id === id)).to.include({ status: 'active' });
    for (const response of [
      await admin.post('/users', { email: 'sam@example.com' }),
      await admin.patch(`/users/${id}`, { admin: true }),
      await admin.post(`/users/${id}/reset`),
      await admin.delete(`/users/${id}`),
      await admin.post('/me/sign-out'),
    ])
      expect(response.body).to.include({ status: 403, code: 'not_available' });
  });

  it("a Cognito pool: takes its own client's access token, and no ID token", async () => {
    const { sign } = issuers.pool;
    const access = COGNITO.access(['openid']);
    const tokens = [sign(access), sign({ ...access, client_id: 'other' }), sign({ ...COGNITO.id, aud: 'app' })];
    expect(await getStatuses(...tokens)).to.eql([200, 403, 403]);
  });

  it('Okta: knows a user whose address changes, and not the next one to have that address', async () => {
    const signOktaToken = (sub, uid) =>
      issuers.okta.sign({ aud: 'api://default', cid: 'app', scp: ['openid'], sub, uid });
    const getUserId = async (sub, uid) => (await getProfile(signOktaToken(sub, uid))).body.id;
    const first = await getUserId('old@example.com', '00u1');
    expect(await getUserId('new@example.com', '00u1'))
      .to.be.a('string')
      .and.equal(first);
    expect(await getUserId('old@example.com', '00u2'))
      .to.be.a('string')
      .and.not.equal(first);
    // A client's own token has no user.
    expect(await getStatuses(signOktaToken('app', undefined))).to.eql([403]);
  });

  it('Dex: takes its tokens, which all look like ID tokens, only when told to', async () => {
    const claims = { sub: 'CgVhbGljZRIFbG9jYWw', aud: 'app', at_hash: 'x' };
    const tokens = [
      issuers.dex.sign(claims),
      issuers.strictDex.sign(claims),
      issuers.dex.sign({ ...claims, typ: 'Refresh' }),
    ];
    expect(await getStatuses(...tokens)).to.eql([200, 403, 403]);
    expect(stack.logs().join()).to.include('an ID token; see alsoAccept');
  });

  it('Hydra: takes an access token, and no refresh token', async () => {
    const introspection = {
      sub: 'user',
      client_id: 'app',
      aud: [],
      scope: 'openid offline_access',
      token_type: 'Bearer',
    };
    const tokens = ['access_token', 'refresh_token', 'other'].map((tokenUse) =>
      issuers.hydra.opaque({ ...introspection, token_use: tokenUse }, 'ory_'),
    );
    expect(await getStatuses(...tokens)).to.eql([200, 403, 403]);
  });

  it('oidc-provider: takes no refresh or ID token for an access token, though no audience is set', async () => {
    const introspections = [{ token_type: 'Bearer' }, { aud: 'todos' }, {}, { aud: 'app' }];
    const tokens = introspections.map((introspection) =>
      issuers.node.opaque({ sub: 'user', client_id: 'app', ...introspection }, 'node_'),
    );
    expect(await getStatuses(...tokens)).to.eql([200, 200, 403, 403]);
  });

  it('one that never says what a token is: is trusted when configured, unless it says refresh', async () => {
    const tokens = [{}, { token_type: 'refresh_token' }].map((introspection) =>
      issuers.terse.opaque({ sub: 'user', ...introspection }, 'terse_'),
    );
    expect(await getStatuses(...tokens)).to.eql([200, 403]);
  });
});
