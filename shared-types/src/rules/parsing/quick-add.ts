import { parseIsoDateTime, truncateToDay } from '../../dates.ts';
import { TimeZone } from '../../time-zone.ts';
import { buildDueFields, type DueFields, formatWithOffset, isRepeatSupported } from './due-fields.ts';
import { type DueParseResult, findDue } from './find-due.ts';
import type { DateOrder } from './grammar.ts';
import { isTag, type MarkerFields, type MarkerParseContext, type PartKind, parseMarkers } from './marker-fields.ts';
import { scanMarkers } from './markers.ts';
import { maskSpans, removeSpans, type Span } from './span.ts';

const NOTE_MESSAGES = {
  repeats_within_a_day: 'A todo cannot repeat within a day.',
  unknown_repeat: 'A todo cannot repeat like that.',
  unknown_date: 'That date or time is not clear.',
  unknown_deadline: 'A deadline must be one day, like {fri}.',
  unknown_member: 'No member of the list has that name.',
  ambiguous_name: 'That name fits more than one.',
};

export interface QuickAddOptions extends MarkerParseContext {
  /** Milliseconds since the epoch. */
  now: number;
  timeZone: string;
  /** If it is absent, the ambiguous "5/1" stays in the title, and "28/12" is still parsed. */
  dateOrder?: DateOrder;
  /** The ISO date for a line that names no day. It does not apply if the line has date words that cannot be parsed. */
  defaultDate?: string;
  /** The `text` of each part that the user has chosen to keep in the title. */
  literal?: readonly string[];
}

/** Only the fields that the line specifies, and `defaultDate`. */
export interface QuickAddTodo extends MarkerFields, DueFields {
  description: string;
}

/** A span of the line that was parsed and removed from the title. A date and its time may be separate parts. */
export interface QuickAddPart extends Span {
  kind: PartKind;
  text: string;
}

/** Tells the user why a span stayed in the title. */
export interface QuickAddNote extends Span {
  code: keyof typeof NOTE_MESSAGES;
  message: string;
}

export interface QuickAddResult {
  /** Absent for the personal list. */
  listId?: string;
  todo: QuickAddTodo;
  /** In the line's order. */
  parts: QuickAddPart[];
  notes: QuickAddNote[];
  /** If am or pm was guessed, the line with the other one written out. */
  lineWithSwappedMeridiem?: string;
}

/** Parses a line such as "dentist next tue at 9:30 p1 #health". Ambiguous text stays in the title. */
export function parseQuickAdd(line: string, options: QuickAddOptions): QuickAddResult {
  const { now: instant, timeZone, dateOrder, defaultDate, literal = [] } = options;
  const userZone = new TimeZone(timeZone);
  const now = userZone.toWallClock(instant);
  const { markers, verbatim } = scanMarkers(line);
  const literalSpans = literal.flatMap((text) => findLiteralSpans(text, line));
  const activeMarkers = markers.filter(
    (marker) => !literalSpans.some(({ start, end }) => start <= marker.start && marker.end <= end),
  );
  const { listId, fields, parts, warnings } = parseMarkers(line, activeMarkers, options, { now, dateOrder });

  const nameMarkers = markers.filter((marker) => marker.sign === '#' || marker.sign === '{' || isTag(marker));
  const markerDue = parseIsoDateTime(fields.dueDate ?? '');
  const remainingText = maskSpans(line, [...verbatim, ...literalSpans, ...parts, ...nameMarkers]);
  const defaultDay = userZone.parseDay(defaultDate);
  const dueContext = {
    instant,
    userZone,
    dateOrder,
    day: markerDue?.wallClock,
    // A time that has passed today means tomorrow's, also where the default is today.
    defaultDay: defaultDay === truncateToDay(now) ? undefined : defaultDay,
  };
  const dueResult: DueParseResult = markerDue?.hasTime
    ? { spans: [], warnings: [] }
    : rejectUnsupportedRepeat(findDue(remainingText, dueContext));
  const defaults = defaultDate ? { dueDate: defaultDate } : {};
  const isShared = listId !== undefined;
  const dueFields = dueResult.due && buildDueFields(dueResult.due, userZone, isShared);
  if (isShared && markerDue?.hasTime && markerDue.instant === undefined) {
    fields.dueDate = formatWithOffset(userZone.toInstant(markerDue.wallClock), userZone);
  }

  const parsedParts = [...parts, ...dueResult.spans.map((span) => ({ ...span, kind: 'when' as const }))]
    .map((part) => ({ ...part, text: line.slice(part.start, part.end) }))
    .sort((a, b) => a.start - b.start);
  const description = removeSpans(line, parsedParts);
  // If no title would remain, the whole line is the title.
  if (!/[^\s\p{P}]/u.test(description)) {
    return { listId: options.listId, todo: { description: line.trim(), ...defaults }, parts: [], notes: [] };
  }
  const notes = [...warnings, ...dueResult.warnings].map((warning) => ({
    ...warning,
    message: NOTE_MESSAGES[warning.code],
  }));
  const todo = { description, ...(dueResult.warnings.length === 0 && defaults), ...fields, ...dueFields };
  return { listId, todo, parts: parsedParts, notes, lineWithSwappedMeridiem: swapMeridiem(line, dueResult) };
}

/** Finds the whole-word occurrences of `text` in `line`: "p1" does not match inside "p12". */
function findLiteralSpans(text: string, line: string): Span[] {
  const spans: Span[] = [];
  for (let start = text ? line.indexOf(text) : -1; start >= 0; start = line.indexOf(text, start + text.length)) {
    const end = start + text.length;
    if (!/\w/.test(line.charAt(start - 1) + line.charAt(end))) spans.push({ start, end });
  }
  return spans;
}

function rejectUnsupportedRepeat(dueResult: DueParseResult): DueParseResult {
  if (!dueResult.due || isRepeatSupported(dueResult.due)) return dueResult;
  return { spans: [], warnings: dueResult.spans.map((span) => ({ ...span, code: 'unknown_repeat' })) };
}

function swapMeridiem(line: string, { due, ambiguousTimeEnd }: DueParseResult): string | undefined {
  if (!due || ambiguousTimeEnd === undefined) return undefined;
  const meridiem = new Date(due.wallClock).getUTCHours() < 12 ? 'pm' : 'am';
  return `${line.slice(0, ambiguousTimeEnd)} ${meridiem}${line.slice(ambiguousTimeEnd)}`;
}
