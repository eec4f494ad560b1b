import type { ImportFormat } from '@todo-stack/shared-types';
import { looksLikeCalendar } from '../calendar/components.ts';
import { attachLegacyDrafts, createLegacyCellMapper, toLegacyCalendarDraft } from '../ids/legacy-drafts.ts';
import { detectOutlineFormat, hasMarkdownBlocks } from '../outline/detect.ts';
import { isListItem } from '../outline/list.ts';
import { HEADLINE } from '../outline/org.ts';
import { readCalendar } from '../readers/icalendar.ts';
import { findTableEvidence, readDelimited } from '../table/delimited.ts';
import { createNoTodoColumnError, type HeaderCandidate, hasMultipleCells } from '../table/header.ts';
import { decodeText } from '../text/decode.ts';
import { createUnreadableFileError } from '../text/errors.ts';
import { looksLikeJson } from '../text/json.ts';
import type { ReadContext } from '../values/context.ts';
import { type FilePart, mapDrafts, type ReaderEntry } from '../values/draft.ts';
import { openJson } from './json.ts';
import { openOutline, splitIntoLines } from './outline.ts';
import { detectSourceApp, openTable } from './table.ts';

/** Decodes a text file, and passes it to the reader for `context.format`, or else for the detected format. */
export function openText(bytes: Buffer, context: ReadContext): FilePart {
  const { text, encoding, warnings } = decodeText(bytes, context.encoding);
  if (text.trim() === '')
    throw createUnreadableFileError('The file is empty. Export it again, and send it as the body.');
  const part = context.format ? openAsFormat(text, context.format, context) : detectAndOpen(text, context);
  function* generateEntries(): Generator<ReaderEntry> {
    yield* warnings;
    if (!part.columns && hasTableOptions(context))
      yield { cause: 'This is no table, so ?columns= and ?header= did nothing' };
    yield* part.entries;
  }
  return { ...part, encoding, entries: generateEntries() };
}

function hasTableOptions({ columns, header }: ReadContext): boolean {
  return columns !== undefined || header === false;
}

function openAsFormat(text: string, format: ImportFormat, context: ReadContext): FilePart {
  switch (format) {
    case 'json':
    case 'takeout':
    case 'trello':
    case 'mstodo':
      return openJson(text, format, context);
    case 'ics':
      if (!looksLikeCalendar(text))
        throw createUnreadableFileError('This is not iCalendar, which starts with BEGIN:VCALENDAR.');
      return { format, entries: attachLegacyDrafts(readCalendar(text, context), toLegacyCalendarDraft) };
    case 'markdown':
    case 'org':
    case 'taskpaper':
    case 'list':
    case 'todotxt':
      return openOutline(splitIntoLines(text), format, context);
    case 'xlsx':
      throw createUnreadableFileError('This is text, and not an Excel workbook.');
    default:
      return openTable(readDelimited(text, context), format, context);
  }
}

function detectAndOpen(text: string, context: ReadContext): FilePart {
  if (looksLikeJson(text)) return openJson(text, undefined, context);
  const { header, headerlessRow } = /^\s*BEGIN:/i.test(text) ? {} : findTableEvidence(text);
  // "TODO:" above a list is its title.
  const isListLine = ({ cells: [first = '', ...rest] }: HeaderCandidate): boolean =>
    isListItem(first) || HEADLINE.test(first) || (rest.length === 0 && first.trim().endsWith(':'));
  const openDelimited = (headerRow?: HeaderCandidate): FilePart => {
    const grid = readDelimited(text, context, hasTableOptions(context) ? undefined : headerRow);
    return openTable(grid, detectSourceApp(grid.table) ?? 'csv', context);
  };

  // A table's cell may contain any Markdown, so a header takes precedence over outline detection.
  if (header && hasMultipleCells(header) && header.delimiter !== '|' && !isListLine(header))
    return openDelimited(header);
  if (looksLikeCalendar(text)) return openAsFormat(text, 'ics', context);
  const splitText = splitIntoLines(text);
  const { format, ambiguity } = detectOutlineFormat(splitText.lines);
  if (format !== 'org' && !hasMarkdownBlocks(splitText.lines)) {
    if ((header && !isListLine(header)) || hasTableOptions(context)) return openDelimited(header);
    if (headerlessRow && !isListLine(headerlessRow) && format !== 'taskpaper')
      throw createNoTodoColumnError(headerlessRow);
  }
  const part = openOutline(splitText, format, context);
  const isLegacyTable =
    header && !hasMultipleCells(header) && !isListItem(header.cells[0] ?? '') && !hasMarkdownBlocks(splitText.lines);
  const entries = isLegacyTable ? mapDrafts(part.entries, createLegacyCellMapper(splitText.rawLines)) : part.entries;
  const cause = `This was read as format=${format}. ${ambiguity}. If so, name another with ?format=`;
  return { ...part, entries: ambiguity ? [{ cause }, ...entries] : entries };
}
