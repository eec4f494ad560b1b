import { PERIODS, type VariableValue } from '@todo-stack/shared-types';
import * as v from 'valibot';
import type { TodoApiArgs } from './args.ts';
import { ProviderSettings } from './provider-schema.ts';
import { Events, Routes } from './route-schema.ts';
import {
  createArraySchema,
  createEnumSchema,
  createInputSchema,
  createIntegerSchema,
  createNumberSchema,
  createObjectSchema,
  createPatternSchema,
  EmailAddress,
  Flag,
  Text,
} from './values.ts';

const RETENTION_DAYS = [
  1, 3, 5, 7, 14, 30, 60, 90, 120, 150, 180, 365, 400, 545, 731, 1096, 1827, 2192, 2557, 2922, 3288, 3653,
];

// Both limits are required and positive: API Gateway treats a missing limit as 0, and then rejects every request.
const Throttle = createObjectSchema({ rate: createNumberSchema(0.001, 1e6), burst: createIntegerSchema(1, 1e6) });

const RouteThrottle = v.lazy((value) =>
  value instanceof Object && ('rate' in value || 'burst' in value)
    ? Throttle
    : v.record(v.string(), Throttle, 'must be an object like {"POST /imports": {"rate": 1, "burst": 5}}.'),
);

const Plans = v.record(
  createPatternSchema(/^[\w-]{1,64}$/, 'named with 1 to 64 letters, digits, "-" or "_"'),
  createObjectSchema({ ...Throttle.entries, quota: createIntegerSchema(1, 1e12), period: createEnumSchema(PERIODS) }),
  'must be an object of plans by name.',
);

const Origin = createPatternSchema(
  /^(\*|https?:\/\/(\*|([a-z\d.-]+|\[[\da-f:]+\])(:\d+)?))$/,
  '"*" or an origin like https://app.example.com, in lower case and with no path or trailing slash',
);

