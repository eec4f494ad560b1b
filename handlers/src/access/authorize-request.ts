import {
  ALL_LISTS,
  type AuthContext,
  getListIdSource,
  hasScope,
  type Role,
  type RouteName,
  SIGN_IN_CLIENT,
  SIGN_IN_SCOPES,
} from '@todo-stack/shared-types';
import { NIL } from 'uuid';
import { ApiError, createAccountDeletingError } from '../platform/api-error.ts';
import type { HttpExchange } from '../platform/http/request.ts';
import type { RouteHandlers } from '../platform/http/serve.ts';
import { partitions } from '../platform/table/keys.ts';
import type { Table } from '../platform/table/table.ts';
import { rejectIgnoredListId } from './list-id.ts';
import { authorizeListAccess, type ListAccess } from './membership.ts';
import type { Metering } from './metering.ts';
import type { AccessConfig, Profile } from './profile.ts';
import type { ProfileCache } from './profile-cache.ts';
import { isAdministrator, isSignedOut } from './token-overrides.ts';

/** The authenticated caller, and its access to the request's list, in which it has the route's role. */
export interface Caller extends ListAccess {
  userId: string;
  clientId: string;
  requestId: string;
  admin: boolean;
  credential: AuthContext;
  /** At most two seconds old. */
  profile: Profile;
  /** Authorizes another list, such as one named in the body. An undefined `listId` is the personal list. */
  authorizeList(listId: string | undefined, role: Role): Promise<ListAccess>;
}

export type Handlers<Names extends RouteName> = RouteHandlers<Names, Caller>;

/** The context of every request under `auth: none`. */
const ANONYMOUS_CONTEXT: AuthContext = {
  userId: NIL,
  clientId: SIGN_IN_CLIENT,
  scopes: [...SIGN_IN_SCOPES, 'feeds:read'].join(' '),
  expiresAt: 'never',
};

export interface AccessServices {
  table: Table;
  access: AccessConfig;
  profiles: ProfileCache;
  metering: Metering;
}

/**
 * Returns the check that runs before each route handler: expiry, revocation, plan, scope and role. The Lambda
 * authorizer cannot do this, because its result is cached across routes.
 *
 * @param countUnits Returns the number of plan units that a request is charged.
 */
export function authorizeRequest(
  { table, access, profiles, metering }: AccessServices,
  countUnits?: (request: HttpExchange) => number,
): (request: HttpExchange) => Promise<Caller> {
  return async (request) => {
    const { route, requestId } = request;
    const context: AuthContext | undefined = access.open
      ? ANONYMOUS_CONTEXT
      : request.event.requestContext.authorizer?.lambda;
    if (!context) throw new ApiError('unauthenticated', 'Send a token or an API key.');
    const { userId, clientId, expiresAt } = context;
    Object.assign(request.logFields, { userId, clientId });
    if (expiresAt !== 'never' && !(Number(expiresAt) * 1000 > Date.now())) {
      throw new ApiError('credential_expired', 'The token or key has expired.');
    }

    let profile = await metering.charge(context, request, countUnits?.(request));
    if (profile.disabled) throw new ApiError('account_disabled', 'An administrator has disabled this account.');
    if (isSignedOut(context, profile)) throw new ApiError('signed_out', 'This sign-in has been ended. Sign in again.');
    const admin = isAdministrator(context, profile);
    // A feeds-only key ends up in other programs' logs, so it must reveal no more than the feeds do.
    const hasTodoScope = hasScope(context, 'todos:read') || hasScope(context, 'todos:write');
    const isAllowedAllListsKey = route.forAllListsKey && context.allLists && hasTodoScope;
    const hasRouteScope = route.scope === 'admin' ? admin : hasScope(context, route.scope);
    if (!hasRouteScope && !isAllowedAllListsKey)
      throw new ApiError('missing_scope', `This route needs the scope ${route.scope}.`);
    const mayStoreData = route.method !== 'GET' && route.method !== 'DELETE';
    if (profile.deleting && mayStoreData) throw createAccountDeletingError();
    const isPurged = profile.purgedAt !== undefined && profile.createdAt === undefined;
    if (isPurged && mayStoreData && !route.isPolling) profile = await profiles.recreate(userId);

    const isWriteToDefaultList =
      route.method !== 'GET' && route.role !== 'none' && getRequestedListId(request) === undefined;
    if (isWriteToDefaultList) rejectIgnoredListId(request, context.listId);

    const authorizeList: Caller['authorizeList'] = (listId, role) => authorizeListAccess(table, context, listId, role);
    const listAccess =
      route.role === 'none'
        ? { partition: partitions.personal(userId), list: undefined }
        : await authorizeListAccess(
            table,
            context,
            getRequestedListId(request) ?? context.listId,
            route.role,
            route.acceptsDeletedList,
          );
    request.logFields.listId = listAccess.partition.listId;
    return { userId, clientId, requestId, admin, credential: context, profile, authorizeList, ...listAccess };
  };
}

function getRequestedListId({ route, event }: HttpExchange): string | undefined {
  if (getListIdSource(route) === 'path') return event.pathParameters?.id ?? '';
  const listId = event.queryStringParameters?.list || undefined;
  return route.acceptsAllLists && listId === ALL_LISTS ? undefined : listId;
}
