import { CognitoIdentityProviderClient } from '@aws-sdk/client-cognito-identity-provider';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { S3Client } from '@aws-sdk/client-s3';
import type { StackAccess } from '../stack-access.ts';

/** A new table throttles writes until it has scaled. */
const MAX_ATTEMPTS = 10;

export interface Stack {
  outputs: StackAccess['outputs'];
  isLocal: boolean;
  dynamo: DynamoDBClient;
  s3: S3Client;
  cognito: CognitoIdentityProviderClient;
}

export function createStackClients({ outputs, clientConfig }: StackAccess): Stack {
  const config = { ...clientConfig, maxAttempts: MAX_ATTEMPTS };
  return {
    outputs,
    isLocal: clientConfig.endpoint !== undefined,
    dynamo: new DynamoDBClient(config),
    s3: new S3Client(config),
    cognito: new CognitoIdentityProviderClient(config),
  };
}
