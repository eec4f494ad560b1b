import type { ClientConfig } from '@todo-stack/shared-types';
import { OidcClient, type UserManager } from 'oidc-client-ts';

/**
 * Set in localStorage while the provider's session cookie outlives a sign-out, and would sign the same user in again
 * without a prompt. Its value is the kind of provider: `cognito` or `oidc`.
 */
const PENDING_LOGOUT_KEY = 'pending-logout';
const PROBE_TIMEOUT_MS = 5000;

/** Removes the tokens and redirects to the provider's logout. Returns false if that logout has to be deferred. */
export async function logOut(manager: UserManager, config: ClientConfig): Promise<boolean> {
  const user = await manager.getUser();
  const isCognito = Boolean(config.logoutUrl ?? user?.profile['cognito:username']);
  localStorage.setItem(PENDING_LOGOUT_KEY, isCognito ? 'cognito' : 'oidc');
  await manager.removeUser();
  if (!(await isProviderReachable(manager))) return false;
  if (user?.refresh_token) {
    // Cognito's logout revokes no token. A provider that cannot revoke must not keep the user signed in.
    const client = new OidcClient(manager.settings, manager.metadataService);
    await client.revokeToken(user.refresh_token, 'refresh_token').catch(() => undefined);
  }
  return redirectToLogout(manager, config, isCognito, user?.id_token);
}

export function isLogoutPending(): boolean {
  return localStorage.getItem(PENDING_LOGOUT_KEY) !== null;
}

export function clearPendingLogout(): void {
  localStorage.removeItem(PENDING_LOGOUT_KEY);
}

/**
 * Redirects to a deferred Cognito logout, since the classic hosted UI does not support `prompt=login`. Returns false
 * if there is no redirect, and throws if the provider is unreachable.
 */
export async function resumeLogout(manager: UserManager, config: ClientConfig): Promise<boolean> {
  if (!(await isProviderReachable(manager))) throw new Error('The OIDC discovery request failed');
  return localStorage.getItem(PENDING_LOGOUT_KEY) === 'cognito' && redirectToLogout(manager, config, true);
}

/** `isCognito` is not read from localStorage, where another tab that is signing out may have cleared it. */
async function redirectToLogout(
  manager: UserManager,
  { logoutUrl }: ClientConfig,
  isCognito: boolean,
  idToken?: string,
): Promise<boolean> {
  if (!logoutUrl && !(await manager.metadataService.getEndSessionEndpoint().catch(() => undefined))) return false;
  // Cognito publishes its logout as OIDC's end_session_endpoint, but needs its own parameters there.
  const extraQueryParams = isCognito
    ? { client_id: manager.settings.client_id, logout_uri: location.origin }
    : undefined;
  clearPendingLogout();
  if (logoutUrl) location.assign(`${logoutUrl}?${new URLSearchParams(extraQueryParams)}`);
  else await manager.signoutRedirect({ id_token_hint: idToken, extraQueryParams });
  return true;
}

/** A redirect to an unreachable host would replace the app with the browser's error page. */
async function isProviderReachable({ settings }: UserManager): Promise<boolean> {
  const options = { cache: 'no-store', signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) } as const;
  return (await fetch(settings.metadataUrl, options).catch(() => Response.error())).ok;
}
