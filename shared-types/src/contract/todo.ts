import * as v from 'valibot';
import { Count, DateOrDateTime, Id, pageFields, QueryFlag, REQUIRED, Timestamp, text } from './fields.ts';
import { AnyCasePriority, deduplicateTags, selectFieldProperty } from './todo-fields.ts';

/** What a client saves. Unknown and read-only fields are dropped. */
export const TodoInput = v.object({ id: v.optional(Id), ...selectFieldProperty('input') }, REQUIRED);
export type TodoInput = v.InferOutput<typeof TodoInput>;

/** A JSON merge patch: an omitted field stays, `null` clears. */
export const TodoPatch = v.partial(TodoInput);
export type TodoPatch = v.InferOutput<typeof TodoPatch>;

/** Deduplicates `tags` and `remindBefore`, and replaces an empty array with null. */
export function withNormalizedArrays<Patch extends Pick<TodoPatch, 'tags' | 'remindBefore'>>(patch: Patch): Patch {
  const { tags, remindBefore } = patch;
  return {
    ...patch,
    ...(tags && { tags: tags.length > 0 ? deduplicateTags(tags) : null }),
    ...(remindBefore && { remindBefore: remindBefore.length > 0 ? [...new Set(remindBefore)] : null }),
  };
}

function createReadOnlySchema(description: string): v.OptionalSchema<v.GenericSchema<string>, undefined> {
  return v.optional(v.pipe(v.string(), v.description(`Read-only. ${description}`)));
}

export const Todo = v.object({
  id: v.string(),
  ...selectFieldProperty('output'),
  version: Count,
  createdAt: Timestamp,
  updatedAt: Timestamp,
  completedAt: v.optional(Timestamp),
  completedBy: createReadOnlySchema('The user who completed it.'),
  lastCompletedAt: createReadOnlySchema('When an occurrence of a series was last completed.'),
  lastCompletedBy: createReadOnlySchema('The user who completed that occurrence.'),
  movedFrom: createReadOnlySchema("The original date of a series' current occurrence, if that has been moved."),
  assignedBy: createReadOnlySchema('The user who set `assignee`.'),
  reminderZone: createReadOnlySchema(
    'In a shared list, the time zone in which `remindBefore` counts from a `dueDate` that has no offset.',
  ),
  silencedUntil: createReadOnlySchema(
    'A client shows no reminder up to this time: it was snoozed, or was already past when it was set.',
  ),
  listId: createReadOnlySchema('Absent in the personal list.'),
});
export type Todo = v.InferOutput<typeof Todo>;

/** A todo in the response to a write. */
export const WrittenTodo = v.pipe(
  v.object({ ...v.partial(Todo).entries, ...v.pick(Todo, ['id', 'version']).entries }),
  v.description(
    'The whole todo. A credential without `todos:read` gets only `id` and `version`, unless it has just created the todo.',
  ),
);
export type WrittenTodo = v.InferOutput<typeof WrittenTodo>;

export const ArchivedTodo = v.object({ ...Todo.entries, archivedAt: Timestamp });
export type ArchivedTodo = v.InferOutput<typeof ArchivedTodo>;

/** A deleted todo or list can be restored for this many days. */
export const TRASH_DAYS = 30;

export const TrashedTodo = v.object({ ...Todo.entries, deletedAt: Timestamp, deletedBy: v.string() });
export type TrashedTodo = v.InferOutput<typeof TrashedTodo>;

/** In a URL's query, the "+" of an offset arrives as a space. */
function hasNoBarePlus(value: string): boolean {
  return !/T[\d:.]+ \d/.test(value);
}

export const filterFields = {
  done: v.optional(QueryFlag),
  category: v.optional(v.pipe(v.string(), v.description('The exact category.'))),
  priority: v.optional(AnyCasePriority),
  dueBefore: v.optional(v.pipe(v.string(), v.check(hasNoBarePlus, 'must have its "+" written as %2B'), DateOrDateTime)),
  q: v.optional(
    v.pipe(
      text(200),
      v.description('Text in the description, notes or category, whatever its case, accents and apostrophes.'),
    ),
  ),
};

export const TodoQuery = v.object({ ...filterFields, ...pageFields });
export type TodoQuery = v.InferOutput<typeof TodoQuery>;

export const DeleteQuery = v.object({
  subtasks: v.optional(
    v.pipe(QueryFlag, v.description('Also deletes the subtasks. By default they become top-level todos.')),
  ),
});

/** A todo's ETag. The creation time is in it so that a deleted and recreated todo does not repeat a tag. */
export function computeEtag(todo: Pick<Todo, 'version' | 'createdAt'>): string {
  return `"${todo.version}-${Date.parse(todo.createdAt).toString(36)}"`;
}

/** Returns an id that is unique across lists, since two lists may use the same todo id. No id contains a colon. */
export function getQualifiedTodoId({ id, listId }: Pick<Todo, 'id' | 'listId'>): string {
  return listId ? `${listId}:${id}` : id;
}
