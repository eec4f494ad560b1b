import Provider, { type Grant, type KoaContextWithOIDC } from 'oidc-provider';
import type { Store } from '../lib/store.ts';
import type { Spec } from '../program/deployment.ts';
import { createStoreAdapter } from './adapter.ts';
import { getIssuerUrl, type Identity } from './identity.ts';
import { renderErrorPage } from './pages.ts';
import { buildAccessClaims, TOKEN_LIFETIME_SECONDS, type User } from './tokens.ts';
import type { PoolUsers } from './users.ts';

/** oidc-provider issues a JWT only for a resource indicator. This value does not appear in the token. */
const RESOURCE = 'urn:todo-stack:api';
const DAY_SECONDS = 86_400;

const ROUTES = {
  authorization: '/oauth2/authorize',
  token: '/oauth2/token',
  revocation: '/oauth2/revoke',
  jwks: '/.well-known/jwks.json',
};

export const SESSION_COOKIE = 'todo_stack_session';
export const USER_INFO_PATH = '/oauth2/userInfo';

/** Cognito supports PKCE and public clients, but its discovery document advertises neither. */
export function buildDiscoveryDocument(identity: Identity): object {
  const issuer = getIssuerUrl(identity);
  return {
    issuer,
    authorization_endpoint: issuer + ROUTES.authorization,
    token_endpoint: issuer + ROUTES.token,
    revocation_endpoint: issuer + ROUTES.revocation,
    userinfo_endpoint: issuer + USER_INFO_PATH,
    jwks_uri: issuer + ROUTES.jwks,
    id_token_signing_alg_values_supported: ['RS256'],
    response_types_supported: ['code', 'token'],
    scopes_supported: ['openid', 'email', 'phone', 'profile'],
    subject_types_supported: ['public'],
    token_endpoint_auth_methods_supported: ['client_secret_basic', 'client_secret_post'],
  };
}

/** An OIDC provider that behaves like the program's user pool client: no consent page, and Cognito's paths and claims. */
export function createOidcProvider(
  identity: Identity,
  store: Store,
  users: PoolUsers,
  client: Spec<'cognito/userPoolClient'>,
): Provider {
  const issuer = getIssuerUrl(identity);
  const scope = client.allowedOauthScopes.join(' ');
  const loadUser = async (sub: string): Promise<User> => (await users.find(sub)) ?? { name: sub, admin: false };

  async function grantAllScopes({ oidc }: KoaContextWithOIDC): Promise<Grant> {
    const grant = new oidc.provider.Grant({ clientId: client.id, accountId: oidc.session?.accountId });
    grant.addOIDCScope(scope);
    grant.addResourceScope(RESOURCE, scope);
    await grant.save();
    return grant;
  }

  return new Provider(issuer, {
    adapter: (model: string) => createStoreAdapter(store, model),
    clients: [
      {
        client_id: client.id,
        token_endpoint_auth_method: 'none',
        redirect_uris: client.callbackUrls.filter((url) => url.startsWith('http')),
        grant_types: ['authorization_code', 'refresh_token'],
      },
    ],
    jwks: { keys: [identity.signingKey] },
    cookies: { keys: [identity.cookieKey], names: { session: SESSION_COOKIE } },
    routes: ROUTES,
    responseTypes: ['code'],
    claims: { openid: ['sub', 'token_use', 'cognito:username'], email: ['email'], profile: ['name'] },
    conformIdTokenClaims: false,
    features: {
      devInteractions: { enabled: false },
      rpInitiatedLogout: { enabled: false },
      userinfo: { enabled: false },
      revocation: { enabled: true, allowedPolicy: () => true },
      resourceIndicators: {
        enabled: true,
        defaultResource: () => RESOURCE,
        useGrantedResource: () => true,
        getResourceServerInfo: () => ({ scope, accessTokenFormat: 'jwt', jwt: { sign: { alg: 'RS256' } } }),
      },
    },
    formats: {
      customizers: {
        async jwt(_context, token, jwt) {
          const user = await loadUser(String(jwt.payload.sub));
          // oidc-provider requires an audience, and Cognito's access tokens have none. `JSON.stringify` omits this one.
          const aud = { toJSON: (): undefined => undefined };
          Object.assign(jwt.payload, buildAccessClaims(user, token.scope ?? ''), { aud });
        },
      },
    },
    async findAccount(_context, sub) {
      const { name } = await loadUser(sub);
      const email = name.includes('@') ? name : undefined;
      return { accountId: sub, claims: () => ({ sub, token_use: 'id', 'cognito:username': name, name, email }) };
    },
    interactions: { url: (_context, { uid }) => `/login/${uid}` },
    loadExistingGrant: grantAllScopes,
    issueRefreshToken: () => true,
    rotateRefreshToken: false,
    expiresWithSession: () => false,
    clientBasedCORS: () => true,
    renderError(context, { error, error_description: description }) {
      context.type = 'html';
      context.body = renderErrorPage(description ?? error).body;
    },
    ttl: {
      AccessToken: TOKEN_LIFETIME_SECONDS,
      IdToken: TOKEN_LIFETIME_SECONDS,
      Interaction: 3600,
      Session: 3600,
      Grant: client.refreshTokenValidity * DAY_SECONDS,
      RefreshToken: client.refreshTokenValidity * DAY_SECONDS,
    },
  });
}
