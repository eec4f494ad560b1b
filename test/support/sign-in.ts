import { createHash, randomBytes } from 'node:crypto';
import { sendHttpRequest } from './http.ts';

export const REDIRECT_URI = 'http://localhost:8100';

/** Simulates a browser that signs in to the user pool by the code flow with PKCE, as the classic client does. */
export async function startCodeFlow({ issuer, clientId: client_id }) {
  const discovery = (await sendHttpRequest(`${issuer}/.well-known/openid-configuration`)).body;
  const code_verifier = randomBytes(32).toString('base64url');
  const cookies = new Map();

  async function browse(url, form = undefined) {
    const headers = { cookie: [...cookies.values()].join('; ') };
    const body = form && String(new URLSearchParams(form));
    const response = await sendHttpRequest(new URL(url, issuer).href, { method: body ? 'POST' : 'GET', headers, body });
    for (const cookie of response.headers['set-cookie'] ?? []) cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
    return { ...response, location: response.headers.location };
  }

  async function exchange(form) {
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const body = String(new URLSearchParams({ client_id, ...form }));
    return (await sendHttpRequest(discovery.token_endpoint, { method: 'POST', headers, body })).body;
  }

  const authorize = `${discovery.authorization_endpoint}?${new URLSearchParams({
    client_id,
    redirect_uri: REDIRECT_URI,
    response_type: 'code',
    scope: 'openid',
    code_challenge_method: 'S256',
    code_challenge: createHash('sha256').update(code_verifier).digest('base64url'),
  })}`;
  const signInPageUrl = (await browse(authorize)).location;

  return {
    discovery,
    authorize,
    browse,
    exchange,
    /** Posts the sign-in page's form. */
    submit: (form) => browse(signInPageUrl, form),
    /** Follows the redirect of an accepted sign-in form, and exchanges the code for tokens. */
    async finish({ location }) {
      const code = new URL((await browse(location)).location).searchParams.get('code');
      return exchange({ grant_type: 'authorization_code', code, redirect_uri: REDIRECT_URI, code_verifier });
    },
  };
}
