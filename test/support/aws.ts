import { CognitoIdentityProvider } from '@aws-sdk/client-cognito-identity-provider';

/** Returns an SDK client's configuration for a local stack. By default it has the operator's credentials. */
export function buildLocalSdkConfig({ outputs }, accessKeyId = outputs.aws.accessKeyId) {
  const credentials = { accessKeyId, secretAccessKey: 'dummy' };
  return { endpoint: outputs.aws.endpoint, region: 'us-east-1', credentials, maxAttempts: 1 };
}

/** Returns a function that calls an operation of a local stack's user pool, such as `adminDisableUser`. */
export function createPoolCaller(stack, accessKeyId = undefined) {
  const client = new CognitoIdentityProvider(buildLocalSdkConfig(stack, accessKeyId));
  return (operation, input = {}) => client[operation]({ UserPoolId: stack.outputs.userPoolId, ...input });
}
