import type { ReadOptions } from '../values/context.ts';
import { readPriority, readState } from '../values/words.ts';
import { createGrid, type Grid } from './grid.ts';
import {
  type HeaderCandidate,
  hasDate,
  hasMultipleCells,
  isLikelyHeader,
  type RowSample,
  rankCandidates,
  requireHeader,
} from './header.ts';
import { isRow, type Row, readRows, sampleRows } from './rows.ts';

/** Tab is first so that it wins for a single column, whose commas are then left alone. */
const DELIMITERS = ['\t', ',', ';', '|'];

const SEPARATOR_LINE = /^"?sep=([\t !#-/:-@^|~])/i;

/** The evidence that a text is a table. */
export interface TableEvidence {
  /** A row that names the title column. */
  header?: HeaderCandidate;
  /** The first row of a table that has no `header`. */
  headerlessRow?: HeaderCandidate;
}

export function findTableEvidence(text: string): TableEvidence {
  const candidates = rankCandidates(sampleByDelimiter(text));
  const isDeclared = readDeclaredDelimiter(text) !== undefined;
  return {
    header: candidates.find((row) => row.roles.has('description') && (isDeclared || isLikelyHeader(row))),
    headerlessRow: candidates.find((row) => isDeclared || isGrid(row) || (row.roles.size > 2 && isLikelyHeader(row))),
  };
}

/** Reads CSV or other delimited text. `header` defaults to the most likely header row. */
export function readDelimited(
  text: string,
  options: ReadOptions,
  header: HeaderCandidate = requireHeader(sampleByDelimiter(text), options),
): Grid {
  const { delimiter = '\t' } = header;
  const rowsAndProblems = readRows(text, delimiter, header.cells.length);
  const grid = createGrid(dropSeparatorLine(rowsAndProblems.filter(isRow), delimiter), header);
  const problems = rowsAndProblems.filter((entry) => 'message' in entry).filter(({ line }) => line > header.line);
  return { ...grid, diagnostics: [...problems, ...grid.diagnostics] };
}

function sampleByDelimiter(text: string): RowSample[] {
  const declared = readDeclaredDelimiter(text);
  return (declared ? [declared] : DELIMITERS).map((delimiter) => ({
    delimiter,
    rows: dropSeparatorLine(sampleRows(text, delimiter), delimiter),
  }));
}

function readDeclaredDelimiter(text: string): string | undefined {
  return SEPARATOR_LINE.exec(text.trimStart())?.[1];
}

function dropSeparatorLine(rows: Row[], delimiter: string): Row[] {
  return rows[0] && SEPARATOR_LINE.test(rows[0].cells.join(delimiter)) ? rows.slice(1) : rows;
}

/**
 * Whether the rows have a uniform width. A list can have a comma or a pipe in each line by chance, so those delimiters
 * need more evidence.
 */
function isGrid(row: HeaderCandidate): boolean {
  const { cells, rowsBelow, delimiter } = row;
  const hasUniformWidth = rowsBelow.length > 0 && rowsBelow.every((other) => other.cells.length === cells.length);
  const isCode = (cell = ''): boolean => (readPriority(cell) ?? readState(cell)) !== undefined;
  const hasValues =
    rowsBelow.some(hasDate) || cells.some((_, index) => rowsBelow.every((other) => isCode(other.cells[index])));
  const hasTableEvidence =
    delimiter === '\t' ||
    delimiter === ';' ||
    row.roles.size > 0 ||
    hasValues ||
    (cells.length > 2 && rowsBelow.length > 1);
  return row.isFirst && hasMultipleCells(row) && hasUniformWidth && hasTableEvidence;
}
