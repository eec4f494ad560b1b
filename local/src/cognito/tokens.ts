import { randomUUID } from 'node:crypto';
import { ADMIN_GROUP } from '@todo-stack/shared-types';
import { importJWK, type JWTPayload, SignJWT } from 'jose';
import { v5 as uuidv5 } from 'uuid';
import { POOL_CLIENT_ID } from '../program/provider.ts';
import { getIssuerUrl, type Identity } from './identity.ts';

/** Changing this would give every local user a new id, and orphan their data. */
const SUBJECT_NAMESPACE = '3f6c1f0e-8d0b-4a55-9d51-6a1f6c0b7e22';

export const TOKEN_LIFETIME_SECONDS = 3600;

export interface User {
  name: string;
  admin: boolean;
}

/** Derives `sub` from the case-insensitive `name`, so the sign-in page and `token alice` yield the same user. */
export function deriveSubject(name: string): string {
  return uuidv5(name.trim().toLowerCase(), SUBJECT_NAMESPACE);
}

/** The claims of a Cognito access token other than the registered claims. Such a token has no `aud`. */
export function buildAccessClaims({ name, admin }: User, scope: string): JWTPayload {
  return {
    client_id: POOL_CLIENT_ID,
    token_use: 'access',
    scope,
    username: name,
    ...(admin && { 'cognito:groups': [ADMIN_GROUP] }),
  };
}

export async function signJwt(identity: Identity, claims: JWTPayload): Promise<string> {
  const { signingKey } = identity;
  return new SignJWT(claims)
    .setProtectedHeader({ alg: 'RS256', kid: signingKey.kid })
    .sign(await importJWK(signingKey, 'RS256'));
}

export function issueAccessToken(
  identity: Identity,
  user: User,
  expiresIn: number = TOKEN_LIFETIME_SECONDS,
): Promise<string> {
  const iat = Math.floor(Date.now() / 1000);
  const registeredClaims = {
    iss: getIssuerUrl(identity),
    sub: deriveSubject(user.name),
    jti: randomUUID(),
    iat,
    exp: iat + expiresIn,
  };
  return signJwt(identity, { ...registeredClaims, ...buildAccessClaims(user, 'openid') });
}
