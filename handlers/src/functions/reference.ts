import { routes } from '@todo-stack/shared-types';
import { createReferenceRoutes } from '../features/reference/routes.ts';
import { createEnvironmentReader } from '../platform/environment.ts';
import { serveRoutes } from '../platform/http/serve.ts';

const apiUrl = createEnvironmentReader('reference')('API_URL');

export const handler = serveRoutes(apiUrl, routes, async () => undefined, createReferenceRoutes(apiUrl));
