import { toLookupKey, truncateText } from '../text/strings.ts';
import type { ExtraField } from '../values/draft.ts';
import type { Row } from './rows.ts';

const MAX_NAME_LENGTH = 60;

/** A column's index or lookup key. A column that the table lacks reads as blank. */
export type ColumnRef = number | string | undefined;

/** Named columns and their rows, whichever kind of file they came from. */
export class Table {
  readonly names: string[];
  readonly keys: string[];
  readonly rows: Row[];
  readonly #indexByKey: Map<string, number>;

  constructor(header: string[], rows: Row[]) {
    this.names = header.map(
      (name, index) => truncateText(name.trim(), MAX_NAME_LENGTH) || formatDefaultColumnName(index),
    );
    this.keys = header.map(toLookupKey);
    this.rows = rows;
    // Reversed, so that the first of two columns with one name wins.
    this.#indexByKey = new Map(this.keys.map((key, index): [string, number] => [key, index]).toReversed());
  }

  has(...keys: string[]): boolean {
    return keys.every((key) => this.#indexByKey.has(key));
  }

  getColumnIndex(column: ColumnRef): number | undefined {
    return typeof column === 'string' ? this.#indexByKey.get(column) : column;
  }

  getColumnName(column: ColumnRef): string {
    return this.names[this.getColumnIndex(column) ?? -1] ?? '';
  }

  /** A cell exactly as it is in the file. */
  getRawCell(row: Row, column: ColumnRef): string {
    const index = this.getColumnIndex(column);
    return index === undefined ? '' : (row.cells[index] ?? '');
  }

  getCell(row: Row, column: ColumnRef): string {
    return this.getRawCell(row, column).trim();
  }

  /** Returns the cells outside `consumedColumns`, sorted by column name so that column order does not matter. */
  getExtraFields(row: Row, consumedColumns: Iterable<ColumnRef>): ExtraField[] {
    const consumedIndexes = new Set([...consumedColumns].map((column) => this.getColumnIndex(column)));
    const extraFields = row.cells.flatMap((cell, index): ExtraField[] =>
      consumedIndexes.has(index) || cell === '' ? [] : [[this.names[index] ?? formatDefaultColumnName(index), cell]],
    );
    return extraFields.sort(([a], [b]) => Number(a > b) - Number(a < b));
  }

  /** A lower bound on the characters that the columns outside `consumedColumns` add to the notes of all rows. */
  estimateExtraFieldsSize(consumedColumns: Iterable<number>): number {
    const consumedIndexes = new Set(consumedColumns);
    const addCellSize = (sum: number, cell: string, index: number): number =>
      consumedIndexes.has(index) || cell.trim() === '' || cell === 'false'
        ? sum
        : sum + (this.names[index] ?? '').length + 3;
    return this.rows.reduce((sum, { cells }) => cells.reduce(addCellSize, sum), 0);
  }

  /**
   * Returns the whole row as one extra field if it is wider than the header. This is for readers that ignore some
   * columns, since a shifted row's text may be in any column.
   */
  getOverflowFields({ cells }: Row): ExtraField[] {
    return cells.length > this.names.length ? [['Row', cells.filter(Boolean).join(', ')]] : [];
  }
}

function formatDefaultColumnName(index: number): string {
  return `Column ${index + 1}`;
}
