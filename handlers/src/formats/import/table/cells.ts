import type { ParseWarning } from '../text/parse-warning.ts';
import { quoteValue } from '../text/strings.ts';
import { type ExtraField, warnUnreadValue } from '../values/draft.ts';
import type { ColumnMapping, ColumnRole } from './columns.ts';
import type { Row } from './rows.ts';
import type { ColumnRef, Table } from './table.ts';

/** Common placeholders for an empty cell. */
const NO_VALUE = /^([-–—]+|n\/a|none|null|nan|nat)$/i;

/** The cells of one row, accessed by column role. Cells that are not consumed go into the notes. */
export class RowCells {
  readonly row: Row;
  readonly #table: Table;
  readonly #mapping: ColumnMapping;
  readonly #recognized = new Set<ColumnRole>();
  readonly #consumed = new Set<ColumnRole>();

  constructor(table: Table, row: Row, mapping: ColumnMapping) {
    this.#table = table;
    this.row = row;
    this.#mapping = mapping;
  }

  getText(role: ColumnRole): string {
    return this.#table.getCell(this.row, this.#mapping.get(role));
  }

  /** Returns the result of `read` for the cell, and marks the cell as consumed unless that result is undefined. */
  consume<Value>(role: ColumnRole, read: (text: string, column: number) => Value | undefined): Value | undefined {
    const column = this.#mapping.get(role);
    const value = column === undefined ? undefined : read(this.getText(role), column);
    if (value !== undefined) {
      this.#recognized.add(role);
      this.#consumed.add(role);
    }
    return value;
  }

  /** Sends cells to the notes without a warning: they were recognized, but hold more than a todo's field can. */
  keepInNotes(...roles: ColumnRole[]): void {
    for (const role of roles) {
      this.#recognized.add(role);
      this.#consumed.delete(role);
    }
  }

  isConsumed(role: ColumnRole): boolean {
    return this.#consumed.has(role);
  }

  getExtraFields(otherConsumedColumns: ColumnRef[] = []): ExtraField[] {
    return this.#table.getExtraFields(this.row, [
      ...this.#consumed.values().map((role) => this.#mapping.get(role)),
      ...otherConsumedColumns,
    ]);
  }

  /** Returns a warning for each mapped cell whose value was not recognized. */
  getWarnings(): ParseWarning[] {
    return [...this.#mapping].flatMap(([role, column]) =>
      this.#recognized.has(role) || NO_VALUE.test(this.getText(role))
        ? []
        : warnUnreadValue(`A value of ${quoteValue(this.#table.getColumnName(column))}`, this.getText(role)),
    );
  }
}
