import { randomUUID } from 'node:crypto';
import { Logger } from '@aws-lambda-powertools/logger';
import { injectLambdaContext } from '@aws-lambda-powertools/logger/middleware';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient, QueryCommand, UpdateCommand } from '@aws-sdk/lib-dynamodb';
import middy from '@middy/core';
import httpErrorHandler from '@middy/http-error-handler';
import jsonBodyParser from '@middy/http-json-body-parser';
import httpRouter from '@middy/http-router';
import type { APIGatewayProxyEventV2WithLambdaAuthorizer, APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import * as z from 'zod';

// The list and save routes as these libraries' guides would have them written. Each makes one table call.

type Event = APIGatewayProxyEventV2WithLambdaAuthorizer<{ userId: string }>;
type Result = APIGatewayProxyStructuredResultV2;
type Item = Record<string, unknown>;

const TableName = process.env.TABLE_NAME;
const logger = new Logger({ serviceName: 'todos' });
const table = DynamoDBDocumentClient.from(new DynamoDBClient({ endpoint: process.env.AWS_ENDPOINT_URL }));

const TodoInput = z.object({
  id: z.string().min(1).max(128).optional(),
  description: z.string().min(1).max(2000),
  priority: z.enum(['low', 'normal', 'high']),
  dueDate: z.iso.date().optional(),
  notes: z.string().max(16_384).optional(),
  category: z.string().max(100).optional(),
  done: z.boolean().default(false),
});

function buildJsonResponse(statusCode: number, value: unknown): Result {
  return { statusCode, headers: { 'content-type': 'application/json' }, body: JSON.stringify(value) };
}

function toTodo(item: Item = {}): Item {
  const { id, description, priority, dueDate, notes, category, done, version, createdAt, updatedAt } = item;
  return { id, description, priority, dueDate, notes, category, done, version, createdAt, updatedAt };
}

async function listTodos(event: Event): Promise<Result> {
  const { userId } = event.requestContext.authorizer.lambda;
  const todos: Item[] = [];
  let ExclusiveStartKey: Item | undefined;
  do {
    const page = await table.send(
      new QueryCommand({
        TableName,
        ConsistentRead: true,
        KeyConditionExpression: 'pk = :pk AND begins_with(sk, :prefix)',
        ExpressionAttributeValues: { ':pk': `USER#${userId}`, ':prefix': 'TODO#' },
        ExclusiveStartKey,
      }),
    );
    todos.push(...(page.Items ?? []).map(toTodo));
    ExclusiveStartKey = page.LastEvaluatedKey;
  } while (ExclusiveStartKey);
  logger.info('listed', { userId, count: todos.length });
  return buildJsonResponse(200, todos);
}

async function saveTodo(event: Event): Promise<Result> {
  const { userId } = event.requestContext.authorizer.lambda;
  const input = TodoInput.safeParse(event.body);
  if (!input.success) return buildJsonResponse(400, z.flattenError(input.error));
  const id = input.data.id ?? randomUUID();
  const fields = Object.entries({ ...input.data, id, updatedAt: new Date().toISOString() });
  const assignments = fields.map(([name]) => `#${name} = :${name}`).join(', ');
  const { Attributes } = await table.send(
    new UpdateCommand({
      TableName,
      Key: { pk: `USER#${userId}`, sk: `TODO#${id}` },
      UpdateExpression: `SET ${assignments}, createdAt = if_not_exists(createdAt, :updatedAt) ADD version :one`,
      ExpressionAttributeNames: Object.fromEntries(fields.map(([name]) => [`#${name}`, name])),
      ExpressionAttributeValues: {
        ...Object.fromEntries(fields.map(([name, value]) => [`:${name}`, value])),
        ':one': 1,
      },
      ReturnValues: 'ALL_NEW',
    }),
  );
  logger.info('saved', { userId, id });
  return input.data.id ? { statusCode: 204 } : buildJsonResponse(201, toTodo(Attributes));
}

export const handler = middy<Event, Result>()
  .use(injectLambdaContext(logger))
  .use(httpErrorHandler())
  .handler(
    httpRouter<Event, Result>([
      { method: 'GET', path: '/v1/todos', handler: listTodos },
      { method: 'POST', path: '/v1/todos', handler: middy(saveTodo).use(jsonBodyParser()) },
    ]),
  );
