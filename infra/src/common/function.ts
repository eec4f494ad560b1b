import * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import type { BundleFiles } from '@todo-stack/handlers/bundler';
import type { Environment, FunctionName } from '@todo-stack/shared-types';
import { createCodeArchive, getBundleFiles } from './code.ts';
import { allowActions, buildPolicyDocument, type Grant } from './policy.ts';
import { type Scope, withDependencies } from './scope.ts';

const MAX_ENVIRONMENT_BYTES = 4096;

const TRUST_POLICY = JSON.stringify({
  Version: '2012-10-17',
  Statement: [{ Effect: 'Allow', Principal: { Service: 'lambda.amazonaws.com' }, Action: 'sts:AssumeRole' }],
});

export interface FunctionArgs<Variables> {
  memorySize: number;
  timeout: number;
  /** Non-string values are serialized as JSON. */
  environment: { [Name in keyof Variables]: pulumi.Input<Variables[Name]> };
  grants: Grant[];
}

export interface TodoFunction {
  name: string;
  lambda: aws.lambda.Function;
  logGroup: aws.cloudwatch.LogGroup;
  role: aws.iam.Role;
  /** Lambda checks the role's permissions when an event source mapping is created, so mappings depend on this. */
  policy: aws.iam.RolePolicy;
}

export function createLogGroup(scope: Scope, name: string, pathPrefix = ''): aws.cloudwatch.LogGroup {
  return new aws.cloudwatch.LogGroup(
    scope.name(name),
    {
      namePrefix: `${pathPrefix}/todo-stack/${pulumi.getStack()}/${scope.name(name)}-`,
      retentionInDays: scope.settings.logRetentionDays,
      tags: scope.tags,
    },
    scope.options,
  );
}

/** Creates a built-in function, with exactly the environment variables that the contract declares for `name`. */
export function createFunction<F extends FunctionName>(
  scope: Scope,
  name: F,
  args: FunctionArgs<Environment<F>>,
  extraFiles: BundleFiles = {},
): TodoFunction {
  const files = getBundleFiles(name).then((bundled) => ({ ...bundled, ...extraFiles }));
  return createFunctionFromFiles(scope, name, files, args);
}

/** Creates a function from `files`, with a dedicated log group and role. */
export function createFunctionFromFiles(
  scope: Scope,
  name: string,
  files: Promise<BundleFiles>,
  args: FunctionArgs<Record<string, unknown>>,
): TodoFunction {
  const { tags, options, settings } = scope;
  const logGroup = createLogGroup(scope, name);
  const role = new aws.iam.Role(scope.name(name), { assumeRolePolicy: TRUST_POLICY, tags }, options);
  const grants = [
    allowActions('logs', pulumi.interpolate`${logGroup.arn}:*`, 'CreateLogStream', 'PutLogEvents'),
    // These X-Ray actions have no resource type.
    ...(settings.tracing ? [allowActions('xray', '*', 'PutTraceSegments', 'PutTelemetryRecords')] : []),
    ...args.grants,
  ];
  const policy = new aws.iam.RolePolicy(
    scope.name(name),
    { role: role.name, policy: buildPolicyDocument(grants) },
    options,
  );
  const lambda = new aws.lambda.Function(
    scope.name(name),
    {
      // The enum aws.lambda.Runtime lacks this value. The provider validates it against the AWS SDK's list.
      runtime: 'nodejs26.x',
      architectures: ['arm64'],
      handler: 'index.handler',
      code: createCodeArchive(scope.name(name), files),
      role: role.arn,
      memorySize: args.memorySize,
      timeout: args.timeout,
      environment: { variables: serializeEnvironment(name, args.environment) },
      // The handlers write JSON lines themselves, which Lambda's JSON format would wrap.
      loggingConfig: { logFormat: 'Text', logGroup: logGroup.name },
      tracingConfig: { mode: settings.tracing ? 'Active' : 'PassThrough' },
      tags,
    },
    withDependencies(scope, policy),
  );
  return { name, lambda, logGroup, role, policy };
}

/** Allows the service `principal` to invoke the function, only from the resource `sourceArn`. */
export function createInvokePermission(
  scope: Scope,
  name: string,
  { lambda }: TodoFunction,
  principal: string,
  sourceArn: pulumi.Input<string>,
): aws.lambda.Permission {
  return new aws.lambda.Permission(
    scope.name(name),
    { action: 'lambda:InvokeFunction', function: lambda.name, principal, sourceArn },
    scope.options,
  );
}

function serializeEnvironment(
  name: string,
  environment: Record<string, unknown>,
): pulumi.Output<Record<string, string>> {
  return pulumi.output(environment).apply((values) => {
    const variables = Object.fromEntries(
      Object.entries(values).map(([key, value]) => [key, typeof value === 'string' ? value : JSON.stringify(value)]),
    );
    if (Buffer.byteLength(JSON.stringify(variables)) <= MAX_ENVIRONMENT_BYTES) return variables;
    throw new pulumi.RunError(
      `The environment of the ${name} function is over Lambda's 4 KB. Use fewer or shorter providers, plans, events, corsOrigins, webhookAllowHosts or variables.`,
    );
  });
}
