import { ApiKey, ApiKeyInput, NewApiKey } from '../account.ts';
import { PageQuery } from '../fields.ts';
import { buildListResponses, type Route } from './route.ts';

export const accountRoutes = {
  createKey: {
    method: 'POST',
    path: '/keys',
    summary: 'Create an API key',
    function: 'account',
    scope: 'account',
    role: 'none',
    body: ApiKeyInput,
    answers: { 201: { description: 'The key.', schema: NewApiKey } },
    problems: ['limit_reached', 'not_available', 'not_found'],
  },
  listKeys: {
    method: 'GET',
    path: '/keys',
    summary: 'List your API keys',
    function: 'account',
    scope: 'account',
    role: 'none',
    query: PageQuery,
    pastQuota: true,
    answers: buildListResponses(ApiKey, 'Your keys, without their secrets.'),
  },
  deleteKey: {
    method: 'DELETE',
    path: '/keys/{id}',
    summary: 'Revoke an API key',
    function: 'account',
    scope: 'account',
    role: 'none',
    pastQuota: true,
    answers: { 204: { description: 'The key stops working within two seconds.' } },
    problems: ['not_found'],
  },
} as const satisfies Record<string, Route>;
