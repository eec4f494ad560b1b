import { applyCommand, pickDeletedTodoMetadata, type TodoState } from '@todo-stack/shared-types/rules';
import type { ListAccess } from '../../access/membership.ts';
import { getTodoKey, type TodoItem } from '../../platform/items/todos.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import { finishCascade } from './cascade.ts';
import { buildRuleContext, type CommitOptions, convertCommandError, type TodoWriter } from './commit.ts';
import { readStoredEntry } from './stored-entry.ts';
import { storeResult } from './write.ts';

/**
 * Runs an `add` for a todo from a file, the archive or the trash, which keeps its metadata. Returns the todo that already has the
 * id, if there is one.
 */
export async function insertTodo(
  writer: TodoWriter,
  listAccess: ListAccess,
  todo: TodoState,
  attributes?: CommitOptions['attributes'],
): Promise<TodoItem | undefined> {
  const key = getTodoKey(listAccess.partition, todo.id);
  // These values are complete, and stay even if the assignee has left or the rule has no further occurrence.
  const { repeat, assignee, version, updatedAt, ...fields } = todo;
  const context = buildRuleContext(listAccess, writer.author, 'UTC');
  const added = applyCommand(
    undefined,
    { id: todo.id, type: 'add', todo: fields },
    context,
    pickDeletedTodoMetadata(todo),
  );
  if (added.outcome === 'refused') throw convertCommandError(added.refusal);
  if (added.outcome === 'moot' || !added.todo) throw new Error('An add command gave no todo');
  const result = { ...added, todo: { ...added.todo, repeat, assignee, version, updatedAt } };
  const options = { timeZone: context.timeZone, writeSource: 'restore', attributes } as const;
  const { existingTodo } = await retryOnConflict<{ existingTodo?: TodoItem }>(async (attemptIndex) => {
    // The key is usually free, so the first attempt does not read it.
    const entry = attemptIndex === 0 ? undefined : await readStoredEntry(writer.table, key);
    if (entry?.type === 'todo') return { existingTodo: entry };
    if (entry?.cascade) return void (await finishCascade(writer, key));
    return (await storeResult(writer, { key, entry }, result, options)) && {};
  });
  return existingTodo;
}
