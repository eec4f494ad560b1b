import * as v from 'valibot';
import type { InvocationOutcome } from '../lambda/instance.ts';
import type { Spec } from '../program/deployment.ts';
import { GatewayError, withGatewayTimeout } from './gateway-error.ts';
import type { RequestEvent } from './payload.ts';

const TIMEOUT_MS = 10_000;
const MAX_CACHE_ENTRIES = 10_000;

const AuthorizerResult = v.object({
  isAuthorized: v.boolean(),
  context: v.optional(v.record(v.string(), v.unknown()), {}),
});
type AuthorizerResult = v.InferOutput<typeof AuthorizerResult>;

/** Resolves to the authorizer's context, or throws a `GatewayError`. */
export type Authorize = (event: RequestEvent, routeArn: string) => Promise<AuthorizerResult['context']>;

/**
 * A Lambda authorizer with simple responses. Results, including denials, are cached by identity source alone, across
 * routes.
 */
export function createCachingAuthorizer(
  spec: Spec<'apigatewayv2/authorizer'>,
  invoke: (event: string) => Promise<InvocationOutcome>,
): Authorize {
  const cache = new Map<string, { result: AuthorizerResult; expiresAt: number }>();

  async function invokeAuthorizer(event: object): Promise<AuthorizerResult> {
    const outcome = await withGatewayTimeout(
      TIMEOUT_MS,
      invoke(JSON.stringify(event)),
      () => new GatewayError(500, 'The authorizer timed out'),
    );
    if (outcome.error !== undefined) throw new GatewayError(500, `The authorizer failed: ${outcome.error}`);
    const response = JSON.parse(outcome.result);
    // AWS documents this only for an authorizer without identity sources.
    if (response?.errorMessage === 'Unauthorized' && spec.identitySources.length === 0) throw new GatewayError(401);
    const result = v.safeParse(AuthorizerResult, response);
    if (!result.success) throw new GatewayError(500, "The authorizer's response is malformed");
    return result.output;
  }

  return async (event, routeArn) => {
    const identitySource = spec.identitySources.map((source) => {
      const [, location, name = ''] = /^\$request\.(\w+)\.(.*)/.exec(source) ?? [];
      return location === 'header' ? event.headers[name.toLowerCase()] : event.queryStringParameters?.[name];
    });
    if (!identitySource.every(Boolean)) throw new GatewayError(401);

    const key = JSON.stringify(identitySource);
    let entry = cache.get(key);
    if (!entry || Date.now() >= entry.expiresAt) {
      const result = await invokeAuthorizer({ ...event, type: 'REQUEST', routeArn, identitySource });
      entry = { result, expiresAt: Date.now() + spec.authorizerResultTtlInSeconds * 1000 };
      if (cache.size >= MAX_CACHE_ENTRIES) cache.clear();
      if (spec.authorizerResultTtlInSeconds > 0) cache.set(key, entry);
    }
    if (!entry.result.isAuthorized) throw new GatewayError(403);
    return entry.result.context;
  };
}
