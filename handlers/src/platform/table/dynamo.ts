import type * as sdk from '@aws-sdk/client-dynamodb';
import { createSignedClient, type SignedCall } from '../aws/signed-client.ts';

type Attempt<Input, Output> = (input: Input, timeoutMs: number) => Promise<Output>;

/** The operations that a table needs, each as a single attempt. */
export interface DynamoClient {
  getItem: Attempt<sdk.GetItemInput, sdk.GetItemOutput>;
  putItem: Attempt<sdk.PutItemInput, sdk.PutItemOutput>;
  updateItem: Attempt<sdk.UpdateItemInput, sdk.UpdateItemOutput>;
  deleteItem: Attempt<sdk.DeleteItemInput, sdk.DeleteItemOutput>;
  query: Attempt<sdk.QueryInput, sdk.QueryOutput>;
  batchGetItem: Attempt<sdk.BatchGetItemInput, sdk.BatchGetItemOutput>;
  batchWriteItem: Attempt<sdk.BatchWriteItemInput, sdk.BatchWriteItemOutput>;
}

export const DYNAMODB = { name: 'dynamodb', target: 'DynamoDB_20120810', version: '1.0' } as const;

/** For synchronously invoked functions, whose cold start must not load the SDK. */
export function createSignedDynamo(call: SignedCall = createSignedClient(DYNAMODB)): DynamoClient {
  return {
    getItem: (input, timeoutMs) => call('GetItem', input, timeoutMs),
    putItem: (input, timeoutMs) => call('PutItem', input, timeoutMs),
    updateItem: (input, timeoutMs) => call('UpdateItem', input, timeoutMs),
    deleteItem: (input, timeoutMs) => call('DeleteItem', input, timeoutMs),
    query: (input, timeoutMs) => call('Query', input, timeoutMs),
    batchGetItem: (input, timeoutMs) => call('BatchGetItem', input, timeoutMs),
    batchWriteItem: (input, timeoutMs) => call('BatchWriteItem', input, timeoutMs),
  };
}
