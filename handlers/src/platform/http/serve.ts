import { formatRouteKey, type RouteName, type routes } from '@todo-stack/shared-types';
import type { Context } from 'aws-lambda';
import { ApiError, notFound } from '../api-error.ts';
import { log, toErrorFields } from '../log.ts';
import { buildIgnoredHeader, findUnknownParameters } from './ignored.ts';
import { buildProblemReply, createUnavailableError, type Reply, toApiError } from './reply.ts';
import type { GatewayEvent, HttpExchange } from './request.ts';

/** A handler for each route in `Names`. `Caller` is the result of the `authorize` function. */
export type RouteHandlers<Names extends RouteName, Caller> = {
  [Name in Names]: (request: HttpExchange<(typeof routes)[Name]>, caller: Caller) => Promise<Reply>;
};

/** The route table, or a part of it that has the named routes. */
export type RouteTable<Names extends RouteName> = Pick<typeof routes, Names>;

export type HttpHandler = (event: GatewayEvent, context: Context) => Promise<Reply>;

/** Subtracted from the function's timeout, so that a slow request still gets a well-formed response. */
const MARGIN_MS = 500;

/** Creates a Lambda handler that calls `authorize` on each request, and then the matching entry of `handlers`. */
export function serveRoutes<Names extends RouteName, Caller>(
  apiUrl: string,
  routeTable: RouteTable<Names>,
  authorize: (request: HttpExchange) => Promise<Caller>,
  handlers: RouteHandlers<Names, Caller>,
): HttpHandler {
  const namesByRouteKey = new Map<string, Names>();
  for (const name in handlers) namesByRouteKey.set(formatRouteKey(routeTable[name]), name);

  return createHttpHandler(apiUrl, async (exchange) => {
    const name = namesByRouteKey.get(exchange.event.routeKey);
    if (!name) throw notFound('route');
    const request = { ...exchange, route: routeTable[name] };
    for (const parameter of findUnknownParameters(request.route, exchange.event.queryStringParameters)) {
      exchange.ignored.add(parameter);
    }
    return handlers[name](request, await authorize(request));
  });
}

/** Wraps `dispatch` with a deadline, problem responses for errors, the common headers and one log line. */
export function createHttpHandler(
  apiUrl: string,
  dispatch: (exchange: Omit<HttpExchange, 'route'>) => Promise<Reply>,
): HttpHandler {
  return async (event, context) => {
    const startedAt = Date.now();
    const { requestId } = event.requestContext;
    const deadline = startedAt + context.getRemainingTimeInMillis() - MARGIN_MS;
    const exchange: Omit<HttpExchange, 'route'> = {
      event,
      requestId,
      apiUrl,
      deadline,
      responseHeaders: {},
      logFields: {},
      ignored: new Set(),
    };
    const reply = await withDeadline(deadline, dispatch(exchange)).catch((error: unknown) => {
      const apiError = toApiError(error);
      Object.assign(exchange.logFields, { code: apiError.code }, error instanceof ApiError ? {} : toErrorFields(error));
      return buildProblemReply(apiError, requestId);
    });
    // The route key is logged and never the URL, which for a feed holds a key.
    log(reply.statusCode >= 500 ? 'error' : exchange.logFields.meterError ? 'warn' : 'info', 'request', {
      requestId,
      route: event.routeKey,
      status: reply.statusCode,
      ms: Date.now() - startedAt,
      ...exchange.logFields,
    });
    reply.headers = {
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      'x-request-id': requestId,
      ...buildIgnoredHeader(exchange.ignored),
      ...exchange.responseHeaders,
      ...reply.headers,
    };
    return reply;
  };
}

/** Rejects with `createTimeoutError()` if `task` has not settled by `deadline`. The task is not cancelled. */
export function withDeadline<T>(
  deadline: number,
  task: Promise<T>,
  createTimeoutError: () => Error = createUnavailableError,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(createTimeoutError()), deadline - Date.now());
    task.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
