import { RowCells } from '../table/cells.ts';
import { type ColumnMapping, DATE_ROLES } from '../table/columns.ts';
import { createDateReader, type DateReader } from '../table/date-order.ts';
import { readFields, readNumber } from '../table/fields.ts';
import type { Row } from '../table/rows.ts';
import type { Table } from '../table/table.ts';
import { quoteValue, splitWords } from '../text/strings.ts';
import type { ReadContext } from '../values/context.ts';
import type { Draft, ReaderEntry } from '../values/draft.ts';
import { readRepeatRule, warnUnsupportedRule } from '../values/repeats.ts';
import { readState } from '../values/words.ts';

/** Columns that hold the id by which a subtask refers to its parent. */
const ID_COLUMNS = splitWords('id taskid issueid issuekey uuid key');

const DELETED_COLUMNS = splitWords('deleted isdeleted trashed');

const NO_RULE = /^(none|never|once|one[- ]?(time|off)|)$/i;

/** Reads any table, using only `mapping`. */
export function* readSpreadsheet(table: Table, mapping: ColumnMapping, context: ReadContext): Generator<ReaderEntry> {
  const readColumnDate = createMappedDateReader(table, mapping, context);
  const findParent = createParentFinder(table, mapping);

  for (const row of table.rows) {
    const cells = new RowCells(table, row, mapping);
    const draft = readFields(cells, readColumnDate, context);
    if (
      readState(cells.getText('status')) === 'deleted' ||
      DELETED_COLUMNS.some((key) => readState(table.getCell(row, key)) === 'done')
    ) {
      yield { line: row.line, message: `${quoteValue(draft.description)} is marked as deleted.` };
      continue;
    }

    const rule = cells.consume('repeat', (text) => (NO_RULE.test(text) || readState(text) === 'open' ? '' : text));
    const repeat = readRepeatRule(rule ?? '', draft.dueDate, context);
    if (rule && !repeat) cells.keepInNotes('repeat');
    const parent = row.parent ?? cells.consume('parentId', findParent);
    const rank = cells.consume('position', readNumber);
    // A "Position" column may also hold a job title.
    if (rank === undefined) cells.keepInNotes('position');
    yield {
      ...draft,
      ...(table.keys[mapping.get('category') ?? -1] === 'projects' && splitProjects(draft)),
      repeat,
      row,
      parent,
      rank,
      extraFields: cells.getExtraFields(),
      warnings: [
        ...(draft.warnings ?? []),
        ...cells.getWarnings(),
        ...(repeat ? [] : warnUnsupportedRule(rule, draft.dueDate)),
      ],
    };
  }
}

export function createMappedDateReader(table: Table, mapping: ColumnMapping, context: ReadContext): DateReader {
  return createDateReader(
    table,
    DATE_ROLES.flatMap((role) => mapping.get(role) ?? []),
    context.dateOrder,
  );
}

/** An Asana task can be in several projects. The first becomes the category, and the others become tags. */
function splitProjects({ labels: [projects = '', ...labels] = [], tags = [] }: Draft): Pick<Draft, 'labels' | 'tags'> {
  const [first = '', ...others] = projects.split(',');
  return { labels: [first, ...labels], tags: [...others, ...tags] };
}

/** Returns a function that finds a row by its id, or else by its title. */
function createParentFinder(table: Table, mapping: ColumnMapping): (text: string) => Row | undefined {
  const rows = new Map<string, Row>();
  for (const column of mapping.has('parentId') ? [mapping.get('description'), ...ID_COLUMNS] : []) {
    for (const row of table.rows.toReversed()) rows.set(table.getCell(row, column), row);
  }
  rows.delete('');
  // Notion puts a link after the title.
  return (text) => rows.get(text) ?? rows.get(text.slice(0, Math.max(text.lastIndexOf(' ('), 0)));
}
