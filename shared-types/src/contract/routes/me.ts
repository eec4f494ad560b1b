import { Me, MePatch } from '../account.ts';
import type { Route } from './route.ts';

export const meRoutes = {
  getMe: {
    method: 'GET',
    path: '/me',
    summary: 'Read your profile and usage',
    function: 'api',
    scope: 'account',
    role: 'none',
    forAllListsKey: true,
    answers: { 200: { description: 'Your profile.', schema: Me } },
  },
  patchMe: {
    method: 'PATCH',
    path: '/me',
    summary: 'Change your name, time zone or preferences',
    function: 'api',
    scope: 'account',
    role: 'none',
    body: MePatch,
    answers: { 200: { description: 'Your profile.', schema: Me } },
  },
  deleteMe: {
    method: 'DELETE',
    path: '/me',
    summary: 'Delete everything that you stored',
    function: 'api',
    scope: 'account',
    role: 'none',
    pastQuota: true,
    answers: { 202: { description: 'Your keys are revoked and the purge has started.' } },
  },
} as const satisfies Record<string, Route>;
