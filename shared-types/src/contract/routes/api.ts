import { meRoutes } from './me.ts';
import { todoRoutes } from './todos.ts';

/** The routes of the `api` function. They are separate so that its cold start does not build the other schemas. */
export const apiRoutes = { ...todoRoutes, ...meRoutes };
