import { type AuthContext, MCP_PATH } from '@todo-stack/shared-types';
import type { APIGatewayRequestAuthorizerEventV2 } from 'aws-lambda';
import { log, toErrorFields } from '../platform/log.ts';
import { type Credential, extractCredential } from './credential.ts';
import { API_KEY_PREFIX, parseApiKey } from './keys/key-format.ts';
import type { KeyVerifier } from './keys/verify.ts';
import { ExpiredCredentialError, InvalidCredentialError } from './tokens/credential-errors.ts';
import type { TokenVerifier } from './tokens/tokens.ts';

type AuthorizerResult =
  { isAuthorized: true; context: AuthContext } | { isAuthorized: false } | { errorMessage: 'Unauthorized' };

/** Has no scopes and is already expired, so `authorizeRequest` rejects it with `credential_expired`. */
const EXPIRED_CONTEXT: AuthContext = { userId: '-', clientId: '-', scopes: '-', expiresAt: '0' };

export type LambdaAuthorizer = (event: APIGatewayRequestAuthorizerEventV2) => Promise<AuthorizerResult>;

export function createLambdaAuthorizer(verifyToken: TokenVerifier, verifyKey: KeyVerifier): LambdaAuthorizer {
  async function verifyCredential({ form, text }: Credential): Promise<AuthContext> {
    if (form === 'bearer' && !text.startsWith(API_KEY_PREFIX)) return verifyToken(text);
    const key = parseApiKey(text);
    const context = key && (await verifyKey(key));
    if (!context) throw new InvalidCredentialError('not a valid API key');
    if (Number(context.expiresAt) * 1000 <= Date.now()) throw new ExpiredCredentialError('expired');
    // URLs leak into browser histories and shared calendars, so a key with more scopes is rejected there.
    if (form === 'url' && context.scopes !== 'feeds:read')
      throw new InvalidCredentialError('only a feeds:read key may be in a URL');
    return context;
  }

  return async (event) => {
    const { requestId } = event.requestContext;
    const credential = extractCredential(event);
    // Only reached with caching off. API Gateway converts exactly this response to a 401.
    if (!credential) return { errorMessage: 'Unauthorized' };
    try {
      return { isAuthorized: true, context: await verifyCredential(credential) };
    } catch (error) {
      if (error instanceof InvalidCredentialError) {
        log('info', 'denied', { requestId, reason: error.message });
        // API Gateway always denies with 403, and an MCP client renews its credential only after a 401.
        const isExpiredMcpCredential = error instanceof ExpiredCredentialError && event.routeKey === `POST ${MCP_PATH}`;
        return isExpiredMcpCredential ? { isAuthorized: true, context: EXPIRED_CONTEXT } : { isAuthorized: false };
      }
      log('error', 'cannot verify', { requestId, ...toErrorFields(error) });
      throw error;
    }
  };
}
