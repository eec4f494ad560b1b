import { hash, randomUUID } from 'node:crypto';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';

const CORS_JSON_HEADERS = { 'access-control-allow-origin': '*', 'content-type': 'application/json' };

/**
 * Starts an OIDC provider on loopback with a single user. `vendor` describes its deviations from the standard:
 *
 * - `path` is the issuer URL's path, and `hasSeparateOrigin` serves the endpoints from a second origin.
 * - `refuses(scopes)` returns true if the authorization request must fail with invalid_scope.
 * - `access(scopes)` and `id` give the claims of the access token and the ID token.
 */
export async function startIssuer(startServer, vendor = {}) {
  const { privateKey, publicKey } = await generateKeyPair('RS256');
  const keys = [{ ...(await exportJWK(publicKey)), kid: 'key' }];
  const issuerServer = await startServer(handleRequest);
  const endpoints = vendor.hasSeparateOrigin ? await startServer(handleRequest) : issuerServer;
  const url = issuerServer.url + (vendor.path ?? '');
  const grants = new Map();
  const claimsByToken = new Map();

  const sign = (claims) =>
    new SignJWT({ iss: url, jti: randomUUID(), ...claims })
      .setProtectedHeader({ alg: 'RS256', kid: 'key' })
      .setIssuedAt()
      .setExpirationTime('1h')
      .sign(privateKey);
  const toJsonResponse = (body, status = 200) => ({ status, json: body, headers: CORS_JSON_HEADERS });
  const toRedirectResponse = (location, query = {}) => ({
    status: 302,
    headers: { location: `${location}/?${new URLSearchParams(query)}` },
  });

  async function handleRequest({ path, body }) {
    const { pathname, searchParams } = new URL(path, url);
    const parameters = Object.fromEntries(body ? new URLSearchParams(body) : searchParams);
    switch (pathname.split('/').at(-1)) {
      case 'openid-configuration':
        return toJsonResponse({
          issuer: url,
          jwks_uri: `${url}/keys`,
          authorization_endpoint: `${endpoints.url}/authorize`,
          token_endpoint: `${endpoints.url}/token`,
          introspection_endpoint: `${endpoints.url}/introspect`,
          end_session_endpoint: `${endpoints.url}/logout`,
        });
      case 'keys':
        return toJsonResponse({ keys });
      case 'authorize': {
        const { state, scope, redirect_uri: redirectUri } = parameters;
        if (vendor.refuses?.(scope.split(' ')))
          return toRedirectResponse(redirectUri, { state, error: 'invalid_scope' });
        const code = randomUUID();
        grants.set(code, parameters);
        return toRedirectResponse(redirectUri, { state, code });
      }
      case 'token': {
        const grant = grants.get(parameters.code);
        if (grant?.code_challenge !== hash('sha256', parameters.code_verifier, 'base64url')) {
          return toJsonResponse({ error: 'invalid_grant' }, 400);
        }
        return toJsonResponse({
          token_type: 'Bearer',
          expires_in: 3600,
          access_token: await sign(vendor.access(grant.scope.split(' '))),
          id_token: await sign({ aud: grant.client_id, ...vendor.id }),
        });
      }
      case 'introspect':
        return toJsonResponse(claimsByToken.get(parameters.token) ?? { active: false });
      case 'logout':
        return parameters[vendor.logoutParameter ?? 'post_logout_redirect_uri'] &&
          (parameters.client_id || parameters.id_token_hint)
          ? toRedirectResponse(parameters[vendor.logoutParameter ?? 'post_logout_redirect_uri'])
          : { status: 400 };
      default:
        return { status: 404 };
    }
  }

  /** Issues an opaque token for which the introspection endpoint returns `claims`. */
  function issueOpaqueToken(claims, prefix = '') {
    const token = prefix + randomUUID();
    claimsByToken.set(token, { active: true, iss: url, exp: Math.floor(Date.now() / 1000) + 3600, ...claims });
    return token;
  }
  return { url, endpoints, sign, opaque: issueOpaqueToken };
}

const API_CLIENT_ID = '6e74172b-be56-4843-9ff4-e66a39bb12e3';

/** Entra ID treats a scope without the API's prefix as a Microsoft Graph scope. */
export const ENTRA = {
  path: '/tenant/v2.0',
  id: { sub: 'for-the-app', oid: 'object-id', name: 'Entra user' },
  access: (scopes) =>
    scopes.includes(`api://${API_CLIENT_ID}/todos`)
      ? { aud: API_CLIENT_ID, scp: 'todos', sub: 'for-the-api', oid: 'object-id', roles: ['admin'] }
      : { aud: '00000003-0000-0000-c000-000000000000', scp: scopes.join(' '), sub: 'for-graph' },
  settings: {
    kind: 'jwks',
    audience: API_CLIENT_ID,
    clientId: 'app',
    scopes: ['todos'],
    signInScopes: ['profile', 'offline_access', `api://${API_CLIENT_ID}/todos`],
    subjectClaim: 'oid',
    adminClaim: 'roles',
    adminValue: 'admin',
  },
};

export const COGNITO = {
  path: '/us-east-1_pool',
  hasSeparateOrigin: true,
  logoutParameter: 'logout_uri',
  refuses: (scopes) => scopes.includes('offline_access'),
  id: { sub: 'user', token_use: 'id', 'cognito:username': 'Cognito user', at_hash: 'x' },
  access: (scopes) => ({ sub: 'user', token_use: 'access', client_id: 'app', scope: scopes.join(' ') }),
  settings: { kind: 'jwks', audience: 'app', clientId: 'app', signInScopes: ['email'] },
};
