import * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import { ADMIN_GROUP, type Provider, USER_POOL_PROVIDER } from '@todo-stack/shared-types';
import { createFunction, type TodoFunction } from '../common/function.ts';
import { allowActions, type Grant } from '../common/policy.ts';
import type { Scope } from '../common/scope.ts';
import { allowTableActions } from '../common/storage.ts';
import type { ProviderSettings } from '../settings/provider-schema.ts';

export interface PoolClient {
  issuer: pulumi.Output<string>;
  clientId: pulumi.Output<string>;
}

/** Creates the authorizer function, which trusts the user pool, if any, and the configured providers. */
export function createAuthorizer(scope: Scope, table: aws.dynamodb.Table, pool: PoolClient | undefined): TodoFunction {
  const configuredProviders = scope.settings.providers.map((provider) => configureProvider(scope, provider));
  const providers = [
    ...(pool ? [buildUserPoolProvider(pool)] : []),
    ...configuredProviders.map(({ provider }) => provider),
  ];
  return createFunction(scope, 'authorizer', {
    memorySize: 512,
    // API Gateway's timeout for an authorizer.
    timeout: 10,
    environment: { TABLE_NAME: table.name, PROVIDERS: pulumi.all(providers) },
    grants: [allowTableActions(table, 'GetItem'), ...configuredProviders.flatMap(({ grant }) => grant ?? [])],
  });
}

function buildUserPoolProvider(pool: PoolClient): pulumi.Output<Provider> {
  return pulumi.all([pool.issuer, pool.clientId]).apply(
    ([issuer, clientId]): Provider => ({
      kind: 'jwks',
      name: USER_POOL_PROVIDER,
      issuer,
      jwksUri: `${issuer}/.well-known/jwks.json`,
      algorithms: ['RS256'],
      audiences: [clientId],
      scopes: [],
      admin: { claim: 'cognito:groups', value: ADMIN_GROUP },
    }),
  );
}

function configureProvider(
  scope: Scope,
  settings: ProviderSettings,
): { provider: pulumi.Output<Provider>; grant?: Grant } {
  const { name, issuer, scopes, subjectClaim, alsoAccept, adminClaim, adminValue } = settings;
  const commonFields = {
    name,
    issuer,
    scopes,
    audiences: [settings.audience ?? []].flat(),
    admin: adminClaim ? { claim: adminClaim, value: adminValue } : undefined,
    subjectClaim,
    alsoAccept,
  };
  if (settings.kind === 'jwks') {
    const { kind, jwksUri, algorithms } = settings;
    return { provider: pulumi.output({ kind, ...commonFields, jwksUri, algorithms }) };
  }

  const secretValue = settings.kind === 'secret' ? settings.secret : settings.clientSecret;
  const parameter = new aws.ssm.Parameter(
    scope.name(`provider-${name}`),
    { type: aws.ssm.ParameterType.SecureString, value: pulumi.secret(secretValue), tags: scope.tags },
    scope.options,
  );
  // The aws/ssm key lets any principal in the account decrypt through SSM, so no KMS grant is needed.
  const grant = allowActions('ssm', parameter.arn, 'GetParameter');
  const withSecret = { ...commonFields, secretParameter: parameter.name };
  if (settings.kind === 'secret') return { provider: pulumi.output({ kind: settings.kind, ...withSecret }), grant };
  const { kind, jwksUri, algorithms, introspectionUrl, clientId, tokenPrefix, phantom } = settings;
  const introspectionFields = { introspectionUrl, clientId, tokenPrefix, phantom };
  return { provider: pulumi.output({ kind, ...withSecret, jwksUri, algorithms, ...introspectionFields }), grant };
}
