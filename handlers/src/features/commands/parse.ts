import {
  AddByText,
  Command,
  createRecordCommandSchema,
  type RecordCommand,
  WRITABLE_KINDS,
} from '@todo-stack/shared-types';
import * as v from 'valibot';
import type { Caller } from '../../access/authorize-request.ts';
import { checkListIds } from '../../access/list-id.ts';
import { type ApiError, invalid, toValidationError } from '../../platform/api-error.ts';

/** A parsed command, or its validation error. `id` is null only if the input has no usable id. */
export type CommandEntry =
  { id: string; command: Command | RecordCommand } | { id: string | null; command?: undefined; error: ApiError };

/** An `add` whose quick-add `text` has not been parsed yet. */
export type QuickAddEntry = { id: string; line: AddByText };

const HasText = v.object({ type: v.literal('add'), text: v.nonNullish(v.unknown()), todo: v.optional(v.unknown()) });
const HasKind = v.object({ kind: v.nonNullish(v.unknown()) });
const HasId = v.object({ id: v.pipe(v.string(), v.maxLength(200)) });

const WithListId = v.fallback(v.object({ listId: v.optional(v.unknown()) }), {});
const ListFields = v.object({
  ...WithListId.entries,
  list: v.optional(v.unknown()),
  todo: WithListId,
  set: WithListId,
  record: WithListId,
});

const RECORD_COMMAND_SCHEMAS = new Map<unknown, v.GenericSchema<RecordCommand>>(
  WRITABLE_KINDS.map((kind) => [kind, createRecordCommandSchema(kind)]),
);

export function parseCommands(inputs: readonly unknown[], caller: Caller): (CommandEntry | QuickAddEntry)[] {
  const ids = inputs.map((input) => (v.is(HasId, input) ? input.id : null));
  return inputs.map((input, index) => {
    const parsed = parseCommand(input, ids[index] ?? null, (id) => ids.indexOf(id) >= index);
    const error = 'error' in parsed ? undefined : checkCommandList(input, caller);
    return error ? { id: parsed.id, error } : parsed;
  });
}

/** Returns an error if a command has no `list`, and a `listId` other than that of the list which it would go to. */
function checkCommandList(input: unknown, { partition, credential }: Caller): ApiError | undefined {
  const { list, listId, todo, set, record } = v.parse(ListFields, input);
  if (list) return undefined;
  // With `?list=`, the todo may be a deliberate copy from another list.
  const isNamedByRequest = partition.listId !== credential.listId;
  return checkListIds(isNamedByRequest ? [listId] : [listId, todo.listId, set.listId, record.listId], partition.listId);
}

function parseCommand(
  input: unknown,
  id: string | null,
  isLaterId: (id: string) => boolean,
): CommandEntry | QuickAddEntry {
  const hasText = v.is(HasText, input);
  if (hasText && input.todo) return { id, error: invalid({ text: 'cannot be given beside todo' }) };
  const schema = v.is(HasKind, input) ? RECORD_COMMAND_SCHEMAS.get(input.kind) : hasText ? AddByText : Command;
  if (!schema) return { id, error: invalid({ kind: `must be one of ${WRITABLE_KINDS.join(', ')}` }) };
  const result = v.safeParse(schema, input instanceof Object ? input : {}, {
    abortPipeEarly: true,
  });
  if (!result.success) return { id, error: toValidationError(result.issues.map(stripFieldPrefix)) };
  const command = result.output;
  if (command.needs && isLaterId(command.needs)) {
    return { id, error: invalid({ needs: 'must be the id of an earlier command' }) };
  }
  return 'text' in command ? { id: command.id, line: command } : { id: command.id, command };
}

/** Removes a leading `todo`, `record` or `set` from `issue.path`, so that errors name fields as for a POST or a PATCH. */
function stripFieldPrefix(issue: v.BaseIssue<unknown>): v.BaseIssue<unknown> {
  const [outer, field, ...rest] = issue.path ?? [];
  return field && ['todo', 'record', 'set'].includes(String(outer?.key)) ? { ...issue, path: [field, ...rest] } : issue;
}
