import {
  BatchGetItemCommand,
  BatchWriteItemCommand,
  DeleteItemCommand,
  DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  QueryCommand,
  UpdateItemCommand,
} from '@aws-sdk/client-dynamodb';
import { buildSdkConfig, buildTimeoutOptions } from '../aws/sdk.ts';
import type { DynamoClient } from './dynamo.ts';

/** For background functions. */
export function createSdkDynamo(client: DynamoDBClient = new DynamoDBClient(buildSdkConfig())): DynamoClient {
  return {
    getItem: (input, timeoutMs) => client.send(new GetItemCommand(input), buildTimeoutOptions(timeoutMs)),
    putItem: (input, timeoutMs) => client.send(new PutItemCommand(input), buildTimeoutOptions(timeoutMs)),
    updateItem: (input, timeoutMs) => client.send(new UpdateItemCommand(input), buildTimeoutOptions(timeoutMs)),
    deleteItem: (input, timeoutMs) => client.send(new DeleteItemCommand(input), buildTimeoutOptions(timeoutMs)),
    query: (input, timeoutMs) => client.send(new QueryCommand(input), buildTimeoutOptions(timeoutMs)),
    batchGetItem: (input, timeoutMs) => client.send(new BatchGetItemCommand(input), buildTimeoutOptions(timeoutMs)),
    batchWriteItem: (input, timeoutMs) => client.send(new BatchWriteItemCommand(input), buildTimeoutOptions(timeoutMs)),
  };
}
