import * as v from 'valibot';

/** The component's type in Pulumi. It is in every resource's URN, so changing it would replace them all. */
export const COMPONENT_TYPE = 'todo-stack:index:TodoApi';

/** What the app reads from `/config.json` at run time. Without `issuer` there is no sign-in. */
export const ClientConfig = v.object({
  apiUrl: v.string(),
  issuer: v.optional(v.string()),
  clientId: v.optional(v.string()),
  /** The OAuth scopes to ask for. */
  scope: v.optional(v.string()),
  /** Sent as `audience`, without which some issuers hand out tokens that an API cannot verify. */
  audience: v.optional(v.string()),
  /** The token endpoint's origin, if it differs from the issuer's. Used in the app's Content-Security-Policy. */
  signInOrigin: v.optional(v.string()),
  /** Cognito's logout endpoint, which takes `client_id` and `logout_uri` in place of OIDC's parameters. */
  logoutUrl: v.optional(v.string()),
});
export type ClientConfig = v.InferOutput<typeof ClientConfig>;

/** The stack output `redrive`: where failed work is kept, and the function that `todo-stack redrive` invokes. */
export const RedriveTargets = v.object({
  region: v.string(),
  queues: v.array(v.object({ name: v.string(), url: v.string(), deadLetterUrl: v.string() })),
  failedBatchBucket: v.string(),
  replayerName: v.string(),
});
export type RedriveTargets = v.InferOutput<typeof RedriveTargets>;

/** The stack output `storage`: where users' data is, for `todo-stack dump` and `load`. Each has a fixed key. */
export const StorageTargets = v.object({
  region: v.string(),
  tables: v.object({ table: v.string(), archive: v.string() }),
  buckets: v.record(v.string(), v.string()),
});
export type StorageTargets = v.InferOutput<typeof StorageTargets>;

/** The app's Content-Security-Policy, given the URLs that it calls. Ionic sets styles inline. */
export function buildClientSecurityPolicy(urls: readonly (string | undefined)[]): string {
  const origins = new Set(urls.flatMap((url) => url?.match(/^(?:https?|wss?):\/\/[^/]+/) ?? []));
  return [
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    `connect-src 'self' ${[...origins].join(' ')}`,
    "object-src 'none'",
    "base-uri 'self'",
    "frame-ancestors 'none'",
  ].join('; ');
}
