import { DateOrDateTime, PRIORITIES } from '@todo-stack/shared-types';
import { isCompletionIdempotent } from '@todo-stack/shared-types/rules';
import * as v from 'valibot';
import { invalid } from '../../platform/api-error.ts';
import { runToolCommands, type ToolResult, toToolResult, WRITE_TOOL_OUTPUT } from './results.ts';
import { defineTool, type ToolRegistrar } from './tool.ts';

export const MAX_TODOS = 25;

function createOptionalStringSchema(description: string): v.OptionalSchema<v.GenericSchema<string>, undefined> {
  return v.optional(v.pipe(v.string(), v.description(description)));
}

const todoReferenceFields = { id: v.string(), listId: v.optional(v.string()) };

/** Only the types are validated here, so that an invalid value fails its own command and not the whole call. */
const clearableFields = {
  dueDate: createOptionalStringSchema('2027-01-27 or 2027-01-27T09:30:00'),
  repeat: createOptionalStringSchema('An RRULE, like FREQ=WEEKLY;BYDAY=MO. Needs a dueDate.'),
  notes: v.optional(v.string()),
  category: v.optional(v.string()),
  tags: v.optional(v.array(v.string())),
  assignee: createOptionalStringSchema("A member's id."),
  parentId: createOptionalStringSchema('Makes it a subtask.'),
  remindBefore: v.optional(v.pipe(v.array(v.number()), v.description('Minutes before it is due.'))),
};
const editableFields = {
  description: v.optional(v.string()),
  priority: v.optional(v.picklist(PRIORITIES)),
  ...clearableFields,
};

function createBoundedArraySchema<Item extends v.GenericSchema>(
  item: Item,
): v.GenericSchema<unknown, v.InferOutput<Item>[]> {
  return v.pipe(v.array(item), v.maxLength(MAX_TODOS));
}

function withRepeatRule<Fields extends { repeat?: string }>({ repeat, ...otherFields }: Fields): object {
  return { ...otherFields, ...(repeat && { repeat: { rule: repeat } }) };
}

function toCommandTarget({ id, listId }: { id: string; listId?: string }): object {
  return { todoId: id, list: listId };
}

const addTodosTool = defineTool('add_todos', {
  description:
    `Adds up to ${MAX_TODOS} todos. Each of \`lines\` is read as the user would type it, in their time zone: ` +
    '"Dentist fri 3pm", "Bins every tue #Home +sam", with #list or #category, @tag, +assignee, p1 to p3, and ' +
    '!30m for a reminder. Use `todos` to give fields exactly. Results are for `lines` first. Calling again adds again.',
  annotations: { title: 'Add todos', readOnlyHint: false, destructiveHint: false, idempotentHint: false },
  input: v.strictObject({
    lines: v.optional(createBoundedArraySchema(v.string())),
    todos: v.optional(
      createBoundedArraySchema(
        v.strictObject({ ...editableFields, description: v.string(), listId: todoReferenceFields.listId }),
      ),
    ),
  }),
  ...WRITE_TOOL_OUTPUT,
  async run({ lines = [], todos = [] }, context) {
    const commands = [
      ...lines.map((text) => ({ type: 'add', text })),
      ...todos.map(({ listId, ...todo }) => ({ type: 'add', list: listId, todo: withRepeatRule(todo) })),
    ];
    if (commands.length === 0 || commands.length > MAX_TODOS) {
      throw invalid({ lines: `must be 1 to ${MAX_TODOS}, together with todos` });
    }
    return { results: (await runToolCommands(context, commands)).map(toToolResult) };
  },
});

const editTodosTool = defineTool('edit_todos', {
  description:
    'Changes todos, each named by its id and any listId. A field that is left out or empty stays as it is. ' +
    'To remove one, name it in `clear`. `tags` replaces all tags.',
  annotations: { title: 'Edit todos', readOnlyHint: false, destructiveHint: true, idempotentHint: true },
  input: v.strictObject({
    todos: createBoundedArraySchema(
      v.strictObject({
        ...todoReferenceFields,
        ...editableFields,
        clear: v.optional(v.array(v.keyof(v.object(clearableFields)))),
      }),
    ),
  }),
  ...WRITE_TOOL_OUTPUT,
  async run({ todos }, context) {
    const commands = todos.map(({ id, listId, clear = [], ...changes }) => ({
      type: 'edit',
      ...toCommandTarget({ id, listId }),
      set: { ...Object.fromEntries(clear.map((field) => [field, null])), ...withRepeatRule(changes) },
    }));
    return { results: (await runToolCommands(context, commands)).map(toToolResult) };
  },
});

const completeTodosTool = defineTool('complete_todos', {
  description:
    'Completes todos, each named by its id and any listId. One that repeats moves on to its next date, and needs ' +
    'the dueDate of the occurrence that was done, as find_todos gave it. `undo` reopens them instead.',
  annotations: { title: 'Complete todos', readOnlyHint: false, destructiveHint: true, idempotentHint: true },
  input: v.strictObject({
    todos: createBoundedArraySchema(v.strictObject({ ...todoReferenceFields, dueDate: v.optional(DateOrDateTime) })),
    undo: v.optional(v.boolean()),
  }),
  ...WRITE_TOOL_OUTPUT,
  async run({ todos, undo }, context) {
    const commands = todos.map((item) => ({
      type: undo ? 'reopen' : 'complete',
      ...toCommandTarget(item),
      dueDate: item.dueDate,
    }));
    if (undo) return { results: (await runToolCommands(context, commands)).map(toToolResult) };
    // An empty edit looks up each todo as any command does: it follows moves, and checks the caller's access.
    const lookupResults = await runToolCommands(
      context,
      todos.map((item) => ({ type: 'edit', ...toCommandTarget(item), set: {} })),
    );
    const earlyResults = lookupResults.map((result, index): ToolResult | undefined => {
      if (!result.todo) return toToolResult(result);
      if (isCompletionIdempotent(result.todo, todos[index]?.dueDate)) return undefined;
      const reason = 'It repeats, so give the dueDate of the occurrence that was done, which cannot be a later one.';
      return { ...toToolResult(result), outcome: 'refused', reason };
    });
    const completionResults = (
      await runToolCommands(
        context,
        commands.filter((_, index) => !earlyResults[index]),
      )
    ).map(toToolResult);
    return { results: earlyResults.flatMap((result) => result ?? completionResults.splice(0, 1)) };
  },
});

const deleteTodosTool = defineTool('delete_todos', {
  description:
    'Moves todos to the trash, each named by its id and any listId. For one that was done, use complete_todos.',
  annotations: { title: 'Delete todos', readOnlyHint: false, destructiveHint: true, idempotentHint: true },
  input: v.strictObject({ todos: createBoundedArraySchema(v.strictObject(todoReferenceFields)) }),
  ...WRITE_TOOL_OUTPUT,
  async run({ todos }, context) {
    const results = await runToolCommands(
      context,
      todos.map((item) => ({ type: 'delete', ...toCommandTarget(item) })),
    );
    // A model that omitted `listId` must not interpret the outcome `moot` as a deletion.
    const reason = 'That list has no such todo.';
    return {
      results: results.map((item) =>
        item.outcome === 'moot' ? { ...toToolResult(item), reason } : toToolResult(item),
      ),
    };
  },
});

export const WRITE_TOOLS: ToolRegistrar[] = [addTodosTool, editTodosTool, completeTodosTool, deleteTodosTool];
