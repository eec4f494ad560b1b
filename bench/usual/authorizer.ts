import type { APIGatewayRequestAuthorizerEventV2 } from 'aws-lambda';
import jwt from 'jsonwebtoken';
import { JwksClient } from 'jwks-rsa';

interface AuthorizerResult {
  isAuthorized: boolean;
  context?: { userId: string | undefined };
}

const { ISSUER, CLIENT_ID, JWKS_URI = '' } = process.env;
const jwksClient = new JwksClient({ jwksUri: JWKS_URI, cache: true, rateLimit: true });

export async function handler(event: APIGatewayRequestAuthorizerEventV2): Promise<AuthorizerResult> {
  const token = event.headers?.authorization?.replace(/^Bearer /, '') ?? '';
  try {
    const key = await jwksClient.getSigningKey(jwt.decode(token, { complete: true })?.header.kid);
    const claims = jwt.verify(token, key.getPublicKey(), { algorithms: ['RS256'], issuer: ISSUER });
    if (typeof claims === 'string' || claims.token_use !== 'access' || claims.client_id !== CLIENT_ID)
      return { isAuthorized: false };
    return { isAuthorized: true, context: { userId: claims.sub } };
  } catch {
    return { isAuthorized: false };
  }
}
