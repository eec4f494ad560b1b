import { toBearerHeaders } from './http.ts';

/** Creates a signed-in user, and returns their API client with their `id`. */
export async function createTestUser(stack, options = {}) {
  const user = await stack.user(options);
  return Object.assign(user, { id: (await user.ok('GET', '/me')).id });
}

/** Creates a shared list, and returns its `id` with helper methods. */
export async function createSharedList(owner, name = 'Home') {
  const { id } = await owner.ok('POST', '/lists', { name });
  const path = `/lists/${id}`;
  const toListPath = (route) => `${route}${route.includes('?') ? '&' : '?'}list=${id}`;
  const invite = (role = 'editor') => owner.ok('POST', `${path}/invitations`, { role });
  return {
    id,
    path,
    /** Appends the `list` query parameter to a path. */
    toListPath,
    invite,
    async addMember(user, role = 'editor') {
      await user.ok('POST', '/invitations/accept', { code: (await invite(role)).code });
      return user;
    },
    save: (user, todoId, fields = {}) =>
      user.ok('POST', toListPath('/todos'), {
        id: todoId,
        description: `Todo ${todoId}`,
        priority: 'normal',
        ...fields,
      }),
    remove: (user) => owner.ok('DELETE', `${path}/members/${user.id}`),
    setRole: (user, role) => owner.ok('PATCH', `${path}/members/${user.id}`, { role }),
    roles: async (requester = owner) =>
      Object.fromEntries((await requester.all(`${path}/members`)).map((member) => [member.id, member.role])),
  };
}

export const postInvitationCode = (user, { code }) => user.post('/invitations/accept', { code });

/** Returns a client that uses a new API key of `user`. By default the key reads and writes all lists. */
export async function createKeyCaller(stack, user, fields = {}) {
  const defaults = { name: 'Test', scopes: ['todos:read', 'todos:write'], list: '*' };
  const { id, key } = await user.ok('POST', '/keys', { ...defaults, ...fields });
  return Object.assign(stack.as(toBearerHeaders(key)), { id, key });
}
