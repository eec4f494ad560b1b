import { type CommandResult, CommandResults, OUTCOMES } from '@todo-stack/shared-types';
import { v7 as uuidv7 } from 'uuid';
import * as v from 'valibot';
import { parseCommands } from '../commands/parse.ts';
import { runCommands } from '../commands/routes.ts';
import { TodoView, toTodoView } from './todo-view.ts';
import type { ToolContext } from './tool.ts';

const ToolResult = v.object({
  outcome: v.pipe(v.picklist(OUTCOMES), v.description('moot: it was so already. unknown: look before trying again.')),
  reason: v.optional(v.string()),
  // Four tools share this schema, and the other todo fields would make up a fifth of their definitions.
  todo: v.optional(v.looseObject(v.pick(TodoView, ['id', 'listId', 'description', 'dueDate', 'done']).entries)),
});
export type ToolResult = v.InferOutput<typeof ToolResult>;

/** The output definition shared by the write tools: one result for each todo, in input order. */
export const WRITE_TOOL_OUTPUT = {
  output: v.object({ results: v.array(ToolResult) }),
  isError: ({ results }: { results: ToolResult[] }) =>
    !results.some(({ outcome }) => outcome === 'applied' || outcome === 'moot'),
};

/** Validates and runs each command independently, as `POST /commands` does. */
export async function runToolCommands(
  { store, caller, request }: ToolContext,
  commands: object[],
): Promise<CommandResult[]> {
  const entries = parseCommands(
    commands.map((command) => ({ id: uuidv7(), ...command })),
    caller,
  );
  // The route requires `todos:read`, so each result has the complete todo.
  return v.parse(CommandResults, { results: await runCommands(store, caller, entries, request) }).results;
}

/** Omits `notes`, since the notes of 25 todos could exceed the response size limit. */
export function toToolResult({ outcome, problem, todo }: CommandResult): ToolResult {
  return { outcome, reason: problem?.detail, todo: todo && toTodoView({ ...todo, notes: undefined }) };
}
