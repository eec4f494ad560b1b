import { type AuthContext, type Provider, type Scope, SIGN_IN_CLIENT, SIGN_IN_SCOPES } from '@todo-stack/shared-types';
import { ExpiredCredentialError, InvalidCredentialError } from './credential-errors.ts';
import { trimTrailingSlash } from './provider-http.ts';
import { type Claims, requireAccessToken } from './token-type.ts';
import { deriveUserId } from './user-id.ts';

export function isIssuedBy(provider: Provider, issuer: unknown): boolean {
  return typeof issuer === 'string' && normalizeIssuer(issuer) === normalizeIssuer(provider.issuer);
}

/**
 * Treats `127.0.0.1` and `localhost` as one host over plain http, which production rejects. A local issuer can then
 * switch between them without invalidating its tokens. Signatures are still verified.
 */
function normalizeIssuer(issuer: string): string {
  return trimTrailingSlash(issuer).replace(/^http:\/\/127\.0\.0\.1(?=(:\d+)?(\/|$))/, 'http://localhost');
}

/** Checks that verified `claims` are intended for this API, and converts them to an `AuthContext`. */
export function buildAuthContext(provider: Provider, claims: Claims): AuthContext {
  const { exp, iat, iss } = claims;
  if (iss !== undefined && !isIssuedBy(provider, iss)) throw new InvalidCredentialError('wrong issuer');
  requireAccessToken(provider, claims);
  // Cognito's access tokens have `client_id` instead of `aud`.
  const audiences = [claims.aud, claims.token_use === 'access' ? claims.client_id : undefined].flat();
  if (provider.audiences.length > 0 && !provider.audiences.some((audience) => audiences.includes(audience)))
    throw new InvalidCredentialError('wrong audience');
  const subject = getClaim(claims, provider.subjectClaim ?? 'sub');
  if (typeof subject !== 'string' || subject === '' || !subject.isWellFormed())
    throw new InvalidCredentialError('no subject');
  if (exp !== undefined && !(Number(exp) * 1000 > Date.now())) throw new ExpiredCredentialError('expired');
  const grantedScopes = parseScopeClaim(claims.scope ?? claims.scp);
  if (!provider.scopes.every((scope) => grantedScopes.includes(scope)))
    throw new InvalidCredentialError('missing a required scope');

  const scopes: readonly Scope[] = isAdmin(provider, claims) ? [...SIGN_IN_SCOPES, 'admin'] : SIGN_IN_SCOPES;
  return {
    userId: deriveUserId(provider.name, subject),
    clientId: SIGN_IN_CLIENT,
    scopes: scopes.join(' '),
    expiresAt: exp === undefined ? 'never' : String(exp),
    ...(typeof iat === 'number' && { issuedAt: String(iat) }),
  };
}

function parseScopeClaim(claim: unknown): unknown[] {
  return typeof claim === 'string' ? claim.split(' ') : [claim].flat();
}

function isAdmin({ admin }: Provider, claims: Claims): boolean {
  if (!admin) return false;
  const claim = getClaim(claims, admin.claim);
  if (admin.value === undefined) return claim === true;
  // Only scope claims are space-separated. A group called "not admin" is one name.
  return (/^(scope|scp)$/.test(admin.claim) ? parseScopeClaim(claim) : [claim].flat()).includes(admin.value);
}

/** Auth0's claim names are URLs with dots in them; Keycloak's roles are at the path realm_access.roles. */
function getClaim(claims: Claims, nameOrPath: string): unknown {
  return getOwnProperty(claims, nameOrPath) ?? nameOrPath.split('.').reduce(getOwnProperty, claims);
}

function getOwnProperty(value: unknown, name: string): unknown {
  return value instanceof Object ? Object.getOwnPropertyDescriptor(value, name)?.value : undefined;
}
