import { expect } from 'chai';
import { decodeJwt, decodeProtectedHeader, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { signJwt } from '../../local/src/cognito/tokens.ts';
import { sendHttpRequest, toBearerHeaders } from '../support/http.ts';
import { REDIRECT_URI, startCodeFlow } from '../support/sign-in.ts';
import { useStack } from '../support/stack.ts';
import { waitUntil } from '../support/wait.ts';

describe("the user pool's tokens", () => {
  const stack = useStack({ background: false });
  const getProfile = (token) => stack.as(toBearerHeaders(token)).get('/me');
  const getClaims = async () => decodeJwt(await stack.token('carol'));
  const signWithClaims = async (changes) => signJwt(stack.identity, { ...(await getClaims()), ...changes });
  const getHeader = async () => decodeProtectedHeader(await stack.token('carol'));

  const INVALID_TOKENS = {
    expired: () => stack.token('carol', { expiresIn: -1 }),
    'not valid yet': () => signWithClaims({ nbf: Date.now() / 1000 + 600 }),
    'without an expiry': () => signWithClaims({ exp: undefined }),
    'without a subject': () => signWithClaims({ sub: undefined }),
    'of another issuer': () => signWithClaims({ iss: 'https://issuer.example.com' }),
    'of another port of loopback': () => signWithClaims({ iss: `http://127.0.0.1:${stack.identity.port + 1}` }),
    'of another client': () => signWithClaims({ client_id: 'other' }),
    'that is an ID token': () => signWithClaims({ token_use: 'id', aud: stack.outputs.clientId }),
    'with alg: none': async () => new UnsecuredJWT(await getClaims()).encode(),
    'signed by another key': async () =>
      new SignJWT(await getClaims())
        .setProtectedHeader(await getHeader())
        .sign((await generateKeyPair('RS256')).privateKey),
    'signed with the public key as a shared secret': async () =>
      new SignJWT(await getClaims())
        .setProtectedHeader({ ...(await getHeader()), alg: 'HS256' })
        .sign(Buffer.from(stack.identity.signingKey.n)),
    'with altered claims': async () => {
      const [head, , signature] = (await stack.token('carol')).split('.');
      return [head, (await stack.token('dave')).split('.')[1], signature].join('.');
    },
  };

  it('are accepted when nothing is changed', async () => {
    expect((await getProfile(await signWithClaims({}))).status).to.equal(200);
  });

  it('may name their issuer by either name of loopback', async () => {
    expect(stack.outputs.issuer).to.equal(`http://localhost:${stack.identity.port}`);
    expect(
      (await getProfile(await signWithClaims({ iss: `http://127.0.0.1:${stack.identity.port}` }))).status,
    ).to.equal(200);
  });

  for (const [name, createToken] of Object.entries(INVALID_TOKENS)) {
    it(`refuse one ${name}`, async () => {
      expect(await getProfile(await createToken())).to.deep.include({ status: 403, body: { message: 'Forbidden' } });
    });
  }

  it('are refused by the API once expired, although the gateway still caches them', async () => {
    const token = await stack.token('carol', { expiresIn: 8 });
    expect((await getProfile(token)).status).to.equal(200);
    await waitUntil(async () =>
      expect((await getProfile(token)).body).to.include({ status: 401, code: 'credential_expired' }),
    );
  });

  it('come from the code flow with PKCE, as the classic client runs it, and can be refreshed and signed out of', async () => {
    const { issuer, clientId: client_id } = stack.outputs;
    const { discovery, authorize, browse, exchange, submit, finish } = await startCodeFlow(stack.outputs);
    expect(discovery).not.to.have.property('code_challenge_methods_supported');
    const urls = Object.values(discovery).filter((value) => /^http/.test(value));
    expect([...new Set(urls.map((url) => new URL(url).origin))]).to.eql([issuer]);

    const tokens = await finish(await submit({ login: 'Carol' }));
    expect(decodeJwt(tokens.access_token)).to.include({ token_use: 'access', client_id }).and.not.have.property('aud');
    expect((await getProfile(tokens.access_token)).body.id).to.equal(
      (await getProfile(await stack.token('carol'))).body.id,
    );
    expect((await getProfile(tokens.id_token)).status).to.equal(403);
    expect(
      (await sendHttpRequest(discovery.userinfo_endpoint, { headers: toBearerHeaders(tokens.access_token) })).body
        .username,
    ).to.equal('Carol');

    const refreshed = await exchange({ grant_type: 'refresh_token', refresh_token: tokens.refresh_token });
    expect((await getProfile(refreshed.access_token)).status).to.equal(200);

    const logout = async (logout_uri) =>
      (await browse(`/logout?${new URLSearchParams({ client_id, logout_uri })}`)).location;
    expect(await logout('https://example.com')).to.equal(undefined);
    expect(await logout(REDIRECT_URI)).to.equal(REDIRECT_URI);
    expect((await browse(authorize)).location).to.match(/^\/login\//);
  });
});
