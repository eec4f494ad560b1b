import { ApiError } from '../../../platform/api-error.ts';
import { readOwnItem } from '../readers/own-json.ts';
import { parseTodoTxtSyntax } from '../readers/todo-txt.ts';
import { type JsonObject, toText } from '../text/json.ts';
import type { ReadContext } from '../values/context.ts';
import { type Draft, type FilePart, isDraft, mapDrafts, type ReaderEntry } from '../values/draft.ts';
import { LEGACY_CELL_PARSERS } from './legacy-vocabulary.ts';

/** Converts a draft to its legacy draft: the same row as release 1 parsed it, which is hashed into the id. */
export type LegacyConverter = (draft: Draft) => Draft;

/** Sets `legacyDraft` on each draft that has none. The rows of a table inside Markdown already have one. */
export function attachLegacyDrafts(
  entries: Iterable<ReaderEntry>,
  toLegacyDraft: LegacyConverter,
): Iterable<ReaderEntry> {
  return mapDrafts(entries, (draft) => (draft.legacyDraft ? draft : { ...draft, legacyDraft: toLegacyDraft(draft) }));
}

/** Removes the extra fields with the given `labels`, which a legacy draft does not have. */
export function omitExtraFields(draft: Draft, ...labels: string[]): Draft {
  return { ...draft, extraFields: draft.extraFields?.filter(([label]) => !labels.includes(label)) };
}

/** For every list and outline format, the legacy draft is the raw source line, parsed as todo.txt. */
export function createLegacyLineConverter(lines: readonly string[], { zone }: ReadContext): LegacyConverter {
  return ({ line }) => parseTodoTxtSyntax(line, lines[line - 1]?.trim() ?? '', zone);
}

/** A list under a title such as "TODO:" is hashed as a one-column table: the raw line is the `description`. */
export function createLegacyCellMapper(lines: readonly string[]): (draft: Draft) => Draft {
  return (draft) => ({ ...draft, legacyDraft: { line: draft.line, description: lines[draft.line - 1] ?? '' } });
}

/** A legacy draft has no "Repeat" extra field, and no `dueDate` that came from `scheduled_time`. */
export function toLegacyTakeoutDraft(draft: Draft): Draft {
  const isScheduled = draft.extraFields?.some(([label, , isRead]) => label === 'scheduled_time' && isRead);
  return { ...omitExtraFields(draft, 'Repeat'), dueDate: isScheduled ? undefined : draft.dueDate };
}

/**
 * The legacy `dueDate` of a series is `repeat.start`, even if completed occurrences have advanced the series. It is
 * undefined if the task has a DTSTART but no DUE.
 */
export function toLegacyCalendarDraft(draft: Draft): Draft {
  const { repeat, dueDate, extraFields = [] } = draft;
  const hasOnlyStart = extraFields.some(([label, value]) => label === 'Start' && value === repeat?.start);
  return { ...omitExtraFields(draft, 'Place'), dueDate: repeat ? (hasOnlyStart ? undefined : repeat.start) : dueDate };
}

/** Returns the legacy draft of an `item` that is valid as our own JSON, or undefined for any other item. */
export function toLegacyOwnJsonDraft(item: JsonObject, line: number, context: ReadContext): Draft | undefined {
  const draft = readOwnItem(item, line, context);
  return typeof draft === 'object' && (!item.priority || LEGACY_CELL_PARSERS.parsePriority(toText(item.priority)))
    ? draft
    : undefined;
}

/**
 * For Trello and Microsoft To Do, the legacy draft comes from the generic JSON reader, which `openGenericPart` runs. A
 * row that this reader skips or fails on is hashed from its `stableKey`, or else from its `description`.
 */
export function createLegacyJsonConverter(
  openGenericPart: () => FilePart & { objects?: ReadonlyMap<unknown, object> },
): LegacyConverter {
  const legacyDrafts = new Map<unknown, Draft | undefined>();
  try {
    const { entries, objects } = openGenericPart();
    for (const entry of entries) if (isDraft(entry)) legacyDrafts.set(objects?.get(entry.row), entry.legacyDraft);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
  }
  return ({ row, line, stableKey, description }) =>
    legacyDrafts.get(row) ?? { line, description: stableKey || description };
}
