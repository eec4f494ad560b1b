import * as contract from '@todo-stack/shared-types';
import { type JsonSchema, toJsonSchema, toJsonSchemaDefs } from '@valibot/to-json-schema';
import type * as v from 'valibot';

/** The schemas that have a name in the OpenAPI document. */
const NAMED_SCHEMAS = {
  Todo: contract.Todo,
  WrittenTodo: contract.WrittenTodo,
  TodoInput: contract.TodoInput,
  TodoPatch: contract.TodoPatch,
  ArchivedTodo: contract.ArchivedTodo,
  TodoEvent: contract.TodoEvent,
  DeliveredEvent: contract.DeliveredEvent,
  Command: contract.SentCommand,
  List: contract.List,
  Member: contract.Member,
  Record: contract.SyncRecord,
  Invitation: contract.Invitation,
  Me: contract.Me,
  User: contract.User,
  ApiKey: contract.ApiKey,
  Subscription: contract.Subscription,
  Delivery: contract.Delivery,
  ImportJob: contract.ImportJob,
  Problem: contract.Problem,
};

// Custom checks, such as date validity, have no JSON Schema form. The fields' descriptions state them instead.
const OPTIONS = {
  target: 'draft-2020-12',
  typeMode: 'input',
  ignoreActions: ['check', 'to_lower_case'],
} satisfies Parameters<typeof toJsonSchema>[1];

const COMPONENT_OPTIONS = {
  ...OPTIONS,
  overrideRef: ({ referenceId }: { referenceId: string }) => `#/components/schemas/${referenceId}`,
};

export function buildNamedSchemas(): Record<string, JsonSchema> {
  return toJsonSchemaDefs(NAMED_SCHEMAS, COMPONENT_OPTIONS);
}

/**
 * Converts `schema` for the OpenAPI document, with references to `NAMED_SCHEMAS`. A custom route's schema may be
 * arbitrary, so anything that JSON Schema cannot express is left unconstrained. So is a lazy schema, which would need
 * its own component name.
 */
export function toEmbeddedSchema(schema: v.GenericSchema, typeMode: 'input' | 'output' = 'input'): JsonSchema {
  const {
    $schema: _dialect,
    $defs: _named,
    ...json
  } = toJsonSchema(schema, {
    ...COMPONENT_OPTIONS,
    typeMode,
    definitions: NAMED_SCHEMAS,
    errorMode: 'ignore',
    overrideSchema: ({ valibotSchema }) => (valibotSchema.type === 'lazy' ? {} : undefined),
  });
  return json;
}

export function toStandaloneSchema(schema: v.GenericSchema, $id: string): JsonSchema {
  return { $id, ...toJsonSchema(schema, OPTIONS) };
}
