import type { ParseWarning } from '../text/parse-warning.ts';
import { quoteValue } from '../text/strings.ts';
import { readAnyDate } from '../values/any-date.ts';
import { readDone, readPriority, readState } from '../values/words.ts';
import type { ColumnMapping, ColumnRole } from './columns.ts';
import type { Table } from './table.ts';

const SAMPLE_ROWS = 50;

/** Columns whose values look like dates or flags, but that have no todo field. */
const IGNORED_COLUMN = /updated|modified|edited|viewed|lastactivity|changed|^(is)?(private|deleted|hidden)$/;
const ARCHIVED_COLUMN = /^(is)?(archived|closed)$/;
/** A start date, which needs no warning if the table also has a due date. */
const START_COLUMN = /start|begin|debut|inicio|inizio|^wait$/;

/** For the key of a title column, the lower-precedence keys that could also hold the titles. */
const ALTERNATIVE_TITLE_KEYS = new Map([
  ['subject', ['name']],
  ['description', ['content', 'text']],
]);

interface ColumnKind {
  noun: string;
  /** If one of these roles is already mapped, a column matches by its `name` only, and not by its values. */
  roles?: ColumnRole[];
  name: RegExp;
  read(text: string): unknown;
}

const COLUMN_KINDS: ColumnKind[] = [
  {
    noun: 'dates',
    name: /^due|deadline/,
    read: (text) =>
      !/^[\d.,]+$/.test(text.replace(/^\d\d?\.\d\d?\./, 'x')) && (readAnyDate(text, 'dmy') ?? readAnyDate(text, 'mdy')),
  },
  {
    noun: 'a status',
    roles: ['done', 'status'],
    name: /^(status|state|done|completed?)$/,
    read: restrictToWords(readState),
  },
  { noun: 'priorities', roles: ['priority'], name: /^prio/, read: restrictToWords(readPriority) },
];

/** Numbers and single letters could be anything. */
function restrictToWords(read: (text: string) => unknown): (text: string) => unknown {
  return (text) => !/^(\d+|[a-w-])$/i.test(text) && read(text);
}

/** Yields a warning for each unmapped column that looks like dates, a status, priorities or the titles. */
export function* warnUnmappedColumns(table: Table, mapping: ColumnMapping): Generator<ParseWarning> {
  const read = new Set(mapping.values());
  const titleColumn = mapping.get('description');
  const alternativeKey = ALTERNATIVE_TITLE_KEYS.get(table.keys[titleColumn ?? -1] ?? '')?.find((key) => table.has(key));
  if (alternativeKey) {
    const cause = `The titles were taken from ${quoteValue(table.getColumnName(titleColumn))}, but could be in another column (see ?columns=)`;
    yield { cause, value: table.getColumnName(alternativeKey) };
  }
  const sample = table.rows.slice(0, SAMPLE_ROWS);
  for (const [index, key] of table.keys.entries()) {
    if (read.has(index) || IGNORED_COLUMN.test(key) || (START_COLUMN.test(key) && mapping.has('dueDate'))) continue;
    if (ARCHIVED_COLUMN.test(key)) {
      const cause = 'Rows that are marked as archived or closed were imported like the others';
      if (table.rows.some((row) => readDone(table.getCell(row, index))))
        yield { cause, value: table.getColumnName(index) };
      continue;
    }
    const values = sample.map((row) => table.getCell(row, index)).filter(Boolean);
    const kind = COLUMN_KINDS.find(({ name, roles = [], read }) => {
      if (name.test(key)) return values.length > 0;
      return !roles.some((role) => mapping.has(role)) && values.filter(read).length > values.length / 2;
    });
    if (!kind) continue;
    const cause = `A column that looks like ${kind.noun} went into the notes (see ?columns=)`;
    yield { cause, value: table.getColumnName(index) };
  }
}
