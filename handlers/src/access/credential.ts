import { FEEDS_PATH } from '@todo-stack/shared-types';
import type { APIGatewayRequestAuthorizerEventV2 } from 'aws-lambda';

export type Credential =
  /** An access token or an API key. */
  | { form: 'bearer'; text: string }
  /** Must be an API key. */
  | { form: 'key' | 'url'; text: string };

/**
 * Reads the credential only from the source of API Gateway's cache key. Feeds have a separate authorizer, and so a
 * separate cache. With caching on, `Authorization` is always present, so `x-api-key` is never read.
 */
export function extractCredential(event: APIGatewayRequestAuthorizerEventV2): Credential | undefined {
  if (event.routeKey.startsWith(`GET ${FEEDS_PATH}`)) {
    const text = event.queryStringParameters?.key;
    return text ? { form: 'url', text } : undefined;
  }
  const { authorization, 'x-api-key': apiKey } = event.headers ?? {};
  if (!authorization) return apiKey ? { form: 'key', text: apiKey } : undefined;
  const [, scheme = '', value = ''] = /^(\w+) +([\x21-\x7e]+)$/.exec(authorization) ?? [];
  if (scheme.toLowerCase() === 'bearer') return { form: 'bearer', text: value };
  const basicCredentials = scheme.toLowerCase() === 'basic' ? Buffer.from(value, 'base64').toString() : '';
  return {
    form: 'key',
    text: basicCredentials.includes(':') ? basicCredentials.slice(basicCredentials.indexOf(':') + 1) : '',
  };
}
