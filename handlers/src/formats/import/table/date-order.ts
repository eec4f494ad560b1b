import { DATE_ORDERS, type DateOrder } from '@todo-stack/shared-types';
import { ApiError } from '../../../platform/api-error.ts';
import { quoteValue } from '../text/strings.ts';
import { readAnyDate } from '../values/any-date.ts';
import type { ColumnRef, Table } from './table.ts';

/** Reads `value` in the date order resolved for `column`. `read` defaults to `readAnyDate`. */
export type DateReader = (value: string, column: ColumnRef, read?: typeof readAnyDate) => string | undefined;

interface DateOrderEvidence {
  /** The orders for which some value is valid in that order only. */
  proven: Set<DateOrder>;
  /** The first value that is a different day in each order. */
  ambiguousDate?: { line: number; value: string };
}

/**
 * Resolves the order of day and month for each of `columns`: from `requestedOrder`, or else from an unambiguous value
 * such as 25/03/2027 in that column, or else from one in the other columns. Throws `ambiguous_dates` rather than guess.
 */
export function createDateReader(
  table: Table,
  columns: ColumnRef[],
  requestedOrder: DateOrder | undefined,
): DateReader {
  const evidence = new Map(
    requestedOrder ? [] : columns.map((column) => [column, collectOrderEvidence(table, column)]),
  );
  const provenAnywhere = new Set(evidence.values().flatMap(({ proven }) => proven));
  const orders = new Map<ColumnRef, DateOrder[]>();
  for (const [column, { proven, ambiguousDate }] of evidence) {
    const possible = [...(proven.size > 0 ? proven : provenAnywhere)];
    if (ambiguousDate && possible.length !== 1)
      throw createAmbiguousDatesError(ambiguousDate.line, ambiguousDate.value, possible.length > 1);
    orders.set(column, possible);
  }

  return (value, column, read = readAnyDate) => {
    // Where nothing is proven, every value reads the same in both orders.
    const [first = requestedOrder ?? 'dmy', second] = orders.get(column) ?? [];
    return read(value, first) ?? (second && read(value, second));
  };
}

function collectOrderEvidence(table: Table, column: ColumnRef): DateOrderEvidence {
  const evidence: DateOrderEvidence = { proven: new Set() };
  for (const row of table.rows) {
    const value = table.getCell(row, column);
    if (readAnyDate(value)) continue;
    const [dayFirst, monthFirst] = DATE_ORDERS.map((order) => readAnyDate(value, order));
    if (dayFirst === monthFirst) continue;
    if (dayFirst && monthFirst) evidence.ambiguousDate ??= { line: row.line, value };
    else evidence.proven.add(dayFirst ? 'dmy' : 'mdy');
  }
  return evidence;
}

function createAmbiguousDatesError(line: number, value: string, isMixed: boolean): ApiError {
  const cause = isMixed ? 'the other dates are written both ways' : 'no other date settles it';
  return new ApiError(
    'ambiguous_dates',
    `Line ${line}: ${quoteValue(value)} could have the day or the month first, and ${cause}. ` +
      'Say which with ?dateOrder=dmy|mdy.',
  );
}
