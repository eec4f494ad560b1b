import type * as aws from '@pulumi/aws';
import type { Input } from '@pulumi/pulumi';
import type { EventType, Plan, ProblemCode, Role } from '@todo-stack/shared-types';
import type * as v from 'valibot';

export type { Plan };

/**
 * Each argument is also a key of the stack configuration. All are checked before any resource is made, and one that
 * another resource supplies as soon as it is known.
 */
export interface TodoApiArgs {
  /**
   * Turns on `monitoring`, and refuses `deletionProtection: false`, `auth: none`, wildcard origins, http issuers and
   * `webhookAllowHosts`.
   * @default false
   */
  production?: boolean;
  /**
   * Refuses to delete or replace the tables, the user pool and the buckets of user data, and to change the region or
   * the inputs of user ids.
   * @default true
   */
  deletionProtection?: boolean;
  /**
   * `cognito` creates a user pool, `external` trusts only `providers`, and `none` gives everybody one shared list.
   * @default 'cognito'
   */
  auth?: 'cognito' | 'external' | 'none';
  /**
   * Who may join the user pool: anyone, or only those whom an operator invites.
   * @default 'closed'
   */
  signUp?: 'open' | 'closed';
  /**
   * Whether the user pool asks for a code from an authenticator app (TOTP).
   * @default 'off'
   */
  mfa?: 'off' | 'optional' | 'required';
  /**
   * Days for which a sign-in to the user pool lasts, from 1 to 3650.
   * @default 365
   */
  signInDays?: number;
  /** Addresses that are invited to the user pool as administrators. Taking one out deletes and demotes nobody. */
  admins?: string[];
  /** Identity providers besides the user pool. */
  providers?: ProviderArgs[];
  /**
   * Where the user pool may send a browser after signing in or out. The hosted app's URL is added.
   * @default ['http://localhost:8100'], or [] with `production`
   */
  callbackUrls?: Input<Input<string>[]>;
  /**
   * How long the gateway remembers a credential. 0 also enables `x-api-key`.
   * @default 60
   */
  authorizerCacheSeconds?: number;
  /** Routes of your own, by method and path, like `GET /notes/{id}`. A function is given the tables and the topic. */
  routes?: Record<string, RouteArgs | ((parts: RouteParts) => RouteArgs)>;
  /** Handlers of events, by a name of up to 24 small letters, digits or `-`. Each gets a queue with dead letters. */
  events?: Record<string, EventArgs | ((parts: RouteParts) => EventArgs)>;
  /**
   * The stage's limit, which all callers share.
   * @default { rate: 50, burst: 100 }
   */
  throttle?: Throttle;
  /** Limits that replace `throttle`: by route key, like `POST /imports`, or one that is set on every route. */
  routeThrottle?: Throttle | Record<string, Throttle>;
  /**
   * Usage plans by name. Each sign-in and each API key is metered by itself.
   * @default { standard: { rate: 20, burst: 60, quota: 50000, period: 'day' } }
   */
  plans?: Record<string, Plan>;
  /** The plan of a user who has been given none. By default the only plan, or else `standard`. */
  defaultPlan?: string;
  /**
   * How many instances may work through each of the queues for history, sync, notifications and jobs, from 2 to 1000.
   * @default 2, which leaves the API a part of a new account's 10
   */
  queueConcurrency?: number;
  /** Adds a WebSocket API that tells clients when to sync. By default on, unless `domain` asks for mutual TLS. */
  live?: boolean;
  /**
   * Origins whose pages may call the API. The hosted app's is added.
   * @default ['*']
   */
  corsOrigins?: Input<Input<string>[]>;
  /**
   * Days from a todo's completion until it is archived. 0 archives as soon as TTL allows.
   * @default 30
   */
  archiveAfterDays?: number;
  /**
   * Days for which history is kept.
   * @default 365
   */
  historyDays?: number;
  /**
   * Days for which logs are kept: one of the values that CloudWatch offers.
   * @default 30
   */
  logRetentionDays?: number;
  /** Hosts, with or without a port, that webhooks may reach although they are not public https. */
  webhookAllowHosts?: string[];
  /** Turns on e-mail subscriptions. `from` must be verified in SES. `dailyCap` (50) is per user and per address. */
  email?: { from: string; dailyCap?: number } | false;
  /** Turns on SMS subscriptions. `dailyCap` (10) is per user and per number. */
  sms?: { senderId?: string; dailyCap?: number } | boolean;
  /** Serves the API under a name of your own. */
  domain?: DomainArgs;
  /**
   * Hosts the app in a private bucket behind CloudFront.
   * @default false
   */
  hostClient?: boolean;
  /** A directory with a built app to host in place of the one that ships with the project. */
  clientDirectory?: string;
  /** Creates the dashboard and the alarms. By default on with `production`, `alarmEmail` or `alarmTopicArn`. */
  monitoring?: boolean;
  /** Gets alarms and budget warnings, once the address has confirmed the mail from SNS. */
  alarmEmail?: string;
  /** An SNS topic in the stack's region that gets the alarms, in place of a new one. */
  alarmTopicArn?: Input<string>;
  /** Warns `alarmEmail` when the whole account's cost nears this many US dollars a month. */
  monthlyBudget?: number;
  /**
   * Turns on X-Ray for the functions.
   * @default false
   */
  tracing?: boolean;
}

