import { checkCellCount, checkRowCount, createUnreadableFileError } from '../text/errors.ts';
import { isObject, type JsonObject, type ParsedJson, toText } from '../text/json.ts';
import type { ParseWarning } from '../text/parse-warning.ts';
import { splitWords, toLookupKey } from '../text/strings.ts';
import { matchColumns } from './columns.ts';
import type { Grid } from './grid.ts';
import type { Row } from './rows.ts';
import { Table } from './table.ts';

/** Keys under which a task holds its subtasks, or a file its tasks. */
const TASK_LIST_KEYS = splitWords('tasks todos cards items subtasks children checklist checklistitems');

/** Keys that hold the name of an object in a list, such as a label or a comment. */
const NAME_KEYS = ['name', 'title', 'description', 'text'];

/** Keys of lists whose items become categories or tags. Only an item's name is used, not its id or colour. */
const LABEL_LIST_KEYS = splitWords('labels tags categories projects');

const MAX_COLUMNS = 1000;

/** The keys above a nested object are repeated in the name of each of its columns. */
const MAX_PREFIX_LENGTH = 300;

/**
 * Converts JSON objects to a table with a column for each key. `objects` maps each row to its source object. A nested
 * object's keys become columns such as "due.date".
 */
export function readRecords(
  items: unknown[],
  { getItemLine }: ParsedJson,
): { grid: Grid; objects: Map<unknown, JsonObject> } {
  const columns = new Map<string, number>();
  const rows: Row[] = [];
  const objects = new Map<unknown, JsonObject>();
  const diagnostics: Grid['diagnostics'] = [];

  function fillRow(row: Row, object: JsonObject, prefix: string, titleKey: string | undefined): void {
    if (prefix.length > MAX_PREFIX_LENGTH)
      throw createUnreadableFileError('This JSON has keys that are too long to name columns.');
    for (const [key, value] of Object.entries(object)) {
      if (isObject(value)) fillRow(row, value, `${prefix}${key}.`, titleKey);
      else if (isTaskList(key, value)) addRows(value, row, titleKey);
      else row.cells[getOrAddColumn(prefix + key)] = formatCell(key, value);
    }
  }

  function getOrAddColumn(name: string): number {
    const index = columns.get(name) ?? columns.size;
    if (index === MAX_COLUMNS)
      throw createUnreadableFileError('This JSON has too many different keys to be a list of todos.');
    checkCellCount(columns.set(name, index).size * rows.length);
    return index;
  }

  function addRows(list: unknown[], parent?: Row, titleKey?: string): void {
    const isTitleList = list.every(isText);
    for (const [index, item] of list.entries()) {
      checkRowCount(rows.length + diagnostics.length + 1);
      const line = getItemLine(list, index);
      const object = isTitleList ? { title: item } : item;
      if (isObject(object)) {
        const row = { line, cells: [], parent };
        const task = renameTitleKey(titleKey, object);
        rows.push(row);
        objects.set(row, object);
        fillRow(row, task, '', titleKey ?? findTitleKey(task));
      } else {
        diagnostics.push({ line, message: `Item ${index + 1}: must be an object.` });
      }
    }
  }

  addRows(items);
  for (const row of rows) row.cells = Array.from(row.cells, (cell) => cell ?? '');
  return { grid: { table: new Table([...columns.keys()], rows), rowsAboveHeader: [], diagnostics }, objects };
}

export function isTaskList(key: string, value: unknown): value is unknown[] {
  return (
    TASK_LIST_KEYS.includes(toLookupKey(key)) &&
    Array.isArray(value) &&
    value.length > 0 &&
    (value.every(isTask) || value.every(isText))
  );
}

function isText(value: unknown): boolean {
  return typeof value === 'string';
}

function isTask(value: unknown): boolean {
  return isObject(value) && findTitleKey(value) !== undefined;
}

function findTitleKey(object: JsonObject = {}): string | undefined {
  const keys = Object.keys(object);
  return keys[matchColumns(keys.map(toLookupKey)).get('description') ?? -1];
}

/**
 * Renames `task`'s title key to `key`. A table has one title column, but a task may use "name" and its subtask "text".
 */
function renameTitleKey(key: string | undefined, task: JsonObject): JsonObject {
  const currentKey = key === undefined || key in task ? undefined : findTitleKey(task);
  return currentKey
    ? Object.fromEntries(Object.entries(task).map(([name, value]) => [name === currentKey ? key : name, value]))
    : task;
}

function formatCell(key: string, value: unknown): string {
  if (typeof value === 'boolean') return String(value);
  if (!Array.isArray(value)) return toText(value);
  const isLabelList = LABEL_LIST_KEYS.includes(toLookupKey(key));
  return value.map((item) => (isObject(item) ? formatListItem(item, isLabelList) : toText(item))).join(', ');
}

function formatListItem(item: JsonObject, isLabel: boolean): string {
  const name = NAME_KEYS.find((key) => item[key]);
  if (!name) return toText(item);
  const otherFields = Object.entries(item).flatMap(([key, value]) =>
    key !== name && toText(value) ? `${key}: ${toText(value)}` : [],
  );
  return toText(item[name]) + (isLabel || otherFields.length === 0 ? '' : ` (${otherFields.join(', ')})`);
}

/** The tasks of a file that is an object, as in {"tasks": [...]}, or that is one task. */
export function findTasks(root: unknown): { items: unknown[]; warnings: ParseWarning[] } {
  const lists = [...findLists(root)];
  const best = lists.find(([key, list]) => isTaskList(key, list)) ?? lists.find(([, list]) => list.every(isTask));
  if (!best && isTask(root)) return { items: [root], warnings: [] };
  if (!best) throw createUnreadableFileError('This is JSON, but it has no list of todos.');
  const others = lists.filter((list) => list !== best);
  return {
    items: best[1],
    warnings: others.map(([key]) => ({ cause: 'Another list in the JSON was left out', value: key })),
  };
}

function* findLists(value: unknown): Generator<[key: string, list: unknown[]]> {
  for (const [key, child] of Object.entries(isObject(value) ? value : {})) {
    if (isTaskList(key, child) || (Array.isArray(child) && child.some(isObject))) yield [key, child];
    else yield* findLists(child);
  }
}
