import type { Provider } from '@todo-stack/shared-types';
import { errors, type JWTVerifyGetKey, jwtVerify } from 'jose';
import * as v from 'valibot';
import { ExpiredCredentialError, InvalidCredentialError } from './credential-errors.ts';
import { createRemoteKeySet } from './key-set.ts';
import { callProvider, discoverEndpoint, parseProviderResponse } from './provider-http.ts';
import { type Claims, requireKnownType } from './token-type.ts';

/** Verifies that `token` is authentic, and returns its claims. */
export type ProviderVerifier = (token: string) => Promise<Claims>;

export type SecretReader = (parameter: string) => Promise<string>;

export function createProviderVerifier(provider: Provider, readSecret: SecretReader): ProviderVerifier {
  switch (provider.kind) {
    case 'jwks':
      return createJwtVerifier(createRemoteKeySet(provider), provider.algorithms);
    case 'secret':
      return createJwtVerifier(async () => Buffer.from(await readSecret(provider.secretParameter)), ['HS256']);
    case 'introspection':
      return createIntrospectionVerifier(provider, readSecret);
  }
}

function createJwtVerifier(
  getKey: JWTVerifyGetKey,
  algorithms: string[],
  requiredClaims: string[] = ['exp', 'iss'],
): ProviderVerifier {
  return async (token) => {
    try {
      return (await jwtVerify(token, getKey, { algorithms, requiredClaims, clockTolerance: 5 })).payload;
    } catch (error) {
      if (error instanceof errors.JWTExpired) throw new ExpiredCredentialError(error.code);
      throw error instanceof errors.JOSEError ? new InvalidCredentialError(error.code) : error;
    }
  };
}

const IntrospectionResponse = v.looseObject({ active: v.boolean() });

function createIntrospectionVerifier(
  provider: Extract<Provider, { kind: 'introspection' }>,
  readSecret: SecretReader,
): ProviderVerifier {
  const verifyJwtResponse = createJwtVerifier(createRemoteKeySet(provider), provider.algorithms, ['iss']);
  let url = provider.introspectionUrl;

  return async (token) => {
    url ??= await discoverEndpoint(provider.issuer, 'introspection_endpoint');
    const basicCredentials = [provider.clientId, await readSecret(provider.secretParameter)]
      .map(encodeURIComponent)
      .join(':');
    const responseText = await callProvider(url, {
      method: 'POST',
      headers: {
        authorization: `Basic ${Buffer.from(basicCredentials).toString('base64')}`,
        'content-type': 'application/x-www-form-urlencoded',
        accept: provider.phantom ? 'application/jwt' : 'application/json',
      },
      body: new URLSearchParams({ token, token_type_hint: 'access_token' }).toString(),
      // A phantom-token server says "not active" with an empty 204.
      alsoAccept: provider.phantom ? 204 : undefined,
    });
    const body = responseText.trim();
    if (provider.phantom && !body.startsWith('{')) {
      if (!body) throw new InvalidCredentialError('not active');
      return verifyJwtResponse(body);
    }
    const claims = parseProviderResponse(IntrospectionResponse, body);
    if (!claims.active) throw new InvalidCredentialError('not active');
    if (provider.phantom) throw new Error(`${provider.name} returned JSON instead of the requested JWT`);
    requireKnownType(provider, claims);
    return claims;
  };
}