export interface Throttle {
  /** Sustained requests a second. */
  rate: number;
  /** Requests that may be made at once. */
  burst: number;
}

export interface HandlerArgs {
  /** The file that exports `handler`: a path from the program's directory, an absolute one, or a `file:` URL. */
  handler: string | URL;
  /** Lets the handler read the list's todos, or also send commands, and gives its role what that takes. */
  todos?: 'read' | 'write';
  /** Variables for the handler to read from `process.env`. */
  environment?: Record<string, Input<string>>;
  /** What the function's role may do, besides logging and metering. */
  grants?: GrantArgs[];
  /**
   * In MB.
   * @default 512
   */
  memorySize?: number;
  /**
   * In seconds: at most 28 for a route, and 900 for events.
   * @default 10
   */
  timeout?: number;
}

export interface RouteArgs extends HandlerArgs {
  /** What the caller must hold. API keys can hold only the first two, and `public` needs no credential. */
  scope: 'todos:read' | 'todos:write' | 'account' | 'admin' | 'public';
  /** What the caller must be in the list that a request names. By default `viewer` to read, and `editor` to write. */
  role?: Role;
  /** Puts the route in `/openapi.json` and `/docs`, which anyone can read. It checks nothing. */
  openApi?: OpenApiArgs;
}

export interface OpenApiArgs {
  summary: string;
  /** The valibot schema that the handler gives to `query`. */
  query?: v.GenericSchema & { entries: v.ObjectEntries };
  /** The one that it gives to `body`. */
  body?: v.GenericSchema;
  /** By status, each with the schema of its JSON, if it has a body. */
  answers: Record<number, { description: string; schema?: v.GenericSchema }>;
  /** The handler's own refusals, like `conflict`. Those of authorization and of validation are added. */
  problems?: ProblemCode[];
}

export interface EventArgs extends HandlerArgs {
  /** The events that it is given, like `todo.completed`. */
  types: EventType[];
}

export interface GrantArgs {
  /** Like `dynamodb:GetItem`. */
  actions: string[];
  /** ARNs. */
  resources: Input<string>[];
}

/** The parts of the component that exist before its routes do. */
export interface RouteParts {
  table: aws.dynamodb.Table;
  archiveTable: aws.dynamodb.Table;
  /** It gets every event. */
  topic: aws.sns.Topic;
  /** Set under `auth: cognito`. */
  userPool: aws.cognito.UserPool | undefined;
}

