import type { ImportFormat } from '@todo-stack/shared-types';
import { invalid } from '../../../platform/api-error.ts';
import { attachLegacyDrafts } from '../ids/legacy-drafts.ts';
import { createLegacyRowConverter } from '../ids/legacy-table-rows.ts';
import { isOutlook, readOutlook } from '../readers/outlook.ts';
import { isOwnCsv, readOwnCsv } from '../readers/own-csv.ts';
import { readSpreadsheet } from '../readers/spreadsheet.ts';
import { isTickTick, readTickTick, TICKTICK_COLUMNS } from '../readers/ticktick.ts';
import { isTodoist, readTodoist, TODOIST_COLUMNS } from '../readers/todoist.ts';
import { type ColumnMapping, type ColumnRole, matchColumns } from '../table/columns.ts';
import type { Grid } from '../table/grid.ts';
import { createNoTodoColumnError } from '../table/header.ts';
import { buildMappingByName, buildUserMapping, describeColumns } from '../table/mapping.ts';
import type { Table } from '../table/table.ts';
import { warnUnmappedColumns } from '../table/unmapped-columns.ts';
import { checkNotesSize } from '../text/errors.ts';
import type { ReadContext } from '../values/context.ts';
import type { FilePart, ReaderEntry } from '../values/draft.ts';

interface Dialect {
  read(table: Table, mapping: ColumnMapping, context: ReadContext): Iterable<ReaderEntry>;
  /** The fixed mapping of an app whose columns hold app-specific codes. */
  columns?: [ColumnRole, string][];
}

const DIALECTS: Partial<Record<ImportFormat, Dialect>> = {
  todoist: { read: readTodoist, columns: TODOIST_COLUMNS },
  ticktick: { read: readTickTick, columns: TICKTICK_COLUMNS },
  outlook: { read: readOutlook },
};

/** Returns the app that exported `table`, if its columns identify one. */
export function detectSourceApp(table: Table): ImportFormat | undefined {
  if (isTodoist(table)) return 'todoist';
  if (isTickTick(table)) return 'ticktick';
  return isOutlook(table, matchColumns(table.keys)) ? 'outlook' : undefined;
}

/** The entry point for every table, whichever kind of file it came from. */
export function openTable(
  { table, rowsAboveHeader, diagnostics }: Grid,
  format: ImportFormat,
  context: ReadContext,
): FilePart {
  const dialect = DIALECTS[format];
  const detected = dialect?.columns ? buildMappingByName(table, dialect.columns) : detectMapping(table);
  const userFields =
    context.columns ?? (context.header === false && !detected.has('description') ? ['description'] : undefined);
  const mapping = userFields ? buildUserMapping(table, detected, userFields) : detected;
  if (!mapping.has('description')) throw createNoTodoColumnError({ line: 1, cells: table.names });
  if (dialect?.columns) checkColumnRoles(mapping, dialect.columns, format);

  const columns = describeColumns(table, mapping);
  const isAsDetected = JSON.stringify(columns) === JSON.stringify(describeColumns(table, detected));
  const isOwn = !dialect && format !== 'json' && isAsDetected && isOwnCsv(table);
  const readEntries = dialect?.read ?? (isOwn ? readOwnCsv : readSpreadsheet);

  if (!dialect && !isOwn) checkNotesSize(table.estimateExtraFieldsSize(mapping.values()));

  function* generateEntries(): Generator<ReaderEntry> {
    // TickTick always writes a few metadata lines above the header.
    for (const { line, cells } of format === 'ticktick' ? [] : rowsAboveHeader) {
      yield { cause: 'A row above the header was left out', line, value: cells.filter(Boolean).join(', ') };
    }
    yield* diagnostics;
    if (!context.columns && !dialect?.columns && !isOwn) yield* warnUnmappedColumns(table, mapping);
    const drafts = readEntries(table, mapping, context);
    yield* isOwn
      ? drafts
      : attachLegacyDrafts(drafts, createLegacyRowConverter(table, format, mapping, userFields !== undefined, context));
  }
  return { format, columns, entries: generateEntries() };
}

/**
 * With a complete "Content" or "Text" column, "Description" is the title only if no row lacks it, and else the notes.
 */
function detectMapping(table: Table): ColumnMapping {
  const mapping = matchColumns(table.keys);
  const titleColumn = mapping.get('description');
  const contentColumn = ['content', 'text']
    .map((key) => table.getColumnIndex(key))
    .find((index) => index !== undefined);
  const isFilled = (column: number): boolean => table.rows.every((row) => table.getCell(row, column) !== '');
  if (titleColumn === undefined || contentColumn === undefined || titleColumn !== table.getColumnIndex('description'))
    return mapping;
  if (isFilled(titleColumn) || !isFilled(contentColumn)) return mapping;
  return new Map(mapping).set('description', contentColumn).set('notes', titleColumn);
}

function checkColumnRoles(mapping: ColumnMapping, dialectColumns: [ColumnRole, string][], format: ImportFormat): void {
  const unsupportedRole = mapping.keys().find((role) => !dialectColumns.some(([dialectRole]) => dialectRole === role));
  if (unsupportedRole)
    throw invalid({ columns: `cannot have ${unsupportedRole} there in the format ${format}; add format=csv` });
}
