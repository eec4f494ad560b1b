import { hasScope, type OwnRouteSettings } from '@todo-stack/shared-types';
import { v7 as uuidv7 } from 'uuid';
import { authorizeRequest } from '../../access/authorize-request.ts';
import { createAccessServices } from '../../access/serve-metered.ts';
import { rejectReplacementCharacters } from '../../platform/http/encoding.ts';
import type { Reply } from '../../platform/http/reply.ts';
import {
  type HttpExchange,
  parseBodyLeniently,
  parseRequestBody,
  parseRequestQuery,
} from '../../platform/http/request.ts';
import { createHttpHandler, type HttpHandler } from '../../platform/http/serve.ts';
import type { PublicRequest, Request } from './index.ts';
import { type CommandSender, createTodosAccessor } from './todos.ts';

/** A custom handler is not type-checked against its route, so its return value is validated at run time. */
export type OwnHandler = (request: Request | PublicRequest) => unknown;

/** Wraps a custom `handler` in the authorization, error handling and logging of the built-in routes. */
export function serveOwnRoute(settings: OwnRouteSettings, handler: OwnHandler, send?: CommandSender): HttpHandler {
  const { apiUrl, tableName, access, route, archiveAfterDays } = settings;
  const dependencies = createAccessServices(tableName, access);
  const store = { table: dependencies.table, archiveAfterDays };
  const authorize = authorizeRequest(dependencies);

  async function buildHandlerRequest(exchange: HttpExchange): Promise<Request | PublicRequest> {
    if (route.scope === 'public') return buildPublicRequest(exchange);
    const caller = await authorize(exchange);
    const { credential: auth, partition } = caller;
    const context = { ...exchange, partition, getCaller: async () => caller, nextId: () => uuidv7() };
    const canRead = hasScope(auth, 'todos:read');
    return {
      ...buildPublicRequest(exchange),
      auth,
      listId: partition.listId,
      ...createTodosAccessor(store, { ...context, canRead }, send),
    };
  }

  return createHttpHandler(apiUrl, async (exchange) => {
    const reply = await handler(await buildHandlerRequest({ ...exchange, route }));
    if (isReply(reply)) return reply;
    throw new Error('The handler returned no reply. Return json(status, value) or empty(status).');
  });
}

function buildPublicRequest({ event, requestId, apiUrl, logFields }: HttpExchange): PublicRequest {
  return {
    params: event.pathParameters ?? {},
    query: (query) => parseRequestQuery({ route: { query }, event }),
    body(schema) {
      const body = parseRequestBody({ route: { body: schema }, event });
      rejectReplacementCharacters(parseBodyLeniently(event));
      return body;
    },
    requestId,
    apiUrl,
    logFields,
    event,
  };
}

function isReply(value: unknown): value is Reply {
  return value instanceof Object && 'statusCode' in value && typeof value.statusCode === 'number';
}
