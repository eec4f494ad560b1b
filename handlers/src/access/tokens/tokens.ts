import type { AuthContext, Provider } from '@todo-stack/shared-types';
import { decodeJwt, decodeProtectedHeader } from 'jose';
import { buildAuthContext, isIssuedBy } from './claims.ts';
import { ExpiredCredentialError, InvalidCredentialError } from './credential-errors.ts';
import { createProviderVerifier, type SecretReader } from './verifiers.ts';

export type TokenVerifier = (token: string) => Promise<AuthContext>;

export function createTokenVerifier(providers: readonly Provider[], readSecret: SecretReader): TokenVerifier {
  const verifiers = providers.map((provider) => ({ provider, verify: createProviderVerifier(provider, readSecret) }));
  return async (token) => {
    const candidates = findCandidateProviders(token, providers);
    let rejection = new InvalidCredentialError('unknown issuer');
    // Several providers may share an issuer, and differ in audience.
    for (const { provider, verify } of verifiers.filter((verifier) => candidates.includes(verifier.provider))) {
      try {
        return buildAuthContext(provider, await verify(token));
      } catch (error) {
        if (!(error instanceof InvalidCredentialError)) throw error;
        if (!(rejection instanceof ExpiredCredentialError)) rejection = error;
      }
    }
    throw rejection;
  };
}

/** Returns the providers that could have issued `token`. It is never sent to any other provider. */
function findCandidateProviders(token: string, providers: readonly Provider[]): Provider[] {
  const jwt = decodeUnverifiedJwt(token);
  if (jwt) {
    const issuers = providers.filter((provider) => isIssuedBy(provider, jwt.issuer));
    const offlineProviders = issuers.filter(
      (provider) => provider.kind === (jwt.algorithm === 'HS256' ? 'secret' : 'jwks'),
    );
    return offlineProviders.length > 0
      ? offlineProviders
      : issuers.filter((provider) => provider.kind === 'introspection');
  }
  const introspectionProviders = providers.filter((provider) => provider.kind === 'introspection');
  const byPrefix = introspectionProviders.filter(({ tokenPrefix }) => tokenPrefix && token.startsWith(tokenPrefix));
  return byPrefix.length > 0 ? byPrefix : introspectionProviders.filter(({ tokenPrefix }) => !tokenPrefix);
}

/** Returns undefined for an opaque token. */
function decodeUnverifiedJwt(token: string): { issuer: unknown; algorithm: unknown } | undefined {
  try {
    return { issuer: decodeJwt(token).iss, algorithm: decodeProtectedHeader(token).alg };
  } catch {
    return undefined;
  }
}
