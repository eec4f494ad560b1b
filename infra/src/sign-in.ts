import * as pulumi from '@pulumi/pulumi';
import type { ClientConfig } from '@todo-stack/shared-types';
import type { PoolClient } from './api/authorizer.ts';
import type { Settings } from './settings/schema.ts';

export interface SignIn {
  issuer?: pulumi.Output<string>;
  clientId?: pulumi.Output<string>;
  /** The sign-in fields of the app's `config.json`. */
  config: pulumi.Output<Omit<ClientConfig, 'apiUrl'>>;
}

const COGNITO_ISSUER = /^https:\/\/(?:issuer-)?cognito-idp\.([\w-]+)\.amazonaws\.com\//;

export function buildUserPoolSignIn({ issuer, clientId }: PoolClient, signInUrl: pulumi.Output<string>): SignIn {
  const logoutUrl = pulumi.interpolate`${signInUrl}/logout`;
  return { issuer, clientId, config: pulumi.output({ issuer, clientId, scope: 'openid email', logoutUrl }) };
}

/**
 * Builds the sign-in settings without a user pool, from the first `jwks` provider, preferring one with a `clientId`.
 */
export function buildExternalSignIn({ providers }: Settings): SignIn {
  const jwksProviders = providers.filter((provider) => provider.kind === 'jwks');
  const provider = jwksProviders.find(({ clientId }) => clientId) ?? jwksProviders[0];
  if (!provider) return { config: pulumi.output({}) };
  const config = pulumi.output(provider).apply(({ issuer, clientId, audience, scopes, signInScopes, signInOrigin }) => {
    // Cognito always issues a refresh token, and rejects `offline_access`. Its token endpoint is on the pool's domain.
    const [isCognito, region] = COGNITO_ISSUER.exec(issuer) ?? [];
    const requestedScopes = signInScopes ?? (isCognito ? scopes : ['offline_access', ...scopes]);
    return {
      issuer,
      clientId,
      scope: [...new Set(['openid', ...requestedScopes])].join(' '),
      audience: [audience].flat()[0],
      signInOrigin: signInOrigin ?? (isCognito && `https://*.auth.${region}.amazoncognito.com`),
    };
  });
  const { issuer, clientId } = provider;
  return { issuer: pulumi.output(issuer), clientId: clientId ? pulumi.output(clientId) : undefined, config };
}
