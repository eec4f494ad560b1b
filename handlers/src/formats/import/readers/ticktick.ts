import { type Priority, parseIsoDateTime, TimeZone } from '@todo-stack/shared-types';
import { RowCells } from '../table/cells.ts';
import type { ColumnMapping, ColumnRole } from '../table/columns.ts';
import { createDateReader, type DateReader } from '../table/date-order.ts';
import { readNumber } from '../table/fields.ts';
import type { Row } from '../table/rows.ts';
import type { ColumnRef, Table } from '../table/table.ts';
import { normalizeText, splitWords, truncateSharedName } from '../text/strings.ts';
import type { ReadContext } from '../values/context.ts';
import { type Draft, type ExtraField, type ReaderEntry, warnUnreadValue } from '../values/draft.ts';
import { readDuration } from '../values/duration.ts';
import { readRepeatRule, warnUnsupportedRule } from '../values/repeats.ts';
import { normalizeCode, readDone } from '../values/words.ts';
import { formatWallClockTime, toUtcTimestamp } from '../values/zones.ts';

export const TICKTICK_COLUMNS: [ColumnRole, string][] = [
  ['description', 'title'],
  ['notes', 'content'],
  ['category', 'listname'],
  ['labels', 'tags'],
  ['dueDate', 'duedate'],
  ['priority', 'priority'],
  ['status', 'status'],
  ['remindAt', 'reminder'],
  ['createdAt', 'createdtime'],
  ['completedAt', 'completedtime'],
  ['repeat', 'repeat'],
  ['parentId', 'parentid'],
  ['position', 'order'],
];

const PRIORITIES = new Map<string, Priority>([
  ['0', 'normal'],
  ['1', 'low'],
  ['3', 'normal'],
  ['5', 'high'],
]);

/** Status 2 means completed and then archived. */
const DONE_BY_STATUS = new Map([
  ['0', false],
  ['1', true],
  ['2', true],
]);

export const WONT_DO = '-1';

const IGNORED_COLUMNS = splitWords(`timezone isallday isfloating taskid parentid
  kind ischecklist order columnorder viewmode projectkind`);

export function isTickTick(table: Table): boolean {
  return table.has('listname', 'title') && ['taskid', 'isallday', 'foldername'].some((key) => table.has(key));
}

export function* readTickTick(table: Table, mapping: ColumnMapping, context: ReadContext): Generator<ReaderEntry> {
  const dateColumns = (['dueDate', 'createdAt', 'completedAt'] as const).map((role) => mapping.get(role));
  const readColumnDate = createDateReader(table, ['startdate', ...dateColumns], context.dateOrder);
  // A child may come before its parent.
  const rowsByTaskId = new Map(table.rows.map((row) => [table.getCell(row, 'taskid'), row]));
  const getStableKey = createStableKeyBuilder(table, mapping, readColumnDate);

  for (const row of table.rows) {
    const cells = new RowCells(table, row, mapping);
    const zoneName = table.getCell(row, 'timezone');
    const zone = context.findZone(zoneName) ?? context.zone;
    const { draft, start } = readTickTickFields(table, cells, readColumnDate, zone);
    const parentTaskId = cells.consume('parentId', String);
    const parent = parentTaskId ? rowsByTaskId.get(parentTaskId) : undefined;
    const repeat = readRepeatRule(cells.getText('repeat'), draft.dueDate, context, zone);
    const rank = cells.consume('position', readNumber);
    const isWontDo = normalizeCode(cells.getText('status')) === WONT_DO;
    if (isWontDo) cells.keepInNotes('status');
    cells.keepInNotes('repeat');
    const repeatColumnName = repeat && table.getColumnName(mapping.get('repeat'));
    const unknownZone = zone === context.zone ? zoneName : undefined;
    yield {
      ...draft,
      repeat,
      row,
      parent,
      rank,
      done: draft.done || isWontDo,
      stableKey: getStableKey(row, draft),
      extraFields: [
        parent
          ? ['Parent', truncateSharedName(table.getCell(parent, mapping.get('description'))), true]
          : ['Parent', parentTaskId],
        ['Start', start === draft.dueDate ? undefined : start],
        ...cells
          .getExtraFields([...IGNORED_COLUMNS, start && 'startdate'])
          .map(([name, value]): ExtraField => [name, value, name === repeatColumnName]),
        ['Time zone', unknownZone],
        ...table.getOverflowFields(row),
      ],
      warnings: [
        ...cells.getWarnings(),
        ...(repeat ? [] : warnUnsupportedRule(cells.getText('repeat'), draft.dueDate)),
        ...warnUnreadValue('A parent', parent ? undefined : parentTaskId),
        ...warnUnreadValue('A time zone', unknownZone),
      ],
    };
  }
}

