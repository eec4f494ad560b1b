import type { ImportProblem } from '@todo-stack/shared-types';
import { checkRowCount } from '../text/errors.ts';
import type { ParseWarning } from '../text/parse-warning.ts';
import type { Row } from './rows.ts';
import { Table } from './table.ts';

/** A table, with the rows above its header and the problems and warnings about its rows. */
export interface Grid {
  table: Table;
  rowsAboveHeader: Row[];
  diagnostics: (ImportProblem | ParseWarning)[];
}

/** Builds a table from the rows below `header`, skipping repeats of the header. */
export function createGrid(allRows: Row[], header: Row): Grid {
  const width = header.cells.length;
  const isRepeatedHeader = ({ cells }: Row): boolean =>
    cells.length > 1 && cells.length === width && cells.every((cell, index) => cell === header.cells[index]);
  const rows = allRows.filter((row) => row.line > header.line && !isRepeatedHeader(row));
  checkRowCount(rows.length);
  return {
    table: new Table(header.cells, rows),
    rowsAboveHeader: allRows.filter(({ line }) => line < header.line),
    diagnostics: rows.flatMap((row) => warnRaggedRow(row, width)),
  };
}

function warnRaggedRow({ line, cells, originalCells }: Row, width: number): ParseWarning[] {
  const createWarning = (cause: string): ParseWarning[] => [{ cause, line, value: cells.filter(Boolean).join(', ') }];
  if (originalCells)
    return createWarning('A row has more cells than the header, so a comma before a space was read as text');
  if (cells.length > width)
    return createWarning('A row has more cells than the header, so values may be in the wrong fields');
  return cells.length < width
    ? createWarning('A row has fewer cells than the header, so values may be in the wrong fields')
    : [];
}