const CallbackUrl = createPatternSchema(
  /^(https:\/\/[^\s#]+|http:\/\/(localhost|127\.0\.0\.1|\[::1\])([:/][^\s#]*)?|(?!https?:)[a-z][a-z\d.+-]*:\/\/[^\s#]*)$/,
  "an https URL, an app's own scheme, or http on localhost, and have no fragment",
);

const CertificateArn = createInputSchema(
  createPatternSchema(/^arn:[\w-]+:acm:[\w-]+:\d{12}:certificate\/\S+$/, 'the ARN of an ACM certificate'),
);

const Domain = createObjectSchema({
  name: createPatternSchema(
    /^(?=.{1,253}$)([a-z\d]([a-z\d-]{0,61}[a-z\d])?\.)+[a-z][a-z\d-]+$/,
    'a name like api.example.com',
  ),
  certificateArn: v.optional(CertificateArn),
  hostedZoneId: v.optional(
    createInputSchema(createPatternSchema(/^Z[A-Z\d]+$/, 'the id of a Route 53 zone, like Z0123456789ABC')),
  ),
  keepDefaultEndpoint: v.optional(Flag, false),
  trustStoreUri: v.optional(
    createInputSchema(createPatternSchema(/^s3:\/\/[^/]+\/.+/, 'a URI like s3://bucket/truststore.pem')),
  ),
  trustStoreVersion: v.optional(createInputSchema(Text)),
  ownershipCertificateArn: v.optional(CertificateArn),
});

const Email = createObjectSchema({ from: EmailAddress, dailyCap: v.optional(createIntegerSchema(1, 1e6)) });
const Sms = createObjectSchema({
  senderId: v.optional(
    createPatternSchema(/^(?=.*[a-z])[a-z\d-]{1,11}$/i, '1 to 11 letters, digits or "-", with a letter'),
  ),
  dailyCap: v.optional(createIntegerSchema(1, 1e6)),
});

export const Settings = createObjectSchema({
  production: v.optional(Flag, false),
  deletionProtection: v.optional(Flag, true),
  auth: v.optional(createEnumSchema(['cognito', 'external', 'none']), 'cognito'),
  // `signUp`, `mfa`, `admins`, `routes` and `events` have no default here, because spreading `argsFromConfig()` would then
  // overwrite a value that the program sets.
  signUp: v.optional(createEnumSchema(['open', 'closed'])),
  mfa: v.optional(createEnumSchema(['off', 'optional', 'required'])),
  signInDays: v.optional(createIntegerSchema(1, 3650), 365),
  admins: v.optional(createArraySchema(EmailAddress)),
  providers: v.optional(createArraySchema(ProviderSettings), []),
  callbackUrls: v.optional(createInputSchema(createArraySchema(createInputSchema(CallbackUrl)))),
  authorizerCacheSeconds: v.optional(createIntegerSchema(0, 3600), 60),
  routes: v.optional(Routes),
  events: v.optional(Events),
  throttle: v.optional(Throttle, { rate: 50, burst: 100 }),
  routeThrottle: v.optional(RouteThrottle, {}),
  plans: v.optional(Plans, { standard: { rate: 20, burst: 60, quota: 50_000, period: 'day' } }),
  defaultPlan: v.optional(Text),
  queueConcurrency: v.optional(createIntegerSchema(2, 1000), 2),
  live: v.optional(Flag),
  corsOrigins: v.optional(createInputSchema(createArraySchema(createInputSchema(Origin))), ['*']),
  archiveAfterDays: v.optional(createNumberSchema(0, 36_500), 30),
  historyDays: v.optional(createIntegerSchema(1, 36_500), 365),
  logRetentionDays: v.optional(createEnumSchema(RETENTION_DAYS), 30),
  webhookAllowHosts: v.optional(
    createArraySchema(createPatternSchema(/^[\w.:[\]-]+$/, 'a host, or a host and port, with no scheme')),
    [],
  ),
  email: v.optional(v.lazy((value) => (value === false ? v.literal(false) : Email))),
  sms: v.optional(v.lazy((value) => (typeof value === 'boolean' ? Flag : Sms))),
  domain: v.optional(Domain),
  hostClient: v.optional(Flag, false),
  clientDirectory: v.optional(Text),
  monitoring: v.optional(Flag),
  alarmEmail: v.optional(EmailAddress),
  alarmTopicArn: v.optional(
    createInputSchema(createPatternSchema(/^arn:[\w-]+:sns:[\w-]+:\d{12}:[\w-]+$/, 'the ARN of a standard SNS topic')),
  ),
  monthlyBudget: v.optional(createNumberSchema(1, 1e9)),
  tracing: v.optional(Flag, false),
} satisfies Record<keyof TodoApiArgs, v.GenericSchema>);
export type Settings = v.InferOutput<typeof Settings>;

export function getDefaultPlanName({ plans, defaultPlan }: Settings): string {
  const [firstPlan, ...otherPlans] = Object.keys(plans);
  return defaultPlan ?? (firstPlan !== undefined && otherPlans.length === 0 ? firstPlan : 'standard');
}

/** The default depends on `production`, which a program may set after `argsFromConfig()` has applied the defaults. */
export function getCallbackUrls({ callbackUrls, production }: Settings): NonNullable<Settings['callbackUrls']> {
  return callbackUrls ?? (production ? [] : ['http://localhost:8100']);
}

/** Builds the ACCESS environment variable: the settings that request authorization needs. */
export function buildAccessConfig(settings: Settings): VariableValue<'ACCESS'> {
  const { auth, authorizerCacheSeconds: cacheSeconds, plans } = settings;
  return { open: auth === 'none', cacheSeconds, defaultPlan: getDefaultPlanName(settings), plans };
}

/** The pool ignores letter case, so each address is returned once, in lower case. */
export function getAdminAddresses({ admins = [] }: Settings): string[] {
  return [...new Set(admins.map((address) => address.toLowerCase()))];
}

export function isMonitoringEnabled({ monitoring, production, alarmEmail, alarmTopicArn }: Settings): boolean {
  return monitoring ?? (production || alarmEmail !== undefined || alarmTopicArn !== undefined);
}

/** Off by default with mutual TLS, which a WebSocket API would bypass because it cannot require client certificates. */
export function isLiveEnabled({ live, domain }: Settings): boolean {
  return live ?? domain?.trustStoreUri === undefined;
}

export function isSingleThrottle(value: Settings['routeThrottle']): value is v.InferOutput<typeof Throttle> {
  return typeof value.rate === 'number';
}