/**
 * `taskId` is only a row number in one backup, so the stable key is the task's creation time and title. Completed
 * occurrences of a repeating task share both, so their keys also include the completion time.
 */
function createStableKeyBuilder(
  table: Table,
  mapping: ColumnMapping,
  readColumnDate: DateReader,
): (row: Row, draft: Draft) => string | undefined {
  const readTimestamp = (row: Row, column: ColumnRef): string | undefined =>
    toUtcTimestamp(readColumnDate(table.getCell(row, column), column), new TimeZone('UTC'));
  const buildBaseKey = (row: Row): string => {
    const origin = readTimestamp(row, mapping.get('createdAt')) ?? table.getCell(row, mapping.get('category'));
    return normalizeText(`${origin} ${table.getCell(row, mapping.get('description'))}`);
  };
  const rowsByBaseKey = Map.groupBy(table.rows, buildBaseKey);
  return (row, { sourceId = '', done }) => {
    if (!/^\d*$/.test(sourceId)) return undefined;
    const baseKey = buildBaseKey(row);
    return done && rowsByBaseKey.get(baseKey)?.length !== 1
      ? `${baseKey} ${readTimestamp(row, mapping.get('completedAt'))}`
      : baseKey;
  };
}

function readTickTickFields(
  table: Table,
  cells: RowCells,
  readColumnDate: DateReader,
  zone: TimeZone,
): { draft: Draft; start?: string } {
  const getCell = (key: string): string => table.getCell(cells.row, key);
  const kind = readDone(getCell('isallday')) ? 'day' : readDone(getCell('isfloating')) ? 'floating' : 'fixed';
  const readLocalDate = (text: string, column: ColumnRef): string | undefined =>
    toLocalDate(readColumnDate(text, column), kind, zone);
  const readZonedTimestamp = (text: string, column: ColumnRef): string | undefined =>
    toUtcTimestamp(readColumnDate(text, column), zone);
  const start = readLocalDate(getCell('startdate'), 'startdate');
  const dueDate = cells.consume('dueDate', readLocalDate);
  const completedAt = cells.consume('completedAt', readZonedTimestamp);
  const remindAt = cells.consume('remindAt', (triggers) => computeReminderTime(triggers, start ?? dueDate, zone));
  if (remindAt && splitTriggers(cells.getText('remindAt')).length > 1) cells.keepInNotes('remindAt');
  const tags = cells.consume('labels', String)?.split(',') ?? [];
  const draft = {
    line: cells.row.line,
    sourceId: getCell('taskid'),
    description: cells.consume('description', String) ?? '',
    notes: cells.consume('notes', String),
    labels: [cells.consume('category', String) ?? '', ...tags],
    tags,
    priority: cells.consume('priority', (text) => PRIORITIES.get(normalizeCode(text))),
    dueDate,
    done: cells.consume('status', (text) => DONE_BY_STATUS.get(normalizeCode(text))) ?? completedAt !== undefined,
    remindAt,
    createdAt: cells.consume('createdAt', readZonedTimestamp),
    completedAt,
  };
  return { draft, start };
}

/** An all-day date or a floating time is the local one, written as UTC: the 15th in Berlin is the 14th at 23:00. */
function toLocalDate(iso: string | undefined, kind: 'day' | 'floating' | 'fixed', zone: TimeZone): string | undefined {
  const parsed = parseIsoDateTime(iso ?? '');
  if (!parsed?.hasTime || kind === 'fixed') return iso;
  const isWallClock = parsed.instant === undefined && (kind === 'floating' || iso?.endsWith('T00:00:00'));
  const local = isWallClock ? iso : formatWallClockTime(zone.toWallClock(parsed.instant ?? parsed.wallClock));
  return kind === 'day' ? local?.slice(0, 10) : local;
}

function computeReminderTime(triggers: string, anchor: string | undefined, zone: TimeZone): string | undefined {
  const offsetMs = readDuration(splitTriggers(triggers)[0] ?? '');
  return offsetMs === undefined ? undefined : toUtcTimestamp(anchor, zone, offsetMs);
}

function splitTriggers(text: string): string[] {
  return text.replaceAll('TRIGGER:', '').split(/[\s,;]+/);
}
