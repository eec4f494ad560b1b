import type { DateOrder, Priority, TimeZone } from '@todo-stack/shared-types';
import { isLossyDate, readAnyDate, readYearlessDate, warnIfYearless } from '../values/any-date.ts';
import type { ReadContext } from '../values/context.ts';
import type { Draft } from '../values/draft.ts';
import { readDone, readPriority, readState } from '../values/words.ts';
import { toUtcTimestamp } from '../values/zones.ts';
import type { RowCells } from './cells.ts';
import { type ColumnRole, DATE_ROLES } from './columns.ts';
import type { DateReader } from './date-order.ts';

/** Outlook's sentinel for an empty date. */
const NO_DATE = /^4501-01-01/;

/** The parsers for a cell's text. Legacy drafts use their own set. */
export interface CellParsers {
  parseDate(text: string, order?: DateOrder): string | undefined;
  parseFlag(text: string): boolean | undefined;
  parsePriority(text: string): Priority | undefined;
}

/** Reads a row into a draft. The caller adds `extraFields`. */
export function readFields(cells: RowCells, readColumnDate: DateReader, { now, zone }: ReadContext): Draft {
  const parseDate: CellParsers['parseDate'] = (text, order) => readAnyDate(text, order) ?? readYearlessDate(text, now);
  const draft = buildDraftFromCells(
    cells,
    { parseDate, parseFlag: readDone, parsePriority: readPriority },
    readColumnDate,
    zone,
  );
  const warnings = DATE_ROLES.flatMap((role) => (cells.isConsumed(role) ? warnIfYearless(cells.getText(role)) : []));
  for (const role of DATE_ROLES)
    if (cells.isConsumed(role) && isLossyDate(cells.getText(role))) cells.keepInNotes(role);
  for (const role of ['done', 'status'] as const) {
    const state = readState(cells.getText(role));
    const isPartialPercent = !state && /^[\d.,]+ ?%$/.test(cells.getText(role));
    if (state === 'underWay' || state === 'dropped' || isPartialPercent) cells.keepInNotes(role);
  }
  if (!cells.isConsumed('percent') && /^[\d.,]+ ?%?$/.test(cells.getText('percent'))) cells.keepInNotes('percent');
  return { ...draft, warnings };
}

export function buildDraftFromCells(
  cells: RowCells,
  { parseDate, parseFlag, parsePriority }: CellParsers,
  readColumnDate: DateReader,
  zone: TimeZone,
): Draft {
  function consumeDate(role: ColumnRole, timeRole?: ColumnRole): string | undefined {
    const iso = cells.consume(role, (text, column) => {
      const day = readColumnDate(text, column, parseDate);
      const withTime =
        day &&
        timeRole &&
        cells.consume(timeRole, (time) => readColumnDate(`${text} ${time}`.trim(), column, parseDate));
      return withTime ?? day;
    });
    return iso && NO_DATE.test(iso) ? undefined : iso;
  }

  const completed = consumeDate('completedAt') ?? consumeDate('done');
  const doneFlags = [
    cells.consume('done', parseFlag),
    cells.consume('status', parseFlag),
    cells.consume('percent', readPercent),
  ];
  const hasReminder = cells.consume('remindOn', parseFlag) ?? true;
  const reminder = consumeDate('remindAt', 'remindTime');
  const created = consumeDate('createdAt');
  const done = doneFlags.includes(true) || (completed !== undefined && !doneFlags.includes(false));
  if (completed && !done) cells.keepInNotes('completedAt');
  if (reminder && !hasReminder) cells.keepInNotes('remindAt', 'remindTime');
  const [labels = [], tags = []] = (['labels', 'tags'] as const).map((role) =>
    cells.consume(role, String)?.split(/[,;]/),
  );
  return {
    line: cells.row.line,
    description: cells.consume('description', String) ?? '',
    notes: cells.consume('notes', String),
    labels: [cells.consume('category', String) ?? '', ...labels],
    tags: [...labels, ...tags],
    priority: cells.consume('priority', parsePriority),
    dueDate: consumeDate('dueDate', 'dueTime'),
    done,
    remindAt: hasReminder ? toUtcTimestamp(reminder, zone) : undefined,
    createdAt: toUtcTimestamp(created, zone),
    completedAt: toUtcTimestamp(completed, zone),
    rawTimes: [reminder, created, completed],
  };
}

/** Outlook writes a fraction, and a sheet a percentage. Returns undefined for partial progress, which has no field. */
function readPercent(text: string): boolean | undefined {
  const number = Number(text.replace('%', '').replace(',', '.'));
  if (number === 100 || (number === 1 && !text.includes('%'))) return true;
  return number === 0 && text !== '' ? false : undefined;
}

export function readNumber(text: string): number | undefined {
  return text !== '' && Number.isFinite(Number(text)) ? Number(text) : undefined;
}
