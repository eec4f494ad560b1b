import * as v from 'valibot';
import { commonFields, getObjectIssueMessage, withDescription } from './command-fields.ts';
import { COMMAND_LIMITS } from './command-limits.ts';
import { DateOrDateTime, Flag, Id, REQUIRED, RequiredString, text } from './fields.ts';
import { Problem } from './problems.ts';
import { createRecordCommandSchema, WRITABLE_KINDS } from './record-commands.ts';
import { RecordRef, SyncRecord } from './records.ts';
import { Todo, TodoInput, TodoPatch, WrittenTodo } from './todo.ts';
import { TODO_LIMITS } from './todo-fields.ts';

const todoCommandFields = { ...commonFields, todoId: Id };
const dueDate = v.nullish(withDescription(DateOrDateTime, 'The occurrence that is meant.'));

const { id: _id, done: _done, ...settableFields } = TodoPatch.entries;
const seen = v.nullish(
  withDescription(
    v.object({ ...settableFields, done: TodoPatch.entries.done }, getObjectIssueMessage),
    'The values that the user saw; null for none.',
  ),
);

const subtasks = v.nullish(withDescription(Flag, 'Also deletes the subtasks. By default they become top-level todos.'));

export const NewTodo = v.object({ ...TodoInput.entries, priority: TodoPatch.entries.priority }, getObjectIssueMessage);
export type NewTodo = v.InferOutput<typeof NewTodo>;

const Changes = v.object(
  { ...settableFields, done: v.optional(v.never('is changed by complete and reopen')) },
  getObjectIssueMessage,
);

export const Command = v.variant(
  'type',
  [
    v.object({ ...commonFields, type: v.literal('add'), todoId: v.nullish(Id), todo: NewTodo }, getObjectIssueMessage),
    v.object({ ...todoCommandFields, type: v.literal('edit'), set: Changes, seen }, getObjectIssueMessage),
    v.object({ ...todoCommandFields, type: v.literal('complete'), dueDate }, getObjectIssueMessage),
    v.object({ ...todoCommandFields, type: v.literal('reopen'), dueDate }, getObjectIssueMessage),
    v.object({ ...todoCommandFields, type: v.literal('skip'), dueDate }, getObjectIssueMessage),
    v.object(
      {
        ...todoCommandFields,
        type: v.literal('move'),
        to: withDescription(v.nullable(Id), "A list's id, or null for the personal list."),
      },
      getObjectIssueMessage,
    ),
    v.object({ ...todoCommandFields, type: v.literal('delete'), seen, subtasks }, getObjectIssueMessage),
  ],
  'must be one of add, edit, complete, reopen, skip, move, delete',
);
export type Command = v.InferOutput<typeof Command>;
export type CommandByType<Type extends Command['type']> = Extract<Command, { type: Type }>;

/** An `add` with a quick-add line. The server parses `text`, and converts the command to an `add` with a `todo`. */
export const AddByText = v.object(
  {
    ...commonFields,
    type: v.literal('add'),
    todoId: v.nullish(Id),
    text: withDescription(
      text(TODO_LIMITS.description, RequiredString),
      'In place of `todo`: a quick-add line, such as `Dentist next tue 9:30 p1 #health`. It may name another list.',
    ),
  },
  getObjectIssueMessage,
);
export type AddByText = v.InferOutput<typeof AddByText>;

/** Every form of command that a request may contain. */
export const SentCommand = v.union([...Command.options, AddByText, ...WRITABLE_KINDS.map(createRecordCommandSchema)]);

export function getCommandTodoId({ id, todoId }: Pick<Command, 'id' | 'todoId'>): string {
  return todoId ?? id;
}

function createBatchSchema<Input, Output>(
  item: v.GenericSchema<Input, Output>,
): v.GenericSchema<{ commands: Input[] }, { commands: Output[] }> {
  const message = `must be a list of 1 to ${COMMAND_LIMITS.count} commands`;
  const commands = v.pipe(v.array(item, message), v.minLength(1, message), v.maxLength(COMMAND_LIMITS.count, message));
  return v.object({ commands }, REQUIRED);
}

export const Commands = createBatchSchema(SentCommand);

/** Validates only the request's envelope, so that a malformed command fails individually. */
export const UncheckedCommands = createBatchSchema(v.unknown());

export const OUTCOMES = ['applied', 'moot', 'refused', 'skipped', 'unknown'] as const;

export const CommandResult = v.object({
  id: withDescription(v.nullable(v.string()), 'Null for a command that had none.'),
  outcome: withDescription(
    v.picklist(OUTCOMES),
    'applied, now or before; moot, since it is already so; refused for good; skipped by `needs`; or unknown: send it again.',
  ),
  todo: v.optional(Todo),
  record: v.optional(SyncRecord),
  problem: v.optional(Problem),
});
export type CommandResult = v.InferOutput<typeof CommandResult>;

export const CommandResults = v.object({ results: v.array(CommandResult) });

/** A result for any credential. `CommandResult` is the narrower one that a credential with `todos:read` always gets. */
const WriteResult = v.object({
  ...CommandResult.entries,
  todo: v.optional(WrittenTodo),
  record: v.optional(v.union([SyncRecord, RecordRef])),
});
export type WriteResult = v.InferOutput<typeof WriteResult>;

export const WriteResults = v.object({ results: v.array(WriteResult) });

/** A command with an optional `id`, for a sender that generates the missing ids. */
export type CommandInput = WithOptionalId<v.InferInput<typeof SentCommand>>;
type WithOptionalId<Each> = Each extends unknown ? Omit<Each, 'id'> & { id?: string } : never;
