import { attachLegacyDrafts, createLegacyLineConverter } from '../ids/legacy-drafts.ts';
import type { OutlineFormat } from '../outline/detect.ts';
import { isListItem, readPlainList } from '../outline/list.ts';
import { readMarkdown } from '../outline/markdown.ts';
import { readOrg } from '../outline/org.ts';
import { listNonBlankLines } from '../outline/outline-builder.ts';
import { extractPipeTables } from '../outline/pipe-tables.ts';
import { readTaskPaper } from '../outline/taskpaper.ts';
import { readTodoTxt } from '../readers/todo-txt.ts';
import { matchColumns } from '../table/columns.ts';
import { createGrid } from '../table/grid.ts';
import { createNoTodoColumnError } from '../table/header.ts';
import type { Row } from '../table/rows.ts';
import { createFileTooLargeError } from '../text/errors.ts';
import { countLineEnds, type Line, toLookupKey } from '../text/strings.ts';
import type { ReadContext } from '../values/context.ts';
import type { FilePart } from '../values/draft.ts';
import { openTable } from './table.ts';

/** Ten lines per todo, including blank lines. */
const MAX_LINES = 200_000;

const READERS = { org: readOrg, taskpaper: readTaskPaper, list: readPlainList, todotxt: readTodoTxt };

export interface SplitText {
  rawLines: string[];
  lines: Line[];
}

export function splitIntoLines(text: string): SplitText {
  if (countLineEnds(text.trimEnd()) >= MAX_LINES)
    throw createFileTooLargeError(`A text can have ${MAX_LINES} lines at most.`);
  const rawLines = text.trimEnd().split(/\r\n?|\n/);
  return { rawLines, lines: listNonBlankLines(rawLines) };
}

export function openOutline({ rawLines, lines }: SplitText, format: OutlineFormat, context: ReadContext): FilePart {
  const part =
    format === 'markdown' ? openMarkdown(lines, context) : { format, entries: READERS[format](lines, context) };
  return { ...part, entries: attachLegacyDrafts(part.entries, createLegacyLineConverter(rawLines, context)) };
}

function openMarkdown(lines: Line[], context: ReadContext): FilePart {
  const { tables, others: otherLines } = extractPipeTables(lines);
  const isUserMapping = context.columns !== undefined || context.header === false;

  function openPipeTable(rows: [Row, ...Row[]]): Omit<FilePart, 'format'> {
    const [{ line, cells }] = rows;
    if (!isUserMapping && !matchColumns(cells.map(toLookupKey)).has('description')) {
      return {
        entries: [{ cause: 'A table has no column of todos, and was left out', line, value: cells.join(', ') }],
      };
    }
    const header = context.header === false ? { line: 0, cells: cells.map(() => '') } : rows[0];
    return openTable(createGrid(rows, header), 'markdown', context);
  }

  const openedTables = tables.map((rows) => ({ line: rows[0].line, text: '|', ...openPipeTable(rows) }));
  const columns = openedTables.find((table) => table.columns)?.columns;
  if (tables[0] && !columns && !otherLines.some(({ text }) => isListItem(text)))
    throw createNoTodoColumnError(tables[0][0]);
  const mergedLines = [...otherLines, ...openedTables].sort((a, b) => a.line - b.line);
  const entries = readMarkdown(mergedLines, new Map(openedTables.map(({ line, entries }) => [line, entries])), context);
  return { format: 'markdown', columns, entries };
}
