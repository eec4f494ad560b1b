import * as v from 'valibot';
import { Archive } from './archive.ts';
import { MANAGED_POLICIES } from './managed-policies.ts';
import { ACCOUNT } from './provider.ts';

// The properties that the runtime reads for each supported resource kind, with the provider's defaults. A value that
// the runtime cannot emulate faithfully fails the schema.

const text = v.string();
const texts = v.optional(v.array(text), []);
const flag = v.optional(v.boolean(), false);
const nameAndArn = { name: text, arn: text };

function createJsonSchema<S extends v.GenericSchema>(schema: S): v.GenericSchema<string, v.InferOutput<S>> {
  return v.pipe(text, v.parseJson(), schema);
}

/** Pulumi accepts a policy as a JSON string or as an object. */
const policy = v.pipe(
  v.union([text, v.looseObject({})]),
  v.transform((value) => (typeof value === 'string' ? value : JSON.stringify(value))),
);
const policyArn = v.pipe(
  text,
  v.check(
    (arn) => MANAGED_POLICIES.has(arn) || arn.includes(`::${ACCOUNT}:`),
    ({ input }) => `${input} is not known here. Give its actions in an aws.iam.RolePolicy`,
  ),
);
// An omitted limit defaults to 0, as on AWS.
const limits = { throttlingRateLimit: v.optional(v.number(), 0), throttlingBurstLimit: v.optional(v.number(), 0) };
const stage = {
  name: text,
  autoDeploy: v.literal(true),
  defaultRouteSettings: v.optional(v.object(limits)),
  routeSettings: v.optional(v.array(v.object({ routeKey: text, ...limits })), []),
};
const invitationTemplate = v.object({
  emailSubject: v.optional(text, 'Your temporary password'),
  emailMessage: v.optional(text, 'Your username is {username} and temporary password is {####}.'),
});
const keySchemas = v.array(v.object({ attributeName: text, keyType: text }));

