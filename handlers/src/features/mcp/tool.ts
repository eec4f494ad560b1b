import type { McpServer, StandardSchemaWithJSON, ToolAnnotations } from '@modelcontextprotocol/server';
import { toJsonSchema } from '@valibot/to-json-schema';
import type * as v from 'valibot';
import type { Caller } from '../../access/authorize-request.ts';
import { ApiError } from '../../platform/api-error.ts';
import { toApiError } from '../../platform/http/reply.ts';
import type { HttpExchange } from '../../platform/http/request.ts';
import { log, toErrorFields } from '../../platform/log.ts';
import type { TodoStore } from '../todos/commit.ts';

/** The context of the request that calls a tool. */
export interface ToolContext {
  store: TodoStore;
  caller: Caller;
  request: HttpExchange;
}

interface ToolDefinition<Input, Output> {
  description: string;
  annotations: ToolAnnotations;
  input: v.GenericSchema<unknown, Input>;
  output: v.GenericSchema<unknown, Output>;
  run(input: Input, context: ToolContext): Promise<NoInfer<Output>>;
  /** Whether `output` contains only failures. */
  isError?(output: NoInfer<Output>): boolean;
}

/** Registers a tool on the per-request server. */
export type ToolRegistrar = (server: McpServer, context: ToolContext) => void;

export function defineTool<Input, Output extends Record<string, unknown>>(
  name: string,
  { description, annotations, input, output, run, isError }: ToolDefinition<Input, Output>,
): ToolRegistrar {
  const config = {
    description,
    annotations: { ...annotations, openWorldHint: false },
    inputSchema: toStandardSchema(input, withoutBlanks),
    outputSchema: toStandardSchema(output),
  };
  return (server, context) => {
    server.registerTool(name, config, async (toolInput) => {
      const { logFields, requestId } = context.request;
      logFields.tool = name;
      try {
        const result = await run(toolInput, context);
        const content = [{ type: 'text' as const, text: JSON.stringify(result) }];
        return { content, structuredContent: result, isError: isError?.(result) };
      } catch (error) {
        // Errors are mapped here, since the MCP library would send any error's message to the client.
        if (!(error instanceof ApiError)) log('error', 'tool failed', { requestId, ...toErrorFields(error) });
        return { content: [{ type: 'text', text: toApiError(error).message }], isError: true };
      }
    });
  };
}

function toStandardSchema<Value>(
  schema: v.GenericSchema<unknown, Value>,
  preprocess = (value: unknown): unknown => value,
): StandardSchemaWithJSON<unknown, Value> {
  // `$schema` is omitted: MCP defaults to 2020-12, and clients that know only an older dialect then accept it too.
  const { $schema: _dialect, ...json } = toJsonSchema(schema, { target: 'draft-2020-12', ignoreActions: ['check'] });
  return {
    '~standard': {
      version: 1,
      vendor: 'valibot',
      validate: (value) => schema['~standard'].validate(preprocess(value)),
      jsonSchema: { input: () => json, output: () => json },
    },
  };
}

/** Removes empty strings, empty arrays and nulls recursively, since models send them for fields they mean to omit. */
function withoutBlanks(value: unknown): unknown {
  if (Array.isArray(value)) return value.filter((item) => !isBlank(item)).map(withoutBlanks);
  if (!(value instanceof Object)) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, withoutBlanks(item)]);
  return Object.fromEntries(entries.filter(([, item]) => !isBlank(item)));
}

function isBlank(value: unknown): boolean {
  return value === '' || value === null || (Array.isArray(value) && value.length === 0);
}
