import type { ClientConfig } from '@todo-stack/shared-types';
import { type User, UserManager, WebStorageStateStore } from 'oidc-client-ts';

/** Returns undefined if the stack has no `issuer`, and therefore no sign-in. */
export function createUserManager({
  issuer,
  clientId,
  scope = 'openid',
  audience,
}: ClientConfig): UserManager | undefined {
  if (!issuer) return undefined;
  if (!clientId) throw new Error('/config.json has an issuer but no clientId');
  return new UserManager({
    authority: issuer,
    client_id: clientId,
    scope,
    redirect_uri: location.origin,
    post_logout_redirect_uri: location.origin,
    extraQueryParams: audience ? { audience } : {},
    // Shared by tabs and kept across restarts, as an installed app needs.
    userStore: new WebStorageStateStore({ store: localStorage }),
    // The library's timer would renew in every tab at once, and fall back to an iframe.
    automaticSilentRenew: false,
    requestTimeoutInSeconds: 15,
  });
}

export function getUserDisplayName({ profile }: User): string {
  const names = [profile.name, profile.email, profile.preferred_username, profile['cognito:username']];
  return names.find((name) => typeof name === 'string') ?? profile.sub;
}
