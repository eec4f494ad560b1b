import { randomUUID } from 'node:crypto';
import { deriveSubject } from '../../local/src/cognito/tokens.ts';
import { toBearerHeaders } from './http.ts';

/** Creates a signed-in user who is in the pool, and returns their API client with their `id`, `email` and `subject`. */
export async function createPoolUser(stack, { admin = false } = {}) {
  const email = `${randomUUID()}@example.com`;
  await stack.cloud.poolUsers.recordSignIn({ name: email, admin });
  const user = stack.as(toBearerHeaders(await stack.token(email, { admin })));
  return Object.assign(user, { email, subject: deriveSubject(email), id: (await user.ok('GET', '/me')).id });
}

/** Runs the scheduled comparison of the pool with the profiles, which test stacks otherwise skip. */
export async function reconcilePool(stack) {
  const { error } = await stack.cloud.lambda.invoke(stack.pool('people').spec.arn, '{"detail-type":"Scheduled Event"}');
  if (error) throw new Error(error);
}
