import { createPublicKey } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { jwtVerify } from 'jose';
import type { Activity } from '../lib/activity.ts';
import { UserError } from '../lib/errors.ts';
import { buildJsonResponse, type Handler, type HttpResponse, type Listener, startListener } from '../lib/http.ts';
import type { Store } from '../lib/store.ts';
import type { Deployment, Spec } from '../program/deployment.ts';
import { getIssuerUrl, type Identity, pickIssuerPort, saveIdentity } from './identity.ts';
import { renderErrorPage } from './pages.ts';
import { buildDiscoveryDocument, createOidcProvider, SESSION_COOKIE, USER_INFO_PATH } from './provider.ts';
import { createSignInHandler } from './sign-in.ts';
import type { PoolUsers } from './users.ts';

const CORS_HEADERS = { 'access-control-allow-origin': '*', 'access-control-allow-headers': 'authorization' };

/** Listens on `identity.port`. If that port is in use, picks another and saves it. */
export async function listenAsIssuer(dataDirectory: string, identity: Identity, activity: Activity): Promise<Listener> {
  for (let attempt = 0; ; attempt++) {
    try {
      const listener = await startListener(identity.port);
      if (attempt === 0) return listener;
      saveIdentity(dataDirectory, identity);
      activity.warn(
        "The issuer's port was taken, so it has a new one. Earlier tokens no longer work; the data is unchanged.",
      );
      return listener;
    } catch (error) {
      if (!(error instanceof UserError) || attempt === 20) throw error;
      identity.port = pickIssuerPort();
    }
  }
}

/** Serves the program's user pool, or responds with 404 if it has none. */
export function createUserPoolHandler(
  deployment: Deployment,
  identity: Identity,
  store: Store,
  users: PoolUsers,
): Handler {
  const [client] = deployment.getSpecs('cognito/userPoolClient');
  if (!client) return async () => buildJsonResponse(404, { message: 'This stack has no user pool.' });
  const provider = createOidcProvider(identity, store, users, client);
  const serveProtocol = provider.callback();
  const serveSignIn = createSignInHandler(deployment.getSingleSpec('cognito/userPool'), provider, users);

  return async (request, response) => {
    const url = new URL(request.url ?? '/', getIssuerUrl(identity));
    if (url.pathname.startsWith('/login/')) return serveSignIn(request, response);
    if (url.pathname === '/.well-known/openid-configuration')
      return buildJsonResponse(200, buildDiscoveryDocument(identity), CORS_HEADERS);
    if (url.pathname === '/logout') return handleSignOut(client, url.searchParams);
    if (url.pathname === USER_INFO_PATH) return handleUserInfo(identity, request);
    await serveProtocol(request, response);
    return undefined;
  };
}

/**
 * Cognito's logout endpoint, which differs from OIDC's: it takes `client_id` and a registered `logout_uri`, and revokes
 * no token.
 */
function handleSignOut(client: Spec<'cognito/userPoolClient'>, query: URLSearchParams): HttpResponse {
  const location = query.get('logout_uri') ?? '';
  if (query.get('client_id') !== client.id || !client.logoutUrls.includes(location)) {
    return renderErrorPage('Signing out needs the client_id and a registered logout_uri.');
  }
  const cookies = [SESSION_COOKIE, `${SESSION_COOKIE}.sig`].map((name) => `${name}=; Path=/; Max-Age=0`);
  return { status: 302, headers: { location, 'set-cookie': cookies } };
}

async function handleUserInfo(identity: Identity, { method, headers }: IncomingMessage): Promise<HttpResponse> {
  if (method === 'OPTIONS') return { status: 204, headers: CORS_HEADERS };
  const key = createPublicKey({ key: identity.signingKey, format: 'jwk' });
  const verified = await jwtVerify(headers.authorization?.replace(/^Bearer /i, '') ?? '', key).catch(() => undefined);
  if (verified?.payload.token_use !== 'access') return buildJsonResponse(401, { error: 'invalid_token' }, CORS_HEADERS);
  return buildJsonResponse(200, { sub: verified.payload.sub, username: verified.payload.username }, CORS_HEADERS);
}
