import type { ImportFormat, Priority } from '@todo-stack/shared-types';
import { OUTLOOK_DEFAULT_VALUE } from '../readers/outlook.ts';
import { createMappedDateReader } from '../readers/spreadsheet.ts';
import { WONT_DO } from '../readers/ticktick.ts';
import { hasTodoistColumns } from '../readers/todoist.ts';
import { createTodoistDateReader, readTodoistText } from '../readers/todoist-task.ts';
import { RowCells } from '../table/cells.ts';
import { type ColumnMapping, matchExactNames, STRUCTURE_ROLES } from '../table/columns.ts';
import { buildDraftFromCells } from '../table/fields.ts';
import { isRow, type Row } from '../table/rows.ts';
import type { ColumnRef, Table } from '../table/table.ts';
import { splitWords, truncateSharedName } from '../text/strings.ts';
import type { ReadContext } from '../values/context.ts';
import { readDate } from '../values/dates.ts';
import type { Draft } from '../values/draft.ts';
import { normalizeCode } from '../values/words.ts';
import { appendZoneOffset } from '../values/zones.ts';
import { type LegacyConverter, omitExtraFields } from './legacy-drafts.ts';
import { LEGACY_CELL_PARSERS, LEGACY_COLUMN_KEYS } from './legacy-vocabulary.ts';

/** Differs from the Todoist reader, in which 4 is normal. */
const LEGACY_TODOIST_PRIORITIES: Record<string, Priority> = {
  '': 'high',
  1: 'high',
  2: 'normal',
  3: 'normal',
  4: 'low',
};
/** The lookup keys of the Todoist columns that are omitted from a legacy draft's notes. */
const TODOIST_CONSUMED_COLUMNS = splitWords(
  'type duration durationunit timezone indent author datelang deadlinelang iscollapsed',
);

/**
 * Returns a function that converts a draft of one of `table`'s rows to its legacy draft, which is hashed into the id.
 * `isUserMapping` is true if `mapping` comes from the request's options, and false if it was detected.
 */
export function createLegacyRowConverter(
  table: Table,
  format: ImportFormat,
  mapping: ColumnMapping,
  isUserMapping: boolean,
  context: ReadContext,
): LegacyConverter {
  if (format === 'ticktick') {
    return (draft) => {
      // In a legacy draft, a task with the status "won't do" is done only if it has a completion time.
      const isWontDo = normalizeCode(table.getCell(getOriginalRow(draft.row), mapping.get('status'))) === WONT_DO;
      return {
        ...omitExtraFields(draft, 'Time zone', 'Row'),
        done: isWontDo ? draft.completedAt !== undefined : draft.done,
      };
    };
  }
  const exactMapping = matchExactNames(table.keys);
  // A Todoist file that lacks Todoist's distinctive columns and has its titles in "Content" is hashed as a sheet.
  const isGenericSheet =
    !hasTodoistColumns(table) && exactMapping.get('description') === table.getColumnIndex('content');
  if (format === 'todoist')
    return isGenericSheet
      ? createLegacySheetConverter(table, exactMapping, false, context)
      : createLegacyTodoistConverter(table, mapping, context);
  const convertSheetRow = createLegacySheetConverter(table, mapping, isUserMapping, context);
  const isNonDefault = (value = ''): boolean =>
    !OUTLOOK_DEFAULT_VALUE.test(value.trim()) && LEGACY_CELL_PARSERS.parseFlag(value.trim()) !== false;
  return (draft) => {
    const legacyDraft = convertSheetRow(draft);
    return format === 'outlook'
      ? { ...legacyDraft, extraFields: legacyDraft.extraFields?.filter(([, value]) => isNonDefault(value)) }
      : legacyDraft;
  };
}

/** Converts the rows of a generic sheet, using only the column names and cell values in `legacy-vocabulary.ts`. */
function createLegacySheetConverter(
  table: Table,
  mapping: ColumnMapping,
  isUserMapping: boolean,
  context: ReadContext,
): LegacyConverter {
  const exactMapping = matchExactNames(table.keys);
  // Keep the title, each column with a legacy name, and each column that the user mapped to another role than its name
  // gives. All other columns, and those with one of `STRUCTURE_ROLES`, go into the notes.
  const legacyEntries = [...(isUserMapping ? mapping : exactMapping)].filter(([role, columnIndex]) => {
    const isLegacyColumn = role === 'description' || LEGACY_COLUMN_KEYS.has(table.keys[columnIndex] ?? '');
    return !STRUCTURE_ROLES.includes(role) && (isLegacyColumn || exactMapping.get(role) !== columnIndex);
  });
  const [legacyMapping, readColumnDate] = [new Map(legacyEntries), createMappedDateReader(table, mapping, context)];
  return ({ row }) => {
    const cells = new RowCells(table, getOriginalRow(row), legacyMapping);
    return {
      ...buildDraftFromCells(cells, LEGACY_CELL_PARSERS, readColumnDate, context.zone),
      extraFields: cells.getExtraFields(),
    };
  };
}

/**
 * Converts the rows of a Todoist CSV. Only dates that `readDate` accepts become `dueDate`, so that the id does not
 * depend on the current time. Date phrases and the parent's title go into the notes.
 */
function createLegacyTodoistConverter(table: Table, mapping: ColumnMapping, context: ReadContext): LegacyConverter {
  const readColumnDate = createTodoistDateReader(table, mapping, context);
  return (draft) => {
    const row = getOriginalRow(draft.row);
    const textFields = readTodoistText(table, mapping, row, draft.labels?.[0] ?? '');
    const priorityCode = normalizeCode(table.getCell(row, mapping.get('priority')));
    const priority = Object.hasOwn(LEGACY_TODOIST_PRIORITIES, priorityCode)
      ? LEGACY_TODOIST_PRIORITIES[priorityCode]
      : undefined;
    const readDateCell = (column: ColumnRef): string | undefined =>
      readColumnDate(table.getCell(row, column), column, readDate);
    const dueColumn = [mapping.get('dueDate'), 'deadline'].find(readDateCell);
    const [due, zone] = [readDateCell(dueColumn), context.findZone(table.getCell(row, 'timezone'))];
    const consumedColumns = [
      mapping.get('description'),
      mapping.get('notes'),
      dueColumn,
      priority && mapping.get('priority'),
    ];
    const extraFields: Draft['extraFields'] = [
      [
        'Parent',
        draft.parent &&
          truncateSharedName(readTodoistText(table, mapping, getOriginalRow(draft.parent), '').description),
      ],
      ...textFields.extraFields,
      ...table.getExtraFields(row, [...TODOIST_CONSUMED_COLUMNS, ...consumedColumns]),
      // Section descriptions and comments come from other rows, so they are copied from the reader's draft.
      ...(draft.extraFields ?? []).filter(
        ([label]) => ['Section', 'Comment'].includes(label) && !table.names.includes(label),
      ),
    ];
    return { ...textFields, priority, dueDate: due && zone ? appendZoneOffset(due, zone) : due, extraFields };
  };
}

/** Returns `row` with the cells that it had before `repairWideRow`, or an empty row if it is not a table row. */
function getOriginalRow(row: object = {}): Row {
  return isRow(row) ? { line: row.line, cells: row.originalCells ?? row.cells } : { line: 0, cells: [] };
}
