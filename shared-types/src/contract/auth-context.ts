/**
 * What the authorizer tells the API and the access log about a credential.
 *
 * The gateway caches it by credential, across routes, so nothing in it may depend on the request. Every value is a
 * string, because AWS does not promise to pass other types through unchanged.
 */
export interface AuthContext {
  /** A UUID v5 of the provider's name and the token's subject. */
  userId: string;
  /** `SIGN_IN_CLIENT`, or the id of an API key. Usage is metered by client. */
  clientId: string;
  /** The `Scope`s that the credential holds, separated by spaces. */
  scopes: string;
  /** Seconds since the epoch, or `never`. The API checks it, since a cached result can outlive the credential. */
  expiresAt: string;
  /** An access token's `iat`, in seconds since the epoch. */
  issuedAt?: string;
  /** The shared list that an API key is for. Whether its user is still a member is for the API to check. */
  listId?: string;
  /** When the key for `listId` was created. The key is valid only during the membership in which it was created. */
  keyCreatedAt?: string;
  /** Set for an API key that is for all of its user's lists. It has no `listId`. */
  allLists?: 'true';
}

/** The provider's name for the stack's own user pool. */
export const USER_POOL_PROVIDER = 'cognito';

/** A user's id is the UUID v5 of `formatUserName` in this namespace. Changing either would orphan everyone's data. */
export const USER_NAMESPACE = '7c1d0e0a-52b4-4c59-9a37-6f0b8d3e41c6';

/** `providerName` has no colon, so two providers never collide. */
export function formatUserName(providerName: string, subject: string): string {
  return `${providerName}:${subject}`;
}

export const SIGN_IN_CLIENT = 'sign-in';

/** Used instead of a list id, for a key that can access all of its user's lists. */
export const ALL_LISTS = '*';

/** True for a sign-in, or a key for all lists. Any other credential is a key for one list. */
export function canAccessAllLists({ clientId, allLists }: AuthContext): boolean {
  return clientId === SIGN_IN_CLIENT || allLists !== undefined;
}

export const KEY_SCOPES = ['todos:read', 'todos:write', 'feeds:read'] as const;
export type KeyScope = (typeof KEY_SCOPES)[number];

/** Only a sign-in holds `account`, and only an administrator's holds `admin`. */
export type Scope = KeyScope | 'account' | 'admin';

/** No credential holds `public`: such a route is served without one. */
export function hasScope({ scopes }: AuthContext, scope: Scope | 'public'): boolean {
  return scopes.split(' ').includes(scope);
}

export const SIGN_IN_SCOPES: readonly Scope[] = ['todos:read', 'todos:write', 'account'];

/** The Cognito group whose members are administrators. */
export const ADMIN_GROUP = 'admin';

/** Routes under this path take their credential from the `key` query parameter, and no other route does. */
export const FEEDS_PATH = '/feeds/';

/** This route has its own gateway authorizer, which passes an expired credential on so that the API returns 401. */
export const MCP_PATH = '/mcp';
