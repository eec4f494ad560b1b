import { type AuthContext, hasScope } from '@todo-stack/shared-types';
import type { ProfileItem } from '../platform/items/accounts.ts';

// An access token verifies offline until it expires, whatever has happened in the pool since. So the profile records a
// sign-out and a change of the administrator role, and overrides each token that was issued before.

/** False for an API key, which has no `issuedAt`. */
function isTokenIssuedBefore({ issuedAt }: AuthContext, epochSeconds = 0): boolean {
  return Number(issuedAt) < epochSeconds;
}

export function isSignedOut(credential: AuthContext, { signedOutAt }: Pick<ProfileItem, 'signedOutAt'>): boolean {
  return isTokenIssuedBefore(credential, signedOutAt);
}

export function isAdministrator(
  credential: AuthContext,
  { adminChange }: Pick<ProfileItem, 'adminChange'> = {},
): boolean {
  return adminChange && isTokenIssuedBefore(credential, adminChange.at)
    ? adminChange.admin
    : hasScope(credential, 'admin');
}
