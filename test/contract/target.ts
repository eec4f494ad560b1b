import { createConformanceCheck } from '../support/conformance.ts';
import { createCaller, toBearerHeaders } from '../support/http.ts';
import { useStack } from '../support/stack.ts';
import { runConcurrently } from '../support/wait.ts';

type Caller = ReturnType<typeof createCaller>;

/**
 * Provides the API's URL and clients for two users, from the CONTRACT_* environment variables or else from a local
 * stack. Both users' todos are deleted after each test.
 */
export function useTarget() {
  const { CONTRACT_URL, CONTRACT_TOKEN, CONTRACT_OTHER_TOKEN } = process.env;
  const localStack = CONTRACT_URL ? undefined : useStack({ background: false });
  const target = {} as { url: string; alice: Caller; bob: Caller; nobody: Caller };

  before(async () => {
    const url = CONTRACT_URL ?? localStack.outputs.apiUrl;
    const tokens = localStack
      ? [await localStack.token('alice'), await localStack.token('bob')]
      : [CONTRACT_TOKEN, CONTRACT_OTHER_TOKEN];
    const [alice, bob, nobody] = [...tokens.map(toBearerHeaders), {}].map((headers) =>
      createCaller(url, headers, createConformanceCheck(url)),
    );
    Object.assign(target, { url, alice, bob, nobody });
    for (const user of [alice, bob]) {
      if ((await user.ok('GET', '/todos?limit=1')).length > 0)
        throw new Error('The suite needs two users with no todos');
    }
  });
  afterEach(async () => {
    for (const user of [target.alice, target.bob]) {
      const todos = await user.all('/todos');
      await runConcurrently(todos.length, (index) => user.ok('DELETE', `/todos/${todos[index].id}`));
    }
  });
  return target;
}
