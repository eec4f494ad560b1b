import { OWN_ROUTE_VARIABLE, OwnRouteSettings } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { type OwnHandler, serveOwnRoute } from '../features/own-routes/serve.ts';
import type { CommandSender } from '../features/own-routes/todos.ts';
import type { HttpHandler } from '../platform/http/serve.ts';

/** The bundler wraps a user's route handler with this function, so that no route can skip `authorizeRequest`. */
export function wrapHandler(handler: OwnHandler, send?: CommandSender): HttpHandler {
  return serveOwnRoute(v.parse(OwnRouteSettings, JSON.parse(process.env[OWN_ROUTE_VARIABLE] ?? '')), handler, send);
}
