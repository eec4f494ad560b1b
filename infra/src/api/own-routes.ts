import { hash } from 'node:crypto';
import type * as pulumi from '@pulumi/pulumi';
import type { BundleFiles } from '@todo-stack/handlers/bundler';
import { buildOpenApiPaths } from '@todo-stack/handlers/openapi';
import { type DescribedRoute, OWN_PATHS_FILE, type OwnRouteSettings, type OwnSettings } from '@todo-stack/shared-types';
import { createOwnFunction } from '../common/own-function.ts';
import type { Scope } from '../common/scope.ts';
import { allowTableActions } from '../common/storage.ts';
import type { RouteParts } from '../settings/args.ts';
import { normalizeRouteKey, type RouteSettings } from '../settings/route-schema.ts';
import { buildAccessConfig } from '../settings/schema.ts';
import { validateRouteSettings } from '../settings/validate.ts';
import type { Endpoint } from './gateway.ts';

/** An API key is scoped to one list, so every scope that a key can hold requires a role in the list. */
const DEFAULT_ROLES: Record<RouteSettings['scope'], OwnRouteSettings['route']['role']> = {
  'todos:read': 'viewer',
  'todos:write': 'editor',
  account: 'none',
  admin: 'none',
  public: 'none',
};

export interface OwnRoutes {
  endpoints: Endpoint[];
  /** Extra bundle files for the `reference` function. Empty unless a route has `openApi`. */
  reference: BundleFiles;
}

/** Creates a function for each entry of the `routes` setting. */
export function createOwnRoutes(scope: Scope, parts: RouteParts, apiUrl: pulumi.Output<string>): OwnRoutes {
  const describedRoutes: Record<string, DescribedRoute> = {};
  const endpoints = Object.entries(scope.settings.routes ?? {}).map(([key, args]) => {
    const declared = typeof args === 'function' ? validateRouteSettings(args(parts), `routes.${key}.`) : args;
    const [method = '', path = ''] = key.split(' ');
    const route = { method, path, scope: declared.scope, role: declared.role ?? DEFAULT_ROLES[declared.scope] };
    const name = deriveRouteName(key);
    if (declared.openApi) describedRoutes[name] = { ...route, ...declared.openApi };
    const handler = createOwnFunction(scope, parts, apiUrl, {
      name,
      key: `routes.${key}`,
      declared,
      wrapper: 'own-route',
      settings: { access: buildAccessConfig(scope.settings), route } satisfies Omit<
        OwnRouteSettings,
        keyof OwnSettings
      >,
      grants: route.scope === 'public' ? [] : [allowTableActions(parts.table, 'GetItem', 'UpdateItem')],
    });
    return { name, route, handler };
  });
  const hasDescribedRoutes = Object.keys(describedRoutes).length > 0;
  return {
    endpoints,
    reference: hasDescribedRoutes ? { [OWN_PATHS_FILE]: JSON.stringify(buildOpenApiPaths(describedRoutes)) } : {},
  };
}

/**
 * Returns a name like `get-notes-1a2b3c`, which fits an IAM role name and collides with no other route or built-in
 * resource. Renaming a path variable keeps the name, because API Gateway would reject the new route as a duplicate of
 * the old one.
 */
function deriveRouteName(key: string): string {
  const normalizedKey = normalizeRouteKey(key);
  const slug = normalizedKey.toLowerCase().replace(/[^a-z\d]+/g, '-');
  return `${slug.slice(0, 24).replace(/-$/, '')}-${hash('sha256', normalizedKey).slice(0, 6)}`;
}
