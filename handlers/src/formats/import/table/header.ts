import type { ApiError } from '../../../platform/api-error.ts';
import { createUnreadableFileError } from '../text/errors.ts';
import { quoteValue, splitWords, toLookupKey } from '../text/strings.ts';
import type { ReadOptions } from '../values/context.ts';
import { type ColumnMapping, matchColumns } from './columns.ts';
import type { Row } from './rows.ts';

/** Column names that are also common values in a Type or Status column. */
const AMBIGUOUS_NAMES =
  splitWords(`task todo todoitem actionitem item action activity note reminder project issue chore ticket
  done complete completed finished checked aufgabe erledigt tache fait termine tarea hecho taak voltooid klaar gereed
  resolved scheduled recurring abgeschlossen fertig completato completado fatto`);

/** A table's first rows. A text gives one sample for each delimiter that it may have. */
export interface RowSample {
  rows: Row[];
  delimiter?: string;
}

/** A row that may be the header. */
export interface HeaderCandidate extends Row {
  delimiter?: string;
  /** The roles that the row's cells name. */
  roles: ColumnMapping;
  isFirst: boolean;
  rowsBelow: Row[];
}

/** Returns the rows of `samples` as header candidates, those that name the most roles first. */
export function rankCandidates(samples: RowSample[]): HeaderCandidate[] {
  return samples
    .flatMap(listCandidates)
    .sort(
      (a, b) =>
        b.roles.size - a.roles.size ||
        Number(hasDate(a)) - Number(hasDate(b)) ||
        Number(hasMultipleCells(b)) - Number(hasMultipleCells(a)),
    );
}

/** Finds the header of input that is known to be a table. If `header` is false, returns a blank row at line 0. */
export function requireHeader(samples: RowSample[], { columns, header = true }: ReadOptions): HeaderCandidate {
  const candidates = rankCandidates(samples);
  const headerRow = candidates.find((row) => row.roles.has('description'));
  if (header && headerRow && (!columns || isLikelyHeader(headerRow))) return headerRow;
  if (header && !columns) throw createNoTodoColumnError(candidates[0]);

  const [{ rows, delimiter, width } = { rows: [], width: 1 }] = samples
    .map(measureSample)
    .sort((a, b) => b.score - a.score);
  // A title above the header fills fewer cells.
  const first = header
    ? (rows.find((row) => row.cells.length >= width && hasMultipleCells(row)) ?? rows[0])
    : undefined;
  const row = first ?? { line: 0, cells: Array.from({ length: width }, () => '') };
  return { ...row, delimiter, roles: new Map(), isFirst: true, rowsBelow: [] };
}

/** Returns the sample's most common row `width`, and a `score` based on the number of rows of that width. */
function measureSample(sample: RowSample): RowSample & { width: number; score: number } {
  const byWidth = [...Map.groupBy(sample.rows, ({ cells }) => cells.length)];
  const [[width, rows] = [1, []]] = byWidth.sort((a, b) => b[1].length - a[1].length || b[0] - a[0]);
  return { ...sample, width, score: width > 1 ? rows.length : sample.rows.length / 2 };
}

function listCandidates({ rows, delimiter }: RowSample): HeaderCandidate[] {
  const candidates = rows.map((row, index): HeaderCandidate => {
    const roles = matchColumns(row.cells.map(toLookupKey));
    return { ...row, delimiter, roles, isFirst: index === 0, rowsBelow: rows.slice(index + 1) };
  });
  return candidates.filter((row, index) => !isDataRow(row, candidates.slice(0, index)));
}

/**
 * A data row such as "Pay rent, Task, Done" can name more roles than the header above it. A title row differs from a
 * header in having fewer cells, or a date.
 */
function isDataRow(row: HeaderCandidate, rowsAbove: HeaderCandidate[]): boolean {
  if (hasOnlyColumnNames(row)) return false;
  const hasOnlyValues = row.roles
    .values()
    .every((index) => AMBIGUOUS_NAMES.includes(toLookupKey(row.cells[index] ?? '')));
  return rowsAbove.some(
    (rowAbove) =>
      countFilledCells(rowAbove) >= countFilledCells(row) &&
      !hasDate(rowAbove) &&
      (hasOnlyValues || rowAbove.roles.has('description')),
  );
}

/** A plain list can have a line such as "name, date", and taking that for a header would lose the lines above it. */
export function isLikelyHeader(row: HeaderCandidate): boolean {
  if (row.roles.size >= (row.isFirst ? 2 : hasOnlyColumnNames(row) ? 3 : 5)) return true;
  if (hasMultipleCells(row))
    return row.rowsBelow.filter(({ cells }) => cells.length > 1).length > row.rowsBelow.length / 2;
  return row.isFirst && row.rowsBelow.every(({ cells }) => cells.length === 1 && !hasListMarker(cells.join()));
}

function hasListMarker(line: string): boolean {
  return /^(\([A-Z]\)|[x*•-]|\[[ xX]?\]) | due:/.test(line);
}

export function hasMultipleCells(row: Row): boolean {
  return countFilledCells(row) > 1;
}

function hasOnlyColumnNames(row: HeaderCandidate): boolean {
  return row.roles.size === countFilledCells(row);
}

function countFilledCells(row: Row): number {
  return row.cells.filter((cell) => cell.trim() !== '').length;
}

export function hasDate(row: Row): boolean {
  return row.cells.some((cell) => /^\d+[-/.]\d/.test(cell));
}

export function createNoTodoColumnError(row: Row | undefined): ApiError {
  const rowExcerpt = row ? ` Line ${row.line} has ${quoteValue(row.cells.join(', '))}.` : '';
  return createUnreadableFileError(
    `This looks like a table, but no header names the column of todos.${rowExcerpt} Call that column "Task", or name the ` +
      'fields in order, as in ?columns=description,,dueDate, with ?header=false if the first row is a todo. ' +
      'Or use ?format=todotxt to make a todo of each line.',
    'columns',
  );
}
