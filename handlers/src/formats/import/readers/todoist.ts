import type { ColumnMapping, ColumnRole } from '../table/columns.ts';
import type { Row } from '../table/rows.ts';
import type { Table } from '../table/table.ts';
import { quoteValue, truncateSharedName } from '../text/strings.ts';
import type { ReadContext } from '../values/context.ts';
import { type Draft, type ExtraField, type ReaderEntry, warnUnreadValue } from '../values/draft.ts';
import { createTodoistTaskReader, getTodoistRowType } from './todoist-task.ts';

export const TODOIST_COLUMNS: [ColumnRole, string][] = [
  ['description', 'content'],
  ['notes', 'description'],
  ['priority', 'priority'],
  ['dueDate', 'date'],
  ['parentId', 'indent'],
];

const TYPES = ['task', 'section', 'note', 'meta'];
const MAX_INDENT = 10;

/** The columns that Todoist generates in a comment's or a section's row. */
const GENERATED_COLUMNS = ['type', 'author', 'date', 'datelang', 'timezone', 'iscollapsed', 'priority', 'indent'];

export function isTodoist(table: Table): boolean {
  if (!table.has('type', 'content')) return false;
  return hasTodoistColumns(table) || table.rows.every((row) => TYPES.includes(getTodoistRowType(table, row)));
}

export function hasTodoistColumns(table: Table): boolean {
  return table.has('indent') || table.has('datelang') || table.has('priority', 'date');
}

export function* readTodoist(table: Table, mapping: ColumnMapping, context: ReadContext): Generator<ReaderEntry> {
  const titleColumn = mapping.get('description');
  const readTask = createTodoistTaskReader(table, mapping, context);
  /** The other columns of a comment's or a section's row are blank, unless a comma has shifted its text. */
  const getUnexpectedFields = (row: Row, ...consumedColumns: (number | undefined)[]): ExtraField[] =>
    table.getExtraFields(row, [...GENERATED_COLUMNS, titleColumn, ...consumedColumns]);

  let section = '';
  let ancestors: Row[] = [];
  // Held back until the comments below it are read.
  let pendingTask: Draft | undefined;
  // The current section's row, until the section has a task.
  let emptySection: Row | undefined;

  function* flushTask(): Generator<Draft> {
    if (pendingTask) yield pendingTask;
    pendingTask = undefined;
  }

  function* reportEmptySection(): Generator<ReaderEntry> {
    if (!emptySection) return;
    const sectionDescription = table.getCell(emptySection, 'description');
    if (sectionDescription)
      yield { line: emptySection.line, message: `A section has no task, only ${quoteValue(sectionDescription)}.` };
    else yield { cause: 'A section has no task, and was left out', line: emptySection.line, value: section };
  }

  for (const row of table.rows) {
    const type = getTodoistRowType(table, row);
    const content = table.getCell(row, titleColumn);
    if (type === 'note' && pendingTask) {
      pendingTask.extraFields?.push(['Comment', content], ...getUnexpectedFields(row), ...table.getOverflowFields(row));
    } else if (type === 'section') {
      yield* flushTask();
      yield* reportEmptySection();
      [emptySection, section, ancestors] = [row, truncateSharedName(content), []];
    } else if (type === 'task') {
      yield* flushTask();
      const indent = table.getCell(row, mapping.get('parentId'));
      const depth = Math.min(Math.max(Number.parseInt(indent, 10) || 1, 1), MAX_INDENT) - 1;
      ancestors = ancestors.slice(0, depth);
      pendingTask = { ...readTask(row, section), parent: ancestors.at(-1) };
      if (!/^[\d.]*$/.test(indent)) pendingTask.warnings?.push(...warnUnreadValue('An indent', indent));
      const sectionDescription: ExtraField = ['Section', emptySection && table.getCell(emptySection, 'description')];
      pendingTask.extraFields?.push(
        sectionDescription,
        ...(emptySection ? getUnexpectedFields(emptySection, table.getColumnIndex('description')) : []),
      );
      emptySection = undefined;
      ancestors[depth] = row;
    } else if (type !== 'meta') {
      const cause =
        type === 'note'
          ? 'A comment has no task above it'
          : `The type ${quoteValue(table.getCell(row, 'type'))} is unknown`;
      yield { line: row.line, message: `${cause}: ${quoteValue(content || row.cells.filter(Boolean).join(', '))}.` };
    }
  }
  yield* flushTask();
  yield* reportEmptySection();
}
