import { DeliveredEvent, routes, VERSION } from '@todo-stack/shared-types';
import type { JsonSchema } from '@valibot/to-json-schema';
import { buildNamedSchemas, toEmbeddedSchema } from './json-schema.ts';
import { buildOpenApiPaths, type Parameter, type Paths, STRING_SCHEMA } from './operations.ts';

export interface OpenApi {
  openapi: string;
  info: { title: string; version: string; description: string };
  servers: { url: string }[];
  paths: Paths;
  webhooks: Record<string, { post: object }>;
  components: { schemas: Record<string, JsonSchema>; securitySchemes: Record<string, Record<string, string>> };
}

const WEBHOOK_HEADERS = {
  'webhook-id': 'The same for each attempt at one delivery.',
  'webhook-timestamp': 'Seconds since the epoch.',
  'webhook-signature': "As Standard Webhooks specifies, with the subscription's secret.",
};

/** `ownPaths` holds the custom routes that the user's program added and described. */
export function openApiDocument(apiUrl: string, ownPaths: Paths = {}): OpenApi {
  const paths = buildOpenApiPaths(routes);
  for (const [path, operations] of Object.entries(ownPaths)) paths[path] = { ...paths[path], ...operations };
  const schemas = buildNamedSchemas();
  return {
    openapi: '3.1.0',
    info: {
      title: 'todo-stack',
      version: VERSION,
      description:
        'Lists are bare arrays, paged by limit and the Link header. Errors are RFC 9457 problem documents with a stable code; those of the gateway itself have only a message.',
    },
    servers: [{ url: apiUrl }],
    paths,
    webhooks: { event: { post: buildWebhookOperation() } },
    components: {
      schemas: {
        ...schemas,
        // Without examples, the viewer generates a sample body that clears every field.
        TodoInput: { ...schemas.TodoInput, examples: [{ description: 'Buy milk', priority: 'normal' }] },
        TodoPatch: { ...schemas.TodoPatch, examples: [{ done: true }] },
        ...buildErrorSchemas(schemas.Problem ?? {}),
      },
      securitySchemes: {
        bearer: {
          type: 'http',
          scheme: 'bearer',
          description:
            "An API key from the app's Settings, or an access token, which routes with the scope `account` need. On a local stack, `npx todo-stack token alice` prints one.",
        },
        basic: { type: 'http', scheme: 'basic', description: 'An API key as the password.' },
        feedKey: { type: 'apiKey', in: 'query', name: 'key', description: 'A key whose one scope is feeds:read.' },
      },
    },
  };
}

/**
 * `Problem` and `GatewayError` each declare the other's fields as optional, so that a generated client can read
 * `error.code` from either.
 */
function buildErrorSchemas(problem: JsonSchema): Record<string, JsonSchema> {
  const markNeverSent = (field: JsonSchema | boolean): JsonSchema => ({ ...Object(field), description: 'Never sent.' });
  const problemFields = Object.entries(problem.properties ?? {}).map(([name, field]) => [name, markNeverSent(field)]);
  return {
    Problem: { ...problem, properties: { ...problem.properties, message: markNeverSent(STRING_SCHEMA) } },
    GatewayError: {
      type: 'object',
      properties: { message: STRING_SCHEMA, ...Object.fromEntries(problemFields) },
      required: ['message'],
    },
  };
}

function buildWebhookOperation(): object {
  return {
    operationId: 'receiveEvent',
    summary: 'An event, sent to a subscription of the channel webhook',
    parameters: Object.entries(WEBHOOK_HEADERS).map(
      ([name, description]): Parameter => ({
        name,
        in: 'header',
        required: true,
        schema: { ...STRING_SCHEMA, description },
      }),
    ),
    requestBody: {
      required: true,
      content: { 'application/cloudevents+json': { schema: toEmbeddedSchema(DeliveredEvent) } },
    },
    responses: {
      '2XX': { description: 'The event is delivered.' },
      410: { description: 'The subscription is disabled.' },
      default: { description: 'The delivery is tried again later.' },
    },
  };
}
