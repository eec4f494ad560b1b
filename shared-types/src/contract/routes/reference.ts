import * as v from 'valibot';
import { MCP_PATH } from '../auth-context.ts';
import type { Route } from './route.ts';

const publicDefaults = { method: 'GET', function: 'reference', scope: 'public', role: 'none' } as const;

export const referenceRoutes = {
  health: {
    ...publicDefaults,
    path: '/health',
    summary: 'Check that the API answers',
    answers: {
      200: {
        description: 'The gateway and Lambda are up.',
        schema: v.object({
          status: v.literal('ok'),
          version: v.pipe(v.string(), v.description('The deployed release.')),
        }),
      },
    },
  },
  openApi: {
    ...publicDefaults,
    path: '/openapi.json',
    summary: 'The OpenAPI document',
    answers: { 200: { description: 'This contract, as OpenAPI 3.1.', schema: v.looseObject({ openapi: v.string() }) } },
  },
  docs: {
    ...publicDefaults,
    path: '/docs',
    summary: 'The API reference',
    answers: { 200: { description: 'A page from which requests can be tried.', media: ['text/html'] } },
  },
  mcpStream: {
    ...publicDefaults,
    path: MCP_PATH,
    summary: 'Tell an MCP client that there is no stream to listen to',
    answers: { 405: { description: 'Only POST is served.' } },
  },
  schema: {
    ...publicDefaults,
    path: '/schemas/{name}',
    summary: "The JSON Schema of an event's data",
    answers: { 200: { description: 'The schema.', schema: v.looseObject({ $id: v.string() }) } },
    problems: ['not_found'],
  },
} as const satisfies Record<string, Route>;
