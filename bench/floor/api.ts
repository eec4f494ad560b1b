import type { APIGatewayProxyEventV2WithLambdaAuthorizer, APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import { requestJson } from './request-json.ts';

// The minimal handler for the same events: one table call, with no signature, validation, retry or log.

type Event = APIGatewayProxyEventV2WithLambdaAuthorizer<{ userId: string }>;
type Item = Record<string, { S?: string; N?: string; BOOL?: boolean }>;

const { TABLE_NAME: TableName, AWS_ENDPOINT_URL = '' } = process.env;
const FIELDS = ['id', 'description', 'priority', 'dueDate', 'notes', 'category', 'done', 'createdAt', 'updatedAt'];

function callDynamoDb(operation: string, input: object): Promise<{ Items?: Item[] }> {
  const headers = {
    'content-type': 'application/x-amz-json-1.0',
    'x-amz-target': `DynamoDB_20120810.${operation}`,
    'x-amz-date': '20260101T000000Z',
    authorization: 'AWS4-HMAC-SHA256 Credential=floor, SignedHeaders=host, Signature=0',
  };
  return requestJson(AWS_ENDPOINT_URL, headers, JSON.stringify({ TableName, ...input }));
}

function toTodo(item: Item): object {
  const todo: Record<string, unknown> = { version: Number(item.version?.N) };
  for (const name of FIELDS) todo[name] = item[name]?.S ?? item[name]?.BOOL;
  return todo;
}

export async function handler(event: Event): Promise<APIGatewayProxyStructuredResultV2> {
  const pk = { S: `USER#${event.requestContext.authorizer.lambda.userId}` };
  if (event.body) {
    const { id, description } = JSON.parse(event.body);
    await callDynamoDb('UpdateItem', {
      Key: { pk, sk: { S: `TODO#${id}` } },
      UpdateExpression: 'SET description = :description ADD version :one',
      ExpressionAttributeValues: { ':description': { S: description }, ':one': { N: '1' } },
    });
    return { statusCode: 204 };
  }
  const { Items = [] } = await callDynamoDb('Query', {
    ConsistentRead: true,
    KeyConditionExpression: 'pk = :pk AND begins_with(sk, :prefix)',
    ExpressionAttributeValues: { ':pk': pk, ':prefix': { S: 'TODO#' } },
  });
  return { statusCode: 200, body: JSON.stringify(Items.map(toTodo)) };
}
