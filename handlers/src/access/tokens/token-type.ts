import type { Provider } from '@todo-stack/shared-types';
import { InvalidCredentialError } from './credential-errors.ts';

export type Claims = Record<string, unknown>;

/** Cognito and Hydra put the token's type in `token_use`, Keycloak in `typ`, and introspection in `token_type`. */
function getTokenTypes({ token_use, typ, token_type }: Claims): string[] {
  return [token_use, typ, token_type].flatMap((tokenType) => (typeof tokenType === 'string' ? tokenType : []));
}

/** Throws if `claims` declare a type other than an access token. */
export function requireAccessToken({ alsoAccept = [] }: Provider, claims: Claims): void {
  const tokenTypes = getTokenTypes(claims);
  if (tokenTypes.some((tokenType) => /refresh|offline/i.test(tokenType)))
    throw new InvalidCredentialError('a refresh token');
  // at_hash belongs in an ID token. Dex puts it in its access tokens too, which then cannot be told apart.
  if (tokenTypes.some((tokenType) => /^id(_token)?$/i.test(tokenType)) || 'at_hash' in claims) {
    if (!alsoAccept.includes('id-tokens')) throw new InvalidCredentialError('an ID token; see alsoAccept');
  } else if (claims.token_use !== undefined && !/^access(_token)?$/.test(String(claims.token_use))) {
    throw new InvalidCredentialError('not an access token');
  }
}

/**
 * Introspection reports any live token as active, and some servers give a refresh token no type. So with no configured
 * audience, `claims` must identify an access token: by a type, or by an audience other than `client_id`.
 */
export function requireKnownType({ audiences, alsoAccept = [] }: Provider, claims: Claims): void {
  if (audiences.length > 0 || alsoAccept.includes('untyped-tokens')) return;
  const hasApiAudience = [claims.aud ?? []].flat().some((audience) => audience !== claims.client_id);
  if (getTokenTypes(claims).length === 0 && !hasApiAudience)
    throw new InvalidCredentialError('perhaps a refresh token; see alsoAccept');
}
