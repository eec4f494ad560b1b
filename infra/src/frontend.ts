import type * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import type { PoolClient } from './api/authorizer.ts';
import type { Domain } from './api/domain.ts';
import { createSite, type Site } from './client-hosting.ts';
import type { Scope } from './common/scope.ts';
import { getCallbackUrls } from './settings/schema.ts';
import { buildExternalSignIn, buildUserPoolSignIn, type SignIn } from './sign-in.ts';
import { createPoolClient, createUserPool } from './user-pool.ts';

export interface Frontend {
  signIn: SignIn;
  site: Site | undefined;
  /** What must exist before the pool can invite an administrator. */
  signInResources: pulumi.Resource[];
  userPool?: aws.cognito.UserPool;
  userPoolClient?: aws.cognito.UserPoolClient;
  /** The user pool's issuer and client id, for the authorizer. */
  poolClient?: PoolClient;
}

/**
 * Creates the sign-in resources and the hosted app. They are interleaved because the app's security policy contains the
 * sign-in URLs, and the pool's invitation and callback URLs contain the app's URL.
 */
export function createFrontend(
  scope: Scope,
  region: pulumi.Output<string>,
  domain: Domain | undefined,
  liveUrl: pulumi.Output<string> | undefined,
): Frontend {
  const { settings } = scope;
  function createSiteIfHosted(...signInUrls: pulumi.Output<string | undefined>[]): Site | undefined {
    return settings.hostClient
      ? createSite(scope, [...getApiOrigins(scope, region, domain), liveUrl, ...signInUrls])
      : undefined;
  }
  if (settings.auth !== 'cognito') {
    const signIn = buildExternalSignIn(settings);
    const urls = [signIn.config.apply(({ issuer }) => issuer), signIn.config.apply(({ signInOrigin }) => signInOrigin)];
    return { signIn, signInResources: [], site: createSiteIfHosted(...urls) };
  }
  // The pool's own URLs would be a dependency cycle, since its invitation contains the app's URL.
  const site = createSiteIfHosted(
    pulumi.interpolate`https://cognito-idp.${region}.amazonaws.com`,
    pulumi.interpolate`https://*.auth.${region}.amazoncognito.com`,
  );
  const callbackUrls = pulumi.all([getCallbackUrls(settings), site ? [site.url] : []]).apply((lists) => lists.flat());
  const pool = createUserPool(scope, site?.url ?? callbackUrls.apply(([firstUrl = '']) => firstUrl));
  const userPoolClient = createPoolClient(scope, pool, callbackUrls);
  const poolClient = { issuer: pool.issuer, clientId: userPoolClient.id };
  return {
    signIn: buildUserPoolSignIn(poolClient, pool.signInUrl),
    site,
    signInResources: [...pool.parts, userPoolClient],
    userPool: pool.resource,
    userPoolClient,
    poolClient,
  };
}

/** Uses a wildcard for the API's id to avoid a dependency cycle: the API's CORS origins contain the site's URL. */
function getApiOrigins(
  { settings }: Scope,
  region: pulumi.Output<string>,
  domain: Domain | undefined,
): pulumi.Input<string>[] {
  const defaultEndpoint = pulumi.interpolate`https://*.execute-api.${region}.amazonaws.com`;
  if (!domain) return [defaultEndpoint];
  return [domain.origin, ...(settings.domain?.keepDefaultEndpoint ? [defaultEndpoint] : [])];
}
