import { accountRoutes } from './account.ts';
import { apiRoutes } from './api.ts';
import { commandRoutes } from './commands.ts';
import { fileRoutes } from './files.ts';
import { listRoutes } from './lists.ts';
import { mcpRoutes } from './mcp.ts';
import { referenceRoutes } from './reference.ts';
import type { Route } from './route.ts';
import { subscriptionRoutes } from './subscriptions.ts';
import { userRoutes } from './users.ts';

export * from './api.ts';
export * from './commands.ts';
export * from './mcp.ts';
export * from './route.ts';
export * from './users.ts';

/** The route table. Gateway routes, dispatch, validation, authorization and OpenAPI all derive from it. */
export const routes = {
  ...apiRoutes,
  ...commandRoutes,
  ...listRoutes,
  ...accountRoutes,
  ...userRoutes,
  ...subscriptionRoutes,
  ...fileRoutes,
  ...mcpRoutes,
  ...referenceRoutes,
};

export type RouteName = keyof typeof routes;

/** The names of the routes that the function `F` serves. */
export type FunctionRouteName<F extends Route['function']> = {
  [Name in RouteName]: (typeof routes)[Name]['function'] extends F ? Name : never;
}[RouteName];
