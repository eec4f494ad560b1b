import { verify, type webcrypto } from 'node:crypto';
import type { APIGatewayRequestAuthorizerEventV2 } from 'aws-lambda';
import { requestJson } from './request-json.ts';

/** The minimal token check: one fetch of the keys and one signature verification. Claims are not validated. */
export async function handler(event: APIGatewayRequestAuthorizerEventV2): Promise<{ isAuthorized: boolean }> {
  const [header, payload, signature = ''] = event.headers?.authorization?.replace(/^Bearer /, '').split('.') ?? [];
  const { keys } = await requestJson<{ keys: webcrypto.JsonWebKey[] }>(process.env.JWKS_URI ?? '');
  const signingInput = Buffer.from(`${header}.${payload}`);
  return {
    isAuthorized: keys.some((key) =>
      verify('sha256', signingInput, { key, format: 'jwk' }, Buffer.from(signature, 'base64url')),
    ),
  };
}
