import * as v from 'valibot';
import { MCP_PATH } from '../auth-context.ts';
import type { Route, RouteResponse } from './route.ts';

const Message = v.looseObject({});

function buildRpcErrorResponse(description: string): RouteResponse {
  return { description, schema: Message };
}

/** The routes of the `mcp` function. */
export const mcpRoutes = {
  mcp: {
    method: 'POST',
    path: MCP_PATH,
    summary: 'Use todos from an assistant, over the Model Context Protocol',
    function: 'mcp',
    // The tools that write are offered only with todos:write, and each of their commands is checked for the role.
    scope: 'todos:read',
    role: 'viewer',
    body: Message,
    answers: {
      200: { description: 'The JSON-RPC answer.', schema: Message, media: ['text/event-stream'] },
      202: { description: 'The notification is taken.' },
      400: buildRpcErrorResponse('It is no message of a revision that is served.'),
      404: buildRpcErrorResponse('There is no such method.'),
      406: buildRpcErrorResponse('Accept must name application/json and text/event-stream.'),
      415: buildRpcErrorResponse('Content-Type must be application/json.'),
    },
    problems: ['not_available'],
  },
} as const satisfies Record<string, Route>;