export type ProviderArgs = JwksProviderArgs | SecretProviderArgs | IntrospectionProviderArgs;

export interface CommonProviderArgs {
  /** User ids derive from this name, so `deletionProtection` refuses a change of it. */
  name: string;
  /** The `iss` of its tokens. */
  issuer: Input<string>;
  /** Scopes that a token must all hold. */
  scopes?: string[];
  /**
   * The claim that tells users apart, by name or by a dotted path. User ids derive from it, as from `name`.
   * @default 'sub'
   */
  subjectClaim?: string;
  /** Tokens that are refused by default: ID tokens, and introspected ones that could as well be refresh tokens. */
  alsoAccept?: ('id-tokens' | 'untyped-tokens')[];
  /** The claim that marks administrators, by name or by a dotted path. */
  adminClaim?: string;
  /** The value that `adminClaim` must be or hold. Without it, the claim must be `true`. */
  adminValue?: string;
}

export interface PublicKeyArgs {
  /** Where the public keys are. By default found through OIDC discovery. */
  jwksUri?: Input<string>;
  /** The signature algorithms to accept. By default RS256, PS256, ES256 and EdDSA. */
  algorithms?: string[];
}

/** An OIDC issuer that signs JWTs with keys that it publishes. */
export interface JwksProviderArgs extends CommonProviderArgs, PublicKeyArgs {
  kind: 'jwks';
  /** A token must name one of these in `aud`. */
  audience: Input<string> | Input<string>[];
  /** The public client with which the app signs in, under `auth: external`. */
  clientId?: Input<string>;
  /** What the app asks for, with `openid`. By default `scopes` and, except at Cognito, `offline_access`. */
  signInScopes?: string[];
  /** The origin of the token endpoint, if it is not the issuer's. The hosted app may call it. */
  signInOrigin?: Input<string>;
}

/** An issuer that signs JWTs with HS256. */
export interface SecretProviderArgs extends CommonProviderArgs {
  kind: 'secret';
  /** A token must name one of these in `aud`. */
  audience: Input<string> | Input<string>[];
  /** At least 32 bytes. It is kept in SSM. */
  secret: Input<string>;
}

/** An issuer of opaque tokens, which is asked about each one (RFC 7662). */
export interface IntrospectionProviderArgs extends CommonProviderArgs, PublicKeyArgs {
  kind: 'introspection';
  /** If set, a token must name one of these in `aud`. */
  audience?: Input<string> | Input<string>[];
  /** By default found through OIDC discovery. */
  introspectionUrl?: Input<string>;
  /** The client as which the authorizer asks. */
  clientId: Input<string>;
  /** That client's secret. It is kept in SSM. */
  clientSecret: Input<string>;
  /** The server answers with a JWT, which is verified against its public keys. */
  phantom?: boolean;
  /** How its tokens start. With several such providers, this keeps a token from being sent to the wrong one. */
  tokenPrefix?: string;
}

export interface DomainArgs {
  /** Like `api.example.com`. */
  name: string;
  /** An ACM certificate in the stack's region. Without it, one is issued and validated through `hostedZoneId`. */
  certificateArn?: Input<string>;
  /** The Route 53 zone that gets the records. Without it, point the name at the output `domainTarget`. */
  hostedZoneId?: Input<string>;
  /**
   * Keeps the `execute-api` URL working beside the name, as feeds and apps that were given it need. Not with mutual TLS.
   * @default false
   */
  keepDefaultEndpoint?: boolean;
  /** Turns on mutual TLS: the `s3://` URI of a PEM file of trusted certificate authorities. */
  trustStoreUri?: Input<string>;
  /** That file's S3 version. Change it to make the gateway read the file again. */
  trustStoreVersion?: Input<string>;
  /** Proves that the name is yours. Mutual TLS needs it when the certificate is imported or private. */
  ownershipCertificateArn?: Input<string>;
}