export const SUPPORTED_KINDS = {
  'apigatewayv2/api': v.object({
    id: text,
    protocolType: v.literal('HTTP'),
    apiEndpoint: text,
    executionArn: text,
    disableExecuteApiEndpoint: flag,
    corsConfiguration: v.optional(
      v.object({
        allowOrigins: texts,
        allowMethods: texts,
        allowHeaders: texts,
        exposeHeaders: texts,
        maxAge: v.optional(v.number()),
      }),
    ),
  }),
  'apigatewayv2/apiMapping': v.object({ domainName: text, stage: text, apiMappingKey: text }),
  'apigatewayv2/authorizer': v.object({
    id: text,
    authorizerType: v.literal('REQUEST'),
    authorizerUri: text,
    authorizerPayloadFormatVersion: v.literal('2.0'),
    enableSimpleResponses: v.literal(true),
    authorizerResultTtlInSeconds: v.optional(v.number(), 300),
    identitySources: v.optional(v.array(v.pipe(text, v.regex(/^\$request\.(header|querystring)\./))), []),
  }),
  'apigatewayv2/integration': v.object({
    id: text,
    integrationType: v.literal('AWS_PROXY'),
    integrationUri: text,
    payloadFormatVersion: v.literal('2.0'),
    timeoutMilliseconds: v.optional(v.number(), 30_000),
  }),
  'apigatewayv2/route': v.object({
    routeKey: v.pipe(text, v.regex(/^(GET|HEAD|POST|PUT|PATCH|DELETE) (\/([\w.:-]+|\{\w+\}))+$/)),
    target: text,
    authorizationType: v.optional(v.picklist(['NONE', 'CUSTOM']), 'NONE'),
    authorizerId: v.optional(text),
  }),
  'apigatewayv2/stage': v.object({ ...stage, accessLogSettings: v.optional(v.object({ format: text })) }),
  'cloudwatch/eventRule': v.object({
    ...nameAndArn,
    scheduleExpression: v.pipe(text, v.regex(/^rate\(\d+ minutes?\)$/)),
  }),
  'cloudwatch/eventTarget': v.object({ rule: text, arn: text }),
  'cloudwatch/logGroup': v.object(nameAndArn),
  'cognito/userPool': v.object({
    id: text,
    endpoint: text,
    adminCreateUserConfig: v.optional(
      v.object({ allowAdminCreateUserOnly: flag, inviteMessageTemplate: v.optional(invitationTemplate, {}) }),
      {},
    ),
    passwordPolicy: v.optional(v.object({ minimumLength: v.optional(v.number(), 8) }), {}),
    mfaConfiguration: v.optional(v.picklist(['OFF', 'OPTIONAL', 'ON']), 'OFF'),
  }),
  'cognito/userPoolClient': v.object({
    id: text,
    callbackUrls: texts,
    logoutUrls: texts,
    allowedOauthScopes: texts,
    refreshTokenValidity: v.optional(v.number(), 30),
    tokenValidityUnits: v.optional(v.object({ refreshToken: v.optional(v.literal('days')) })),
  }),
  'cognito/userPoolDomain': v.object({ domain: text }),
  'dynamodb/table': v.object({
    ...nameAndArn,
    hashKey: text,
    rangeKey: v.optional(text),
    attributes: v.array(v.object({ name: text, type: text })),
    globalSecondaryIndexes: v.optional(
      v.array(v.object({ name: text, keySchemas, projectionType: text, nonKeyAttributes: v.optional(v.array(text)) })),
      [],
    ),
    ttl: v.optional(v.object({ enabled: flag, attributeName: text })),
    streamArn: text,
    streamViewType: v.optional(v.literal('NEW_AND_OLD_IMAGES')),
  }),
  'iam/policy': v.object({ arn: text, policy }),
  'iam/role': v.object({
    ...nameAndArn,
    assumeRolePolicy: policy,
    inlinePolicies: v.optional(v.array(v.object({ policy: v.optional(policy) })), []),
    managedPolicyArns: v.optional(v.array(policyArn), []),
  }),
  'iam/rolePolicy': v.object({ role: text, policy }),
  'iam/rolePolicyAttachment': v.object({ role: text, policyArn }),
  'lambda/eventSourceMapping': v.pipe(
    v.object({
      uuid: text,
      eventSourceArn: v.pipe(text, v.regex(/^arn:aws:(sqs|dynamodb):/, "Map a queue or a table's stream")),
      functionName: text,
      batchSize: v.optional(v.number(), 10),
      functionResponseTypes: texts,
      filterCriteria: v.optional(v.object({ filters: v.array(v.object({ pattern: createJsonSchema(v.unknown()) })) })),
      scalingConfig: v.optional(v.object({ maximumConcurrency: v.number() })),
      startingPosition: v.optional(v.literal('TRIM_HORIZON')),
      bisectBatchOnFunctionError: flag,
      maximumRetryAttempts: v.optional(v.number(), -1),
      destinationConfig: v.optional(
        v.object({ onFailure: v.object({ destinationArn: v.pipe(text, v.includes(':s3:::')) }) }),
      ),
    }),
    v.forward(
      v.check(
        ({ eventSourceArn, filterCriteria }) => !(filterCriteria && eventSourceArn.includes(':sqs:')),
        "A queue's messages are not filtered here. Filter on its subscription, or in the handler",
      ),
      ['filterCriteria'],
    ),
  ),
  'lambda/function': v.object({
    ...nameAndArn,
    invokeArn: text,
    role: text,
    runtime: v.pipe(text, v.regex(/^nodejs(18|2[0246])\.x$/, 'Only Node runs here. Use nodejs26.x')),
    handler: text,
    code: Archive,
    layers: v.optional(v.strictTuple([], 'Layers are not fetched. Put their files in the code')),
    memorySize: v.optional(v.number(), 128),
    timeout: v.optional(v.number(), 3),
    environment: v.optional(v.object({ variables: v.optional(v.record(text, text), {}) })),
    loggingConfig: v.optional(v.object({ logGroup: v.optional(text) })),
    sourceMaps: v.optional(v.record(text, text), {}),
  }),
  'lambda/invocation': v.object({
    functionName: text,
    input: text,
    triggers: v.optional(v.record(text, text)),
    lifecycleScope: v.optional(v.literal('CREATE_ONLY')),
  }),
  'lambda/permission': v.object({ action: text, function: text, principal: text, sourceArn: v.optional(text) }),
  's3/bucket': v.object({ bucket: text, arn: text }),
  'sns/topic': v.object(nameAndArn),
  'sns/topicSubscription': v.object({
    topic: text,
    protocol: v.picklist(['sqs', 'lambda', 'email']),
    endpoint: text,
    rawMessageDelivery: flag,
    filterPolicy: v.optional(createJsonSchema(v.unknown())),
    filterPolicyScope: v.optional(v.literal('MessageAttributes')),
    redrivePolicy: v.optional(createJsonSchema(v.object({ deadLetterTargetArn: text }))),
  }),
  'sqs/queue': v.object({
    ...nameAndArn,
    url: text,
    fifoQueue: v.optional(v.literal(false)),
    maxMessageSize: v.optional(v.number(), 262_144),
    messageRetentionSeconds: v.optional(v.number(), 345_600),
    visibilityTimeoutSeconds: v.optional(v.number(), 30),
    redrivePolicy: v.optional(createJsonSchema(v.object({ deadLetterTargetArn: text, maxReceiveCount: v.number() }))),
  }),
  'sqs/queuePolicy': v.object({ queueUrl: text, policy }),
  'ssm/parameter': v.object({ ...nameAndArn, type: text, value: text }),
  // A WebSocket API's resources have the same Pulumi types as an HTTP API's, but different schemas.
  'websocket/api': v.object({ id: text, executionArn: text, routeSelectionExpression: text }),
  'websocket/integration': v.variant('integrationType', [
    v.object({
      id: text,
      integrationType: v.literal('AWS_PROXY'),
      integrationUri: text,
      payloadFormatVersion: v.optional(v.literal('1.0')),
      timeoutMilliseconds: v.optional(v.number(), 29_000),
    }),
    v.object({ id: text, integrationType: v.literal('MOCK'), requestTemplates: v.record(text, text) }),
  ]),
  'websocket/route': v.object({
    routeKey: v.picklist(['$connect', '$default']),
    target: text,
    authorizationType: v.optional(v.literal('NONE')),
  }),
  'websocket/stage': v.object(stage),
};

/** Kinds that are accepted but have no local effect. The app is served from its build directory, not CloudFront. */
export const INERT_KINDS = [
  'acm/certificate',
  'acm/certificateValidation',
  'apigatewayv2/domainName',
  'budgets/budget',
  'cloudfront/distribution',
  'cloudfront/originAccessControl',
  'cloudfront/responseHeadersPolicy',
  'cloudwatch/dashboard',
  'cloudwatch/logMetricFilter',
  'cloudwatch/metricAlarm',
  'cognito/userGroup',
  'lambda/functionRecursionConfig',
  'pulumi:providers:aws',
  'route53/record',
  's3/bucketLifecycleConfiguration',
  's3/bucketObjectv2',
  's3/bucketPolicy',
  's3/bucketPublicAccessBlock',
  'websocket/integrationResponse',
];
