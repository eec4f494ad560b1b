import { parseInstant, parseIsoDateTime } from '@todo-stack/shared-types';
import { REPEAT_COLUMNS } from '../../export/csv.ts';
import type { StructureField } from '../../export/fields.ts';
import { unguardFormulas } from '../../export/formula-guard.ts';
import { parseListCell } from '../../export/list-cell.ts';
import { RowCells } from '../table/cells.ts';
import { type ColumnMapping, DATE_ROLES, STRUCTURE_ROLES } from '../table/columns.ts';
import { createDateReader } from '../table/date-order.ts';
import { readFields } from '../table/fields.ts';
import type { Table } from '../table/table.ts';
import type { ReadContext } from '../values/context.ts';
import { readExactDate } from '../values/dates.ts';
import type { ReaderEntry } from '../values/draft.ts';
import { warnUnsupportedRule } from '../values/repeats.ts';
import { readStructureFields, STRUCTURE_DATE_FIELDS, warnUnreadFields } from '../values/structure.ts';
import { toUtcTimestamp } from '../values/zones.ts';

/** Another sheet may have an id column too, but not with these beside it. */
const OWN_COLUMNS = ['id', 'description', 'version', 'createdat', 'updatedat'];

export function isOwnCsv(table: Table): boolean {
  return table.has(...OWN_COLUMNS);
}

/** Reads our CSV export, which a spreadsheet may have saved since. Text is not trimmed, nor valid dates reformatted. */
export function* readOwnCsv(table: Table, mapping: ColumnMapping, context: ReadContext): Generator<ReaderEntry> {
  const { zone } = context;
  const dateColumns = [
    ...DATE_ROLES.flatMap((role) => mapping.get(role) ?? []),
    ...STRUCTURE_DATE_FIELDS.map((field) => field.toLowerCase()),
  ];
  const readColumnDate = createDateReader(table, dateColumns, context.dateOrder);
  // Without the two that follow it in our export, "tags" is a user's column, and its first label may be the category.
  const hasOwnTags = table.has('tags', 'remindbefore', 'snoozeduntil');
  const fieldMapping = new Map(
    mapping
      .entries()
      .filter(
        ([role, index]) => !STRUCTURE_ROLES.includes(role) && !(hasOwnTags && index === table.getColumnIndex('tags')),
      ),
  );

  for (const row of table.rows) {
    const getCell = (key: string): string => table.getCell(row, key);
    const getExactCell = (name: string): string => unguardFormulas(table.getRawCell(row, name.toLowerCase()));
    const readTimestamp = (key: string): string | undefined => toUtcTimestamp(readExactDate(getCell(key)), zone);
    const cells = new RowCells(table, row, fieldMapping);
    const draft = readFields(cells, readColumnDate, context);
    const dueDate = parseIsoDateTime(getCell('duedate')) ? getCell('duedate') : draft.dueDate;

    const repeat = Object.fromEntries(REPEAT_COLUMNS.map(([column, key]) => [key, getExactCell(column)]));
    function getValue(field: StructureField): unknown {
      if (field === 'repeat') return repeat;
      const text = getExactCell(field);
      const isNonIsoDate = STRUCTURE_DATE_FIELDS.includes(field) && !parseIsoDateTime(text);
      return isNonIsoDate ? readColumnDate(text.trim(), field.toLowerCase()) : text;
    }
    const structure = readStructureFields(getValue, { id: getExactCell('id'), dueDate }, context);
    const consumedColumns = [
      ...Object.keys(structure),
      ...(structure.repeat ? REPEAT_COLUMNS.map(([column]) => column) : []),
    ];
    yield {
      ...draft,
      description: getExactCell('description'),
      notes: getExactCell('notes'),
      labels: [getExactCell('category'), ...(draft.labels ?? []).slice(1)],
      tags: [
        ...(hasOwnTags ? parseListCell(getExactCell('tags')) : []),
        ...(draft.tags ?? []).map((tag) => tag.trim()),
      ],
      dueDate,
      remindAt: parseInstant(getCell('remindat')) === undefined ? draft.remindAt : getCell('remindat'),
      createdAt: readTimestamp('createdat') ?? draft.createdAt,
      completedAt: readTimestamp('completedat') ?? draft.completedAt,
      own: { id: getCell('id'), version: Number(getCell('version')), updatedAt: readTimestamp('updatedat'), structure },
      extraFields: cells.getExtraFields([
        ...OWN_COLUMNS,
        ...consumedColumns.map((name) => name.toLowerCase()),
        hasOwnTags ? 'tags' : undefined,
      ]),
      warnings: [
        ...(draft.warnings ?? []),
        ...cells.getWarnings(),
        ...warnUnreadFields(structure, getExactCell),
        ...(structure.repeat ? [] : warnUnsupportedRule(getCell('repeat'), dueDate)),
      ],
    };
  }
}
