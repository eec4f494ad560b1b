import { createHash } from 'node:crypto';
import * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import { ADMIN_GROUP } from '@todo-stack/shared-types';
import { parseArn, type Scope, withProtection } from './common/scope.ts';

const MFA_CONFIGURATIONS = { off: 'OFF', optional: 'OPTIONAL', required: 'ON' };
const TEMPORARY_PASSWORD_DAYS = 7;

export interface UserPool {
  resource: aws.cognito.UserPool;
  /** The administrators' group and the sign-in domain. */
  parts: pulumi.Resource[];
  issuer: pulumi.Output<string>;
  /** The origin of the hosted sign-in pages. */
  signInUrl: pulumi.Output<string>;
}

/** `appUrl` is the address that an invitation gives. */
export function createUserPool(scope: Scope, appUrl: pulumi.Output<string>): UserPool {
  const { signUp = 'closed', mfa = 'off', deletionProtection } = scope.settings;
  const pool = new aws.cognito.UserPool(
    scope.name('users'),
    {
      userPoolTier: 'LITE',
      usernameAttributes: ['email'],
      usernameConfiguration: { caseSensitive: false },
      autoVerifiedAttributes: ['email'],
      userAttributeUpdateSettings: { attributesRequireVerificationBeforeUpdates: ['email'] },
      accountRecoverySetting: { recoveryMechanisms: [{ name: 'verified_email', priority: 1 }] },
      passwordPolicy: { minimumLength: 12, temporaryPasswordValidityDays: TEMPORARY_PASSWORD_DAYS },
      adminCreateUserConfig: {
        allowAdminCreateUserOnly: signUp === 'closed',
        inviteMessageTemplate: appUrl.apply(buildInvitationTemplate),
      },
      mfaConfiguration: MFA_CONFIGURATIONS[mfa],
      softwareTokenMfaConfiguration: mfa === 'off' ? undefined : { enabled: true },
      deletionProtection: deletionProtection ? 'ACTIVE' : 'INACTIVE',
      tags: scope.tags,
    },
    withProtection(scope),
  );
  const adminGroup = new aws.cognito.UserGroup(
    scope.name('admins'),
    { userPoolId: pool.id, name: ADMIN_GROUP, description: 'May list users, change their plans and disable them' },
    scope.options,
  );
  const domain = new aws.cognito.UserPoolDomain(
    scope.name('sign-in'),
    {
      userPoolId: pool.id,
      // A prefix must be unique across accounts, and must not contain words like "aws", which hex digits cannot form.
      domain: pool.id.apply((id) => `todo-${createHash('sha256').update(id).digest('hex').slice(0, 16)}`),
      // The newer managed login is not in the Lite tier.
      managedLoginVersion: 1,
    },
    scope.options,
  );
  return {
    resource: pool,
    parts: [adminGroup, domain],
    issuer: pulumi.interpolate`https://${pool.endpoint}`,
    signInUrl: pulumi.interpolate`https://${domain.domain}.auth.${parseArn(pool.arn).region}.amazoncognito.com`,
  };
}

/** Cognito sends `emailMessage` as HTML. It is also the mail of a reset. */
function buildInvitationTemplate(
  appUrl: string,
): aws.types.input.cognito.UserPoolAdminCreateUserConfigInviteMessageTemplate {
  const escapedUrl = appUrl.replace(/[&<>"{]/g, (character) => `&#${character.charCodeAt(0)};`);
  const lines = [
    `Sign in to Todo at <a href="${escapedUrl}">${escapedUrl}</a>`,
    'E-mail address: {username}',
    // Punctuation after the password would look like a part of it.
    'Temporary password: {####}',
    `It works for ${TEMPORARY_PASSWORD_DAYS} days. When you sign in, you choose a password of your own.`,
  ];
  return {
    emailSubject: 'Your sign-in for Todo',
    emailMessage: lines.join('<br>\n'),
    // Never sent, but Cognito rejects the empty string that the provider would pass without it.
    smsMessage: 'Sign in as {username} with {####}',
  };
}

/** Creates a public client for the authorization code flow with PKCE. */
export function createPoolClient(
  scope: Scope,
  pool: UserPool,
  callbackUrls: pulumi.Input<pulumi.Input<string>[]>,
): aws.cognito.UserPoolClient {
  return new aws.cognito.UserPoolClient(
    scope.name('app'),
    {
      userPoolId: pool.resource.id,
      generateSecret: false,
      supportedIdentityProviders: ['COGNITO'],
      allowedOauthFlowsUserPoolClient: true,
      allowedOauthFlows: ['code'],
      allowedOauthScopes: ['openid', 'email', 'profile'],
      callbackUrls: callbackUrls,
      logoutUrls: callbackUrls,
      // The admin flow needs AWS credentials. An operator uses it to get a token for the smoke test.
      explicitAuthFlows: ['ALLOW_REFRESH_TOKEN_AUTH', 'ALLOW_USER_SRP_AUTH', 'ALLOW_ADMIN_USER_PASSWORD_AUTH'],
      // In days. Using a refresh token does not extend its validity.
      refreshTokenValidity: scope.settings.signInDays,
      preventUserExistenceErrors: 'ENABLED',
      enableTokenRevocation: true,
    },
    scope.options,
  );
}
