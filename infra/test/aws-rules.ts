import { readFileSync } from 'node:fs';
import { Runtime } from '@aws-sdk/client-lambda';

// Checks of the program's resources against AWS's published constraints. Each exported function returns the violations.

const isInRange = (min, max) => (value) => value >= min && value <= max;
const matchesPattern = (pattern) => (value) => pattern.test(value);
const fitsInBytes = (maxBytes) => (value) =>
  Buffer.byteLength(typeof value === 'string' ? value : JSON.stringify(value)) <= maxBytes;
const matchesAllItems = (rule) => (values) => values.length > 0 && values.every(rule);
const isValidThrottle = ({ throttlingRateLimit, throttlingBurstLimit }) =>
  throttlingRateLimit > 0 && throttlingBurstLimit > 0;
const isValidCallbackUrl = matchesPattern(/^(https:\/\/|http:\/\/(localhost|127\.0\.0\.1|\[::1\]))[^#]*$/);
const RESERVED_VARIABLE_PATTERN =
  /^(_HANDLER|AWS_(DEFAULT_)?REGION|AWS_ACCESS_KEY|AWS_SECRET|AWS_SESSION|AWS_LAMBDA_|AWS_EXECUTION_ENV|LAMBDA_)/;

/** Predicates by resource kind and property. An unset property is not checked. */
const PROPERTY_RULES = {
  'apigatewayv2/api': {
    name: fitsInBytes(128),
    description: fitsInBytes(1024),
    corsConfiguration: ({ allowOrigins, allowCredentials, maxAge }) =>
      matchesAllItems(matchesPattern(/^(\*|https?:\/\/[^/]+)$/))(allowOrigins) && !allowCredentials && maxAge <= 86_400,
  },
  'apigatewayv2/authorizer': {
    name: matchesPattern(/^[\w.-]{1,128}$/),
    authorizerResultTtlInSeconds: isInRange(0, 3600),
  },
  'apigatewayv2/integration': { timeoutMilliseconds: isInRange(50, 30_000) },
  'apigatewayv2/route': { routeKey: matchesPattern(/^(\$connect|\$default|[A-Z]+ (\/([\w.:-]+|\{\w+\}))+)$/) },
  'apigatewayv2/stage': {
    defaultRouteSettings: isValidThrottle,
    routeSettings: (settings) => settings.every(isValidThrottle),
    accessLogSettings: ({ format }) =>
      format.includes('$context.requestId') && !format.includes('\n') && format.length <= 1024,
  },
  'budgets/budget': { name: matchesPattern(/^[^:\\]{1,100}$/) },
  'cloudfront/originAccessControl': { name: fitsInBytes(64) },
  'cloudfront/responseHeadersPolicy': {
    name: matchesPattern(/^[\w-]{1,128}$/),
    securityHeadersConfig: (headers) => fitsInBytes(1783)(headers.contentSecurityPolicy.contentSecurityPolicy),
  },
  'cloudwatch/dashboard': { dashboardName: matchesPattern(/^[\w-]{1,255}$/) },
  'cloudwatch/eventRule': {
    name: matchesPattern(/^[\w.-]{1,64}$/),
    scheduleExpression: matchesPattern(/^rate\((1 minute|([2-9]|\d\d+) minutes)\)$/),
  },
  'cloudwatch/eventTarget': { name: matchesPattern(/^[\w.-]{1,64}$/) },
  'cloudwatch/logGroup': { name: matchesPattern(/^(?!aws\/)[\w./#-]{1,512}$/) },
  'cloudwatch/metricAlarm': {
    name: fitsInBytes(255),
    alarmDescription: fitsInBytes(1024),
    period: (seconds) => seconds % 60 === 0,
  },
  'cognito/userPool': { name: matchesPattern(/^[\w\s+=,.@-]{1,128}$/) },
  'cognito/userPoolClient': {
    name: matchesPattern(/^[\w\s+=,.@-]{1,128}$/),
    callbackUrls: matchesAllItems(isValidCallbackUrl),
    logoutUrls: matchesAllItems(isValidCallbackUrl),
  },
  'cognito/userPoolDomain': { domain: matchesPattern(/^(?!.*(aws|amazon|cognito))[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/) },
  'dynamodb/table': {
    name: matchesPattern(/^[\w.-]{3,255}$/),
    globalSecondaryIndexes: matchesAllItems(
      (index) => /^[\w.-]{3,255}$/.test(index.name) && !index.hashKey && !index.rangeKey,
    ),
  },
  'iam/role': {
    name: matchesPattern(/^[\w+=,.@-]{1,64}$/),
    assumeRolePolicy: fitsInBytes(2048),
    // Deprecated, though the typings say so only in prose.
    inlinePolicies: () => false,
    managedPolicyArns: () => false,
  },
  'iam/rolePolicy': { name: matchesPattern(/^[\w+=,.@-]{1,128}$/), policy: fitsInBytes(10_240) },
  'lambda/eventSourceMapping': {
    maximumRetryAttempts: isInRange(-1, 10_000),
    filterCriteria: ({ filters }) => filters.length <= 5 && filters.every(({ pattern }) => fitsInBytes(4096)(pattern)),
    scalingConfig: ({ maximumConcurrency }) => isInRange(2, 1000)(maximumConcurrency),
  },
  'lambda/function': {
    runtime: (runtime) => Object.values(Runtime).includes(runtime),
    name: matchesPattern(/^[\w-]{1,64}$/),
    memorySize: isInRange(128, 3008),
    timeout: isInRange(1, 900),
    environment: ({ variables }) =>
      fitsInBytes(4096)(variables) && !Object.keys(variables).some(matchesPattern(RESERVED_VARIABLE_PATTERN)),
    // A new account's whole concurrency may be 10, of which none can be reserved.
    reservedConcurrentExecutions: () => false,
  },
  // The name becomes the statement's id.
  'lambda/permission': {
    name: matchesPattern(/^[\w-]{1,100}$/),
    sourceArn: matchesPattern(/^arn:aws:[\w-]+:[\w-]+:\d{12}:\S+$/),
  },
  's3/bucket': { bucket: matchesPattern(/^[a-z\d][a-z\d-]{1,61}[a-z\d]$/) },
  'sns/topic': { name: matchesPattern(/^[\w-]{1,256}$/), kmsMasterKeyId: (key) => key !== 'alias/aws/sns' },
  'sqs/queue': {
    name: matchesPattern(/^[\w-]{1,80}$/),
    messageRetentionSeconds: isInRange(60, 1_209_600),
    visibilityTimeoutSeconds: isInRange(0, 43_200),
    kmsMasterKeyId: (key) => key !== 'alias/aws/sqs',
  },
  'ssm/parameter': { name: matchesPattern(/^(?!aws|ssm)[\w.-]{1,900}$/i), value: fitsInBytes(4096) },
};

const TAG_PATTERN = /^[\p{L}\p{N}\s_.:/=+@-]{1,256}$/u;

export function findRuleViolations({ kind, logicalName, state }) {
  const rules = { tags: (tags) => Object.values(tags).every(matchesPattern(TAG_PATTERN)), ...PROPERTY_RULES[kind] };
  return Object.entries(rules).flatMap(([name, rule]) =>
    state[name] === undefined || rule(state[name]) ? [] : `${logicalName}.${name}`,
  );
}

/** Returns the inputs that the provider's typings mark as deprecated. */
export function findDeprecatedInputs({ kind, type, logicalName, inputs }) {
  const typings = readFileSync(new URL(import.meta.resolve(`@pulumi/aws/${kind}.d.ts`)), 'utf8');
  const name = type.split(':').at(-1);
  if (new RegExp(`@deprecated[^\\n]*\\n \\*/\\nexport declare class ${name} `).test(typings)) return [logicalName];
  const args = typings.slice(typings.indexOf(`export interface ${name}Args`));
  return [...args.matchAll(/@deprecated[^\n]*\n\s*\*\/\s*(\w+)/g)].flatMap(([, key]) =>
    key in inputs ? `${logicalName}.${key}` : [],
  );
}

/** The actions that the program may grant, by the form of resource that IAM defines for them. */
const ACTIONS_BY_RESOURCE_PATTERN = [
  [
    /^arn:aws:dynamodb:[^/]+\/[^/]+$/,
    'dynamodb',
    'GetItem PutItem UpdateItem DeleteItem Query BatchGetItem BatchWriteItem',
  ],
  [/^arn:aws:dynamodb:.*\/index\//, 'dynamodb', 'Query'],
  [/^arn:aws:dynamodb:.*\/stream\//, 'dynamodb', 'DescribeStream GetRecords GetShardIterator'],
  [
    /^arn:aws:cognito-idp:.*:userpool\//,
    'cognito-idp',
    'AdminAddUserToGroup AdminCreateUser AdminDeleteSoftwareToken AdminDeleteUser AdminDisableUser AdminEnableUser ' +
      'AdminGetUser AdminListGroupsForUser AdminRemoveUserFromGroup AdminSetUserPassword AdminUserGlobalSignOut ' +
      'ListUsers ListUsersInGroup',
  ],
  [/^arn:aws:execute-api:.*\/[A-Z]+\/@connections\//, 'execute-api', 'ManageConnections'],
  [/^arn:aws:lambda:.*:function:[\w-]+$/, 'lambda', 'InvokeFunction'],
  [/^arn:aws:logs:.*:log-group:[^:]+:\*$/, 'logs', 'CreateLogStream PutLogEvents'],
  [/^arn:aws:s3:::[^/]+$/, 's3', 'ListBucket'],
  [/^arn:aws:s3:::[^/]+\/./, 's3', 'GetObject PutObject DeleteObject'],
  [/^arn:aws:ses:.*:(identity|configuration-set)\//, 'ses', 'SendEmail'],
  [/^arn:aws:sns:/, 'sns', 'Publish'],
  [/^arn:aws:sqs:/, 'sqs', 'SendMessage ReceiveMessage DeleteMessage GetQueueAttributes'],
  [/^arn:aws:ssm:.*:parameter\//, 'ssm', 'GetParameter'],
  [/^\*$/, 'dynamodb', 'ListStreams'],
  [/^\*$/, 'ses', 'GetSuppressedDestination'],
  [/^\*$/, 'sms-voice', 'SendTextMessage'],
  [/^\*$/, 'xray', 'PutTraceSegments PutTelemetryRecords'],
];

/** Returns the actions that do not exist, are wildcards, or do not apply to the statement's resource. */
export function findInvalidActions({ Action, Resource, NotResource }) {
  const validActions = ACTIONS_BY_RESOURCE_PATTERN.filter(([pattern]) =>
    [Resource ?? NotResource].flat().every((resource) => pattern.test(resource)),
  ).flatMap(([, service, names]) => names.split(' ').map((name) => `${service}:${name}`));
  return Action.filter((action) => !validActions.includes(action));
}
