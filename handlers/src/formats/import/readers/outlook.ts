import type { ColumnMapping } from '../table/columns.ts';
import type { Table } from '../table/table.ts';
import type { ReadContext } from '../values/context.ts';
import { type Draft, mapDrafts, type ReaderEntry } from '../values/draft.ts';
import { readState } from '../values/words.ts';
import { readSpreadsheet } from './spreadsheet.ts';

/** Outlook's defaults for a column that was never filled in: no date, no progress, normal sensitivity. */
export const OUTLOOK_DEFAULT_VALUE = /^(0?1[-/.]0?1[-/.]4501|4501-01-01|0?0[-/.]0?0[-/.]0+|normale?|normaal|none)$/i;

export function isOutlook(table: Table, mapping: ColumnMapping): boolean {
  return mapping.has('remindOn') || (table.has('subject') && mapping.has('percent'));
}

/** Like `readSpreadsheet`, but omits the default values that would otherwise fill every todo's notes. */
export function readOutlook(table: Table, mapping: ColumnMapping, context: ReadContext): Iterable<ReaderEntry> {
  return mapDrafts(readSpreadsheet(table, mapping, context), omitDefaults);
}

function omitDefaults(draft: Draft): Draft {
  return {
    ...draft,
    extraFields: draft.extraFields?.filter(([, value]) => isNonDefault(value)),
    warnings: draft.warnings?.filter(({ value }) => isNonDefault(value)),
  };
}

function isNonDefault(value = ''): boolean {
  return !OUTLOOK_DEFAULT_VALUE.test(value.trim()) && readState(value.trim()) !== 'open';
}
