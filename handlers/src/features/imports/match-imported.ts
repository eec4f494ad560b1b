import { IMPORT_LIMITS, type ImportedTodo, type Todo } from '@todo-stack/shared-types';
import type { ParsedFile, ParsedRow } from '../../formats/import/collect.ts';
import { computeTickTickRowId } from '../../formats/import/ids/id-allocator.ts';
import { awaitAll, splitIntoChunks } from '../../platform/collections.ts';
import { getTodoKey } from '../../platform/items/todos.ts';
import type { ListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { toTodo } from '../todos/item.ts';

/** The number of ids read in one round of concurrent calls. */
const IDS_PER_ROUND = 1000;
const IDS_PER_CALL = 100;

/** Returns the todos of `file`. A row that was imported before gets the id of the stored todo, and adds a warning. */
export async function matchImportedTodos(
  table: Table,
  partition: ListPartition,
  file: ParsedFile,
): Promise<ImportedTodo[]> {
  const { rows, format, warnings } = file;
  const stored = await readTodos(
    table,
    partition,
    rows.flatMap(({ todo, releasedId }) => [todo.id, releasedId]),
  );
  const unmatched = rows.filter(({ todo }) => !stored.has(todo.id));
  const previousIds =
    format === 'ticktick'
      ? matchRowNumberedTodos(unmatched, await readRowNumberedTodos(table, partition, rows.length))
      : new Map(
          unmatched
            .filter(({ releasedId }) => stored.has(releasedId))
            .map(({ todo, releasedId }) => [todo.id, releasedId]),
        );

  return rows.map(({ todo, line, part }) => {
    if (stored.has(todo.id) || previousIds.has(todo.id)) {
      warnings.add({ cause: 'A row is skipped, as it was imported before', line, value: todo.description }, part);
    }
    const parentId = todo.parentId && (previousIds.get(todo.parentId) ?? todo.parentId);
    return { ...todo, id: previousIds.get(todo.id) ?? todo.id, ...(parentId && { parentId }) };
  });
}

async function readTodos(table: Table, partition: ListPartition, ids: string[]): Promise<Map<string, Todo>> {
  const todos = new Map<string, Todo>();
  for (const roundIds of splitIntoChunks([...new Set(ids)], IDS_PER_ROUND)) {
    const calls = splitIntoChunks(roundIds, IDS_PER_CALL).map((callIds) =>
      table.getMany(callIds.map((id) => getTodoKey(partition, id))),
    );
    for (const todo of (await awaitAll(calls)).flat().map(toTodo)) todos.set(todo.id, todo);
  }
  return todos;
}

/**
 * Reads the stored todos whose ids derive from a TickTick row number. That is an older id scheme, in which a task's id
 * differs between backups. Reading continues past `rowCount` until a round finds no todo, since a previous backup may
 * have been longer.
 */
async function readRowNumberedTodos(table: Table, partition: ListPartition, rowCount: number): Promise<Todo[]> {
  const todos: Todo[] = [];
  for (let firstRowIndex = 0; firstRowIndex <= IMPORT_LIMITS.rows; firstRowIndex += IDS_PER_ROUND) {
    const found = await readTodos(
      table,
      partition,
      Array.from({ length: IDS_PER_ROUND }, (_, index) => computeTickTickRowId(firstRowIndex + index)),
    );
    todos.push(...found.values());
    if (found.size === 0 && firstRowIndex + IDS_PER_ROUND > rowCount) break;
  }
  return todos;
}

/**
 * Maps row ids to stored todo ids, one to one. Matches by title and creation time first, and then, for edited titles,
 * by row number and creation time.
 */
function matchRowNumberedTodos(rows: ParsedRow[], todos: Todo[]): Map<string, string> {
  const previousIds = new Map<string, string>();
  const byTitle = Map.groupBy(todos, ({ description }) => description);
  const unclaimed = new Map(todos.map((todo) => [todo.id, todo]));
  function claimMatch({ todo }: ParsedRow, candidates: Todo[]): void {
    const eligible = candidates.filter(
      ({ id, createdAt }) => unclaimed.has(id) && (todo.createdAt ?? createdAt) === createdAt,
    );
    const match = eligible.find(({ done }) => done === todo.done) ?? eligible[0];
    if (match && !previousIds.has(todo.id) && unclaimed.delete(match.id)) previousIds.set(todo.id, match.id);
  }
  for (const row of rows) claimMatch(row, byTitle.get(row.todo.description) ?? []);
  for (const row of rows) {
    const rowNumberedTodo = unclaimed.get(row.releasedId);
    if (rowNumberedTodo && row.todo.createdAt) claimMatch(row, [rowNumberedTodo]);
  }
  return previousIds;
}
