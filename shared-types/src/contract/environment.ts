import * as v from 'valibot';
import { PERIODS } from './plans.ts';

const Name = v.string();
const Names = v.array(Name);

/** Token types that are rejected unless the provider opts in. A token marked as a refresh token is always rejected. */
export const OPT_IN_TOKEN_TYPES = ['id-tokens', 'untyped-tokens'] as const;

const providerFields = {
  name: Name,
  issuer: Name,
  audiences: Names,
  scopes: Names,
  admin: v.optional(v.object({ claim: Name, value: v.optional(Name) })),
  subjectClaim: v.optional(Name),
  alsoAccept: v.optional(v.array(v.picklist(OPT_IN_TOKEN_TYPES))),
};
const publicKeyFields = { jwksUri: v.optional(Name), algorithms: Names };

/** An identity provider as the authorizer sees it: secrets are named by their SSM parameter. */
export const Provider = v.variant('kind', [
  v.object({ kind: v.literal('jwks'), ...providerFields, ...publicKeyFields }),
  v.object({ kind: v.literal('secret'), ...providerFields, secretParameter: Name }),
  v.object({
    kind: v.literal('introspection'),
    ...providerFields,
    ...publicKeyFields,
    introspectionUrl: v.optional(Name),
    clientId: Name,
    secretParameter: Name,
    tokenPrefix: v.optional(Name),
    phantom: v.boolean(),
  }),
]);
export type Provider = v.InferOutput<typeof Provider>;

/**
 * Every environment variable. One whose schema is not a string holds JSON.
 *
 * An upgrade changes a function's variables some seconds before its code, so the latest release's bundles must be able to
 * parse these. Remove a variable, or add a value that those would refuse, only one release after its last use.
 */
export const VARIABLES = {
  API_URL: Name,
  TABLE_NAME: Name,
  ARCHIVE_TABLE_NAME: Name,
  IMPORT_BUCKET: Name,
  FAILED_BATCH_BUCKET: Name,
  /** Each queue's name, with that of the function that consumes its messages. Whole URLs would soon exceed 4 KB. */
  DEAD_LETTER_QUEUES: v.object({ urlPrefix: Name, consumers: v.record(Name, v.nullable(Name)) }),
  TOPIC_ARN: Name,
  CHANGE_QUEUE_URL: Name,
  JOB_QUEUES: v.object({ jobs: Name, deliveries: Name }),
  /** The WebSocket API stage's URLs: `socketUrl` for clients, `callbackUrl` for functions. Null with `live: false`. */
  LIVE: v.nullable(v.object({ socketUrl: Name, callbackUrl: Name })),
  PROVIDERS: v.array(Provider),
  /** Null unless `auth` is `cognito`. User ids derive from `providerName`. */
  USER_POOL: v.nullable(v.object({ id: Name, providerName: Name, hasMfa: v.boolean() })),
  ACCESS: v.object({
    /** True under `auth: none`. */
    open: v.boolean(),
    cacheSeconds: v.number(),
    defaultPlan: Name,
    plans: v.record(
      Name,
      v.object({ rate: v.number(), burst: v.number(), quota: v.number(), period: v.picklist(PERIODS) }),
    ),
  }),
  /** `corsOrigins`, and the hosted app's. */
  ORIGINS: Names,
  ARCHIVE_AFTER_DAYS: v.number(),
  HISTORY_DAYS: v.number(),
  /** The channels besides push, which is always on. */
  CHANNELS: v.array(v.picklist(['webhook', 'email', 'sms'])),
  WEBHOOK_ALLOW_HOSTS: Names,
  MESSAGING: v.object({
    email: v.optional(v.object({ from: Name, dailyCap: v.number() })),
    sms: v.optional(v.object({ senderId: v.optional(Name), dailyCap: v.number() })),
  }),
};
export type VariableName = keyof typeof VARIABLES;
export type VariableValue<Name extends VariableName> = v.InferOutput<(typeof VARIABLES)[Name]>;

/** Each function and its variables: the program must set exactly these, and the code can read no others. */
export const FUNCTIONS = {
  authorizer: ['TABLE_NAME', 'PROVIDERS'],
  api: ['API_URL', 'TABLE_NAME', 'ACCESS', 'ARCHIVE_TABLE_NAME', 'ARCHIVE_AFTER_DAYS', 'LIVE'],
  account: ['API_URL', 'TABLE_NAME', 'ACCESS', 'CHANNELS', 'WEBHOOK_ALLOW_HOSTS'],
  people: ['API_URL', 'TABLE_NAME', 'ACCESS', 'USER_POOL'],
  commands: ['API_URL', 'TABLE_NAME', 'ACCESS', 'ARCHIVE_AFTER_DAYS'],
  exports: ['API_URL', 'TABLE_NAME', 'ACCESS'],
  imports: ['API_URL', 'TABLE_NAME', 'ACCESS', 'IMPORT_BUCKET'],
  mcp: ['API_URL', 'TABLE_NAME', 'ACCESS', 'ARCHIVE_AFTER_DAYS', 'ORIGINS'],
  reference: ['API_URL'],
  relay: ['API_URL', 'TABLE_NAME', 'TOPIC_ARN', 'CHANGE_QUEUE_URL', 'JOB_QUEUES'],
  archiver: ['API_URL', 'TABLE_NAME', 'ARCHIVE_TABLE_NAME', 'TOPIC_ARN'],
  history: ['TABLE_NAME', 'HISTORY_DAYS'],
  changelog: ['TABLE_NAME', 'CHANGE_QUEUE_URL', 'LIVE'],
  connect: ['TABLE_NAME', 'LIVE'],
  fanout: ['TABLE_NAME'],
  courier: ['API_URL', 'TABLE_NAME', 'WEBHOOK_ALLOW_HOSTS', 'MESSAGING'],
  replayer: ['FAILED_BATCH_BUCKET', 'DEAD_LETTER_QUEUES'],
  sweeper: ['TABLE_NAME', 'JOB_QUEUES'],
  worker: ['TABLE_NAME', 'ARCHIVE_TABLE_NAME', 'IMPORT_BUCKET', 'ARCHIVE_AFTER_DAYS', 'LIVE'],
} as const satisfies Record<string, readonly VariableName[]>;
export type FunctionName = keyof typeof FUNCTIONS;
export const FUNCTION_NAMES = Object.keys(FUNCTIONS).filter((name): name is FunctionName => name in FUNCTIONS);
export type FunctionVariableName<F extends FunctionName> = (typeof FUNCTIONS)[F][number];
export type Environment<F extends FunctionName> = { [Name in FunctionVariableName<F>]: VariableValue<Name> };
