import * as v from 'valibot';
import { VARIABLES } from './environment.ts';
import { ROLES } from './lists.ts';

/** The scopes that a custom route may require. */
export const OWN_ROUTE_SCOPES = ['todos:read', 'todos:write', 'account', 'admin', 'public'] as const;

/** The one environment variable that holds a custom handler's settings. All other names are free for the user. */
export const OWN_ROUTE_VARIABLE = 'TODO_STACK';

export const OwnSettings = v.object({
  apiUrl: VARIABLES.API_URL,
  tableName: VARIABLES.TABLE_NAME,
  archiveAfterDays: VARIABLES.ARCHIVE_AFTER_DAYS,
});
export type OwnSettings = v.InferOutput<typeof OwnSettings>;

export const OwnRouteSettings = v.object({
  ...OwnSettings.entries,
  access: VARIABLES.ACCESS,
  route: v.object({
    method: v.string(),
    path: v.string(),
    scope: v.picklist(OWN_ROUTE_SCOPES),
    role: v.picklist([...ROLES, 'none']),
  }),
});
export type OwnRouteSettings = v.InferOutput<typeof OwnRouteSettings>;

/** A custom event handler's settings, in `OWN_ROUTE_VARIABLE`. `name` is the `client` of the changes that it makes. */
export const OwnEventSettings = v.object({ ...OwnSettings.entries, name: v.string() });
export type OwnEventSettings = v.InferOutput<typeof OwnEventSettings>;

/** The file in the `reference` function's archive that holds the OpenAPI paths of custom routes. */
export const OWN_PATHS_FILE = 'own-paths.json';

/** The file in the `reference` function's archive that holds the OpenAPI viewer's script. Only `/docs` reads it. */
export const OPENAPI_VIEWER_FILE = 'openapi-viewer.js';
