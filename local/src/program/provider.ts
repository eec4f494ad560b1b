import { createHash } from 'node:crypto';
import { buildPolicyDocument } from './policy-document.ts';

export const ACCOUNT = '000000000000';
export const POOL_CLIENT_ID = 'todostacklocalclient000000';

export type Properties = Record<string, unknown>;

interface ResourceContext {
  inputs: Properties;
  region: string;
  /** The physical name: `inputs.name`, or else the logical name with a suffix, as in Pulumi's auto-naming. */
  name: string;
  /** Returns `length` hex digits that are derived from the resource's URN, and so are the same on every run. */
  getHexId(length: number): string;
  buildArn(service: string, resource: string): string;
}

/** The outputs that AWS computes when it creates a resource, by kind. */
const COMPUTED_OUTPUTS: Record<string, (context: ResourceContext) => Properties> = {
  'acm/certificate': ({ buildArn, getHexId, inputs }) => ({
    arn: buildArn('acm', `certificate/${getHexId(32)}`),
    domainValidationOptions: [
      {
        resourceRecordName: `_${getHexId(32)}.${inputs.domainName}.`,
        resourceRecordType: 'CNAME',
        resourceRecordValue: `_${getHexId(32)}.acm-validations.aws.`,
      },
    ],
  }),
  'apigatewayv2/api': ({ buildArn, getHexId, region, inputs }) => ({
    id: getHexId(10),
    apiEndpoint: `${inputs.protocolType === 'WEBSOCKET' ? 'wss' : 'https'}://${getHexId(10)}.execute-api.${region}.amazonaws.com`,
    executionArn: buildArn('execute-api', getHexId(10)),
  }),
  'apigatewayv2/authorizer': ({ getHexId }) => ({ id: getHexId(6) }),
  'apigatewayv2/integration': ({ getHexId }) => ({ id: getHexId(7) }),
  'apigatewayv2/domainName': ({ inputs, getHexId, region }) => ({
    domainNameConfiguration: {
      ...Object(inputs.domainNameConfiguration),
      targetDomainName: `d-${getHexId(10)}.execute-api.${region}.amazonaws.com`,
      hostedZoneId: `Z${getHexId(13).toUpperCase()}`,
    },
  }),
  'cloudfront/distribution': ({ getHexId }) => ({
    arn: `arn:aws:cloudfront::${ACCOUNT}:distribution/${getHexId(14).toUpperCase()}`,
    domainName: `d${getHexId(13)}.cloudfront.net`,
  }),
  'cloudwatch/eventRule': ({ buildArn, name }) => ({ arn: buildArn('events', `rule/${name}`) }),
  'cloudwatch/logGroup': ({ buildArn, name }) => ({ arn: buildArn('logs', `log-group:${name}`) }),
  'cognito/userPool': ({ buildArn, getHexId, region }) => ({
    id: `${region}_${getHexId(9)}`,
    arn: buildArn('cognito-idp', `userpool/${region}_${getHexId(9)}`),
    endpoint: `cognito-idp.${region}.amazonaws.com/${region}_${getHexId(9)}`,
  }),
  // Fixed, so that `todo-stack token` works without running the program.
  'cognito/userPoolClient': () => ({ id: POOL_CLIENT_ID }),
  'dynamodb/table': ({ buildArn, name, inputs }) => ({
    arn: buildArn('dynamodb', `table/${name}`),
    streamArn: inputs.streamEnabled ? buildArn('dynamodb', `table/${name}/stream/2026-01-01T00:00:00.000`) : '',
  }),
  'iam/policy': ({ name }) => ({ arn: `arn:aws:iam::${ACCOUNT}:policy/${name}` }),
  'iam/role': ({ name }) => ({ arn: `arn:aws:iam::${ACCOUNT}:role/${name}` }),
  'lambda/eventSourceMapping': ({ getHexId }) => ({
    uuid: getHexId(32).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  }),
  'lambda/function': ({ buildArn, name, region }) => ({
    arn: buildArn('lambda', `function:${name}`),
    invokeArn: `arn:aws:apigateway:${region}:lambda:path/2015-03-31/functions/${buildArn('lambda', `function:${name}`)}/invocations`,
  }),
  'route53/record': ({ name }) => ({ fqdn: name.replace(/\.$/, '') }),
  's3/bucket': ({ inputs, name, region }) => {
    const bucket = inputs.bucket ?? name;
    return {
      id: bucket,
      bucket,
      arn: `arn:aws:s3:::${bucket}`,
      bucketRegionalDomainName: `${bucket}.s3.${region}.amazonaws.com`,
    };
  },
  'sns/topic': ({ buildArn, name }) => ({ id: buildArn('sns', name), arn: buildArn('sns', name) }),
  'sqs/queue': ({ buildArn, name, region }) => {
    const url = `https://sqs.${region}.amazonaws.com/${ACCOUNT}/${name}`;
    return { id: url, url, arn: buildArn('sqs', name) };
  },
  'ssm/parameter': ({ buildArn, name }) => ({ arn: buildArn('ssm', `parameter/${name.replace(/^\//, '')}`) }),
};

/** `lambda/function` for the type `aws:lambda/function:Function`. */
export function getResourceKind(type: string): string {
  return /^aws:([^:]+):/.exec(type)?.[1] ?? type;
}

/**
 * Emulates the AWS provider's outputs for a created resource. They are deterministic, so that stored data is found
 * under the same names on the next run.
 */
export function computeResourceOutputs(
  urn: string,
  type: string,
  logicalName: string,
  inputs: Properties,
  region: string,
): Properties {
  const digest = createHash('sha256').update(urn).digest('hex');
  const getHexId = (length: number): string => digest.slice(0, length);
  const generatedName = inputs.namePrefix ? `${inputs.namePrefix}${getHexId(26)}` : `${logicalName}-${getHexId(7)}`;
  const name = String(inputs.name ?? generatedName);
  const buildArn = (service: string, resource: string): string => `arn:aws:${service}:${region}:${ACCOUNT}:${resource}`;
  return { id: name, name, ...COMPUTED_OUTPUTS[getResourceKind(type)]?.({ inputs, region, name, getHexId, buildArn }) };
}

/** Emulates the provider functions that need no AWS account. Throws for any other `token`. */
export function invokeProviderFunction(token: string, args: Properties, region: string): Record<string, string> {
  if (token === 'aws:iam/getPolicyDocument:getPolicyDocument') return buildPolicyDocument(args);
  const resultsByToken: Record<string, Record<string, string>> = {
    'aws:index/getCallerIdentity:getCallerIdentity': { accountId: ACCOUNT, arn: `arn:aws:iam::${ACCOUNT}:root` },
    'aws:index/getPartition:getPartition': { partition: 'aws', dnsSuffix: 'amazonaws.com' },
    'aws:index/getRegion:getRegion': { region, name: region },
  };
  const result = resultsByToken[token];
  if (!result) throw new Error(`The local runtime cannot answer ${token}. Take the value from the configuration.`);
  return result;
}
