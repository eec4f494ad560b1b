import { setTimeout as sleep } from 'node:timers/promises';

const MAX_ATTEMPTS = 30;
const FIRST_BACKOFF_MS = 10;
const MAX_BACKOFF_MS = 400;

/**
 * Retries `operation`, a read followed by a conditional write, until it returns a value other than undefined. One
 * writer succeeds in each conflict, so this fails only under sustained contention, and then with a
 * `ThrottlingException`.
 */
export async function retryOnConflict<Result>(
  operation: (attemptIndex: number) => Promise<Result | undefined>,
): Promise<Result> {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const result = await operation(attempt);
    if (result !== undefined) return result;
    await sleep(Math.random() * Math.min(MAX_BACKOFF_MS, FIRST_BACKOFF_MS * 2 ** attempt));
  }
  throw createThrottlingError('Write conflict retries were exhausted');
}

/** Creates an error that is handled like DynamoDB's throttling: the request or the job is to be retried. */
export function createThrottlingError(message: string): Error {
  return Object.assign(new Error(message), { name: 'ThrottlingException' });
}
