import { loadIdentity } from '../../local/src/cognito/identity.ts';
import { registerUser } from '../../local/src/cognito/registrations.ts';
import { issueAccessToken } from '../../local/src/cognito/tokens.ts';
import { readOutputs } from '../../local/src/lib/outputs-file.ts';
import { type ApiClient, createApiClient } from './api-client.ts';
import { DATA_FLAG } from './options.ts';

/** The flags that select the stack, the user and the list. */
export const CONNECTION_FLAGS = {
  url: { type: 'string' },
  token: { type: 'string' },
  user: { type: 'string', default: 'alice' },
  data: DATA_FLAG,
  list: { type: 'string' },
} as const;

/**
 * Returns a client for the stack at the given URL, or else for the local stack. `TODO_STACK_TOKEN` is never sent to the
 * local stack. `admin` makes the local user an administrator.
 */
export async function connectToStack(
  flags: {
    url?: string;
    token?: string;
    user: string;
    data: string;
  },
  { admin = false } = {},
): Promise<ApiClient> {
  const { TODO_STACK_URL, TODO_STACK_TOKEN } = process.env;
  const url = flags.url || TODO_STACK_URL;
  if (url) return createApiClient(url, flags.token ?? TODO_STACK_TOKEN);
  const { apiUrl } = await readOutputs(flags.data);
  if (flags.token !== undefined) return createApiClient(apiUrl, flags.token);
  const user = { name: flags.user, admin };
  registerUser(flags.data, user);
  return createApiClient(apiUrl, await issueAccessToken(loadIdentity(flags.data), user));
}
