import { createLambdaAuthorizer } from '../access/lambda-authorizer.ts';
import type { StoredCredentials } from '../access/stored-credentials.ts';
import { createTokenVerifier } from '../access/tokens/tokens.ts';
import { createEnvironmentReader } from '../platform/environment.ts';

const env = createEnvironmentReader('authorizer');
let cachedCredentials: StoredCredentials | undefined;

/** This module is half of the function's code, so it is a separate chunk that is loaded on first use. */
async function loadStoredCredentials(): Promise<StoredCredentials> {
  cachedCredentials ??= (await import('../access/stored-credentials.ts')).createStoredCredentials(env('TABLE_NAME'));
  return cachedCredentials;
}

export const handler = createLambdaAuthorizer(
  createTokenVerifier(env('PROVIDERS'), async (parameter) => (await loadStoredCredentials()).readSecret(parameter)),
  async (key) => (await loadStoredCredentials()).verifyKey(key),
);
