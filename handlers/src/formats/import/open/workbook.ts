import type { Sheet } from '../containers/workbook.ts';
import { createGrid } from '../table/grid.ts';
import { type RowSample, rankCandidates, requireHeader } from '../table/header.ts';
import { MAX_HEADER_ROW } from '../table/rows.ts';
import { createUnreadableFileError } from '../text/errors.ts';
import { toLookupKey, truncateSharedName } from '../text/strings.ts';
import type { ReadContext } from '../values/context.ts';
import type { FilePart } from '../values/draft.ts';
import { detectSourceApp, openTable } from './table.ts';

/** Reads the sheet whose header names the most fields, and any other that has the same header. */
export function openWorkbook(sheets: Sheet[], context: ReadContext): [FilePart, ...FilePart[]] {
  const scoredSheets = sheets.map((sheet) => {
    const header = rankCandidates([sampleSheet(sheet)]).find(({ roles }) => roles.has('description'));
    return {
      sheet,
      roleCount: header?.roles.size ?? 0,
      headerKey: header?.cells.map(toLookupKey).filter(Boolean).join(),
    };
  });
  const [best, ...others] = scoredSheets.toSorted(
    (a, b) => b.roleCount - a.roleCount || b.sheet.rows.length - a.sheet.rows.length,
  );
  if (!best) throw createUnreadableFileError('This workbook is empty.');
  const hasBestHeader = ({ headerKey }: typeof best): boolean =>
    headerKey !== undefined && headerKey === best.headerKey;
  const [first = best, ...matchingSheets] = scoredSheets.filter(hasBestHeader);

  function openSheet({ sheet }: typeof first): FilePart {
    const grid = createGrid(sheet.rows, requireHeader([sampleSheet(sheet)], context));
    const part = openTable(grid, context.format ?? detectSourceApp(grid.table) ?? 'xlsx', context);
    return { ...part, name: matchingSheets.length > 0 ? truncateSharedName(sheet.name) : undefined };
  }
  const skippedSheets = others.filter((other) => !hasBestHeader(other));
  const warnings = skippedSheets.map(({ sheet }) => ({ cause: 'Another sheet was left out', value: sheet.name }));
  return [openSheet(first), ...matchingSheets.map(openSheet), { format: 'xlsx', entries: warnings }];
}

function sampleSheet({ rows }: Sheet): RowSample {
  return { rows: rows.slice(0, MAX_HEADER_ROW) };
}
