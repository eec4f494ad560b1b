import type { GetParameterRequest, GetParameterResult } from '@aws-sdk/client-ssm';
import { withRetries } from '../../platform/aws/retry.ts';
import { createSignedClient } from '../../platform/aws/signed-client.ts';
import type { SecretReader } from './verifiers.ts';

/** A changed secret is picked up within this time. */
const CACHE_TTL_MS = 60_000;

/** Three attempts and one call to the provider fit within API Gateway's ten-second timeout. */
const ATTEMPT_TIMEOUT_MS = 1000;

export const SSM = { name: 'ssm', target: 'AmazonSSM', version: '1.1' } as const;

export function createSecretReader(): SecretReader {
  const call = createSignedClient(SSM);
  const cache = new Map<string, { value: string; expiresAt: number }>();
  return async (name) => {
    const cached = cache.get(name);
    if (cached && Date.now() < cached.expiresAt) return cached.value;
    const input: GetParameterRequest = { Name: name, WithDecryption: true };
    const { Parameter } = await withRetries({ repeatable: true, attemptMs: ATTEMPT_TIMEOUT_MS }, (timeoutMs) =>
      call<GetParameterResult>('GetParameter', input, timeoutMs),
    );
    if (!Parameter?.Value) throw new Error(`The parameter ${name} is empty`);
    cache.set(name, { value: Parameter.Value, expiresAt: Date.now() + CACHE_TTL_MS });
    return Parameter.Value;
  };
}
