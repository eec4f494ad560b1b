import { PageQuery } from '../fields.ts';
import { ListTransfer, User, UserInput, UserPatch } from '../users.ts';
import { buildListResponses, type Route } from './route.ts';

const ADMIN_ACCESS = { function: 'people', scope: 'admin', role: 'none' } as const;

/** The routes of the `people` function, the only one that may call the user pool. */
export const userRoutes = {
  createUser: {
    method: 'POST',
    path: '/users',
    summary: 'Invite a user',
    ...ADMIN_ACCESS,
    body: UserInput,
    answers: {
      201: {
        description: "The user, who gets a mail with the app's address and a temporary password.",
        schema: User,
        headers: ['Location'],
      },
    },
    problems: ['not_available', 'conflict', 'limit_reached'],
  },
  listUsers: {
    method: 'GET',
    path: '/users',
    summary: 'List users',
    ...ADMIN_ACCESS,
    query: PageQuery,
    answers: buildListResponses(User, 'Everyone who is in the pool or has made a request, in id order.'),
  },
  getUser: {
    method: 'GET',
    path: '/users/{id}',
    summary: 'Read a user',
    ...ADMIN_ACCESS,
    answers: { 200: { description: 'The user.', schema: User } },
    problems: ['not_found'],
  },
  patchUser: {
    method: 'PATCH',
    path: '/users/{id}',
    summary: "Change a user's plan, disable them, or make them an administrator",
    ...ADMIN_ACCESS,
    body: UserPatch,
    answers: { 200: { description: 'The user.', schema: User } },
    problems: ['not_available', 'not_found', 'conflict'],
  },
  resetUser: {
    method: 'POST',
    path: '/users/{id}/reset',
    summary: 'Mail a user a new temporary password, remove their second factor and end their sign-ins',
    ...ADMIN_ACCESS,
    answers: { 200: { description: 'The user.', schema: User } },
    problems: ['not_available', 'not_found', 'conflict', 'limit_reached'],
  },
  transferLists: {
    method: 'POST',
    path: '/users/{id}/transfer-lists',
    summary: "Pass a disabled user's shared lists on to their members",
    ...ADMIN_ACCESS,
    answers: { 200: { description: 'The user has left each list that has a new owner.', schema: ListTransfer } },
    problems: ['not_found', 'conflict'],
  },
  deleteUser: {
    method: 'DELETE',
    path: '/users/{id}',
    summary: "Delete a user's sign-in, and everything that they stored",
    ...ADMIN_ACCESS,
    answers: { 202: { description: 'Their keys are revoked and the purge has started.' } },
    problems: ['not_available', 'not_found', 'conflict'],
  },
  signOut: {
    method: 'POST',
    path: '/me/sign-out',
    summary: 'End all your sign-ins',
    function: 'people',
    scope: 'account',
    role: 'none',
    pastQuota: true,
    answers: { 204: { description: 'Your tokens stop working within two seconds. Your API keys stay.' } },
    problems: ['not_available'],
  },
} as const satisfies Record<string, Route>;
