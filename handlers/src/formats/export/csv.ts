import type { Todo } from '@todo-stack/shared-types';
import { stringify } from 'csv-stringify/sync';
import type { ListFormat } from '../../platform/http/list-format.ts';
import { EXPORTED_FIELDS } from './fields.ts';
import { guardFormulas } from './formula-guard.ts';
import { formatListCell } from './list-cell.ts';

/** Columns keep their order, since a spreadsheet may refer to them by index. */
const LEADING_COLUMNS = [
  'id',
  'description',
  'priority',
  'dueDate',
  'notes',
  'category',
  'done',
  'remindAt',
  'version',
  'createdAt',
  'updatedAt',
  'completedAt',
  'parentId',
  'position',
  'assignee',
] as const satisfies (keyof Todo)[];

/** The column for each key of `repeat`. */
export const REPEAT_COLUMNS = [
  ['repeat', 'rule'],
  ['repeatFrom', 'from'],
  ['repeatStart', 'start'],
  ['repeatTimeZone', 'timeZone'],
] as const;

/** The remaining fields, in the order of a todo's. */
const TRAILING_COLUMNS = EXPORTED_FIELDS.filter(
  (field) => field !== 'repeat' && !LEADING_COLUMNS.some((column) => column === field),
);

/** Without a BOM, Excel reads the file in the system's code page and corrupts accented letters. */
const BYTE_ORDER_MARK = '\uFEFF';

/** Quoted in addition to what RFC 4180 requires: other delimiters, control characters and trailing whitespace. */
const NEEDS_QUOTES = /[;\p{Cc}]|\s$/u;

function formatRow(cells: readonly string[]): string {
  return stringify([cells], { record_delimiter: 'windows', quoted_match: NEEDS_QUOTES });
}

export const CSV_FORMAT: ListFormat<Todo> = {
  contentType: 'text/csv; charset=utf-8',
  open:
    BYTE_ORDER_MARK + formatRow([...LEADING_COLUMNS, ...REPEAT_COLUMNS.map(([column]) => column), ...TRAILING_COLUMNS]),
  item(todo) {
    const values = [
      ...LEADING_COLUMNS.map((field) => todo[field]),
      ...REPEAT_COLUMNS.map(([, key]) => todo.repeat?.[key]),
      ...TRAILING_COLUMNS.map((field) => todo[field]),
    ];
    return formatRow(
      values.map((value) => guardFormulas(Array.isArray(value) ? formatListCell(value) : String(value ?? ''))),
    );
  },
  separator: '',
  close: '',
};
