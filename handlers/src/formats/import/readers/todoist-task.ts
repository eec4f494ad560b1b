import type { Priority, TimeZone } from '@todo-stack/shared-types';
import type { ParsedSchedule } from '@todo-stack/shared-types/phrases';
import type { ColumnMapping } from '../table/columns.ts';
import { createDateReader, type DateReader } from '../table/date-order.ts';
import type { Row } from '../table/rows.ts';
import { type ColumnRef, Table } from '../table/table.ts';
import type { ParseWarning } from '../text/parse-warning.ts';
import { readYearlessDate, warnIfYearless } from '../values/any-date.ts';
import type { ReadContext } from '../values/context.ts';
import { type Draft, type ExtraField, warnUnreadValue } from '../values/draft.ts';
import { validateRepeat, warnUnsupportedRule } from '../values/repeats.ts';
import { normalizeCode } from '../values/words.ts';
import { appendZoneOffset } from '../values/zones.ts';

/** In Todoist's documentation, 1 is the highest and a blank means 1. A task with no priority is exported with 4. */
const PRIORITIES = new Map<string, Priority>([
  ['', 'high'],
  ['1', 'high'],
  ['2', 'normal'],
  ['3', 'normal'],
  ['4', 'normal'],
]);

/** Columns that are omitted from the notes if their value matches the pattern that Todoist writes. */
const IGNORED_COLUMNS = Object.entries({
  indent: /^[\d.]*$/,
  author: /^$|\(\d+\)$/,
  datelang: /^([a-z]{2}([-_]\w+)?)?$/i,
  deadlinelang: /^([a-z]{2}([-_]\w+)?)?$/i,
  iscollapsed: /^(true|false|0|1|)$/i,
});

const LABEL = /(?:^|\s)@(\S+)/g;

/** Reads the title, notes, labels and duration of a task's row. Legacy ids depend on the result. */
export function readTodoistText(
  table: Table,
  mapping: ColumnMapping,
  row: Row,
  section: string,
): Draft & { extraFields: ExtraField[] } {
  const content = table.getCell(row, mapping.get('description'));
  const duration = table.getCell(row, 'duration');
  const tags = [...content.matchAll(LABEL)].map(([, label = '']) => label);
  return {
    line: row.line,
    description: content.replace(LABEL, '').trim() || content,
    notes: table.getCell(row, mapping.get('notes')),
    labels: [section, ...tags],
    tags,
    extraFields: [['Duration', duration && `${duration} ${table.getCell(row, 'durationunit')}`]],
  };
}

export function createTodoistDateReader(table: Table, mapping: ColumnMapping, context: ReadContext): DateReader {
  const tasks = table.rows.filter((row) => getTodoistRowType(table, row) === 'task');
  return createDateReader(new Table(table.names, tasks), [mapping.get('dueDate'), 'deadline'], context.dateOrder);
}

export function getTodoistRowType(table: Table, row: Row): string {
  return normalizeCode(table.getCell(row, 'type')) || 'task';
}

/** Returns a function that reads a task's own row. */
export function createTodoistTaskReader(
  table: Table,
  mapping: ColumnMapping,
  context: ReadContext,
): (row: Row, section: string) => Draft {
  const [priorityColumn, dateColumn] = [mapping.get('priority'), mapping.get('dueDate')];
  const readColumnDate = createTodoistDateReader(table, mapping, context);

  function readDueColumn(
    row: Row,
    column: ColumnRef,
    zone: TimeZone,
  ): Pick<ParsedSchedule, 'dueDate' | 'repeat'> | undefined {
    const text = table.getCell(row, column);
    const dueDate = readColumnDate(text, column) ?? readYearlessDate(text, context.now);
    if (dueDate) return { dueDate };
    const language = table.getCell(row, column === 'deadline' ? 'deadlinelang' : 'datelang');
    // Quick add has its own order of day and month, so numeric dates are excluded. In another language, a word with no
    // digit may only look English: "mar".
    const isReadable = text !== '' && !/\d[/.]\d/.test(text) && (/^(en|$)/i.test(language) || /\d/.test(text));
    return isReadable ? context.resolveDatePhrase(text, zone) : undefined;
  }

  return (row, section) => {
    const text = readTodoistText(table, mapping, row, section);
    const priority =
      priorityColumn === undefined ? 'normal' : PRIORITIES.get(normalizeCode(table.getCell(row, priorityColumn)));
    const rowZone = context.findZone(table.getCell(row, 'timezone'));
    const zone = rowZone ?? context.zone;
    const [date, deadline] = [dateColumn, 'deadline'].map((column) => readDueColumn(row, column, zone));
    const due = date ?? deadline;
    const dueDate = due && rowZone ? appendZoneOffset(due.dueDate, rowZone) : due?.dueDate;
    const repeat = validateRepeat(due?.repeat, dueDate, zone);
    const isUnsupportedRule = due?.repeat !== undefined && !repeat;
    const consumedColumns = [
      'type',
      mapping.get('description'),
      mapping.get('notes'),
      'duration',
      'durationunit',
      ...IGNORED_COLUMNS.flatMap(([key, expectedPattern]) =>
        expectedPattern.test(table.getCell(row, key)) ? key : [],
      ),
      rowZone && 'timezone',
      priority && priorityColumn,
      due && !isUnsupportedRule ? (date ? dateColumn : 'deadline') : undefined,
    ];
    const warnIfUnread = (value: unknown, name: string, column: ColumnRef): ParseWarning[] =>
      value ? [] : warnUnreadValue(name, table.getCell(row, column));
    return {
      ...text,
      priority,
      dueDate,
      repeat,
      row,
      extraFields: [
        ...text.extraFields,
        ...table.getExtraFields(row, consumedColumns),
        ...table.getOverflowFields(row),
      ],
      warnings: [
        ...(due ? warnIfYearless(table.getCell(row, date ? dateColumn : 'deadline')) : []),
        ...warnIfUnread(date, 'A date', dateColumn),
        ...warnIfUnread(deadline, 'A deadline', 'deadline'),
        ...warnIfUnread(priority, 'A priority', priorityColumn),
        ...warnIfUnread(rowZone, 'A time zone', 'timezone'),
        ...(isUnsupportedRule ? warnUnsupportedRule(table.getCell(row, dateColumn), dueDate) : []),
      ],
    };
  };
}
