import type { ImportFormat } from '@todo-stack/shared-types';
import {
  attachLegacyDrafts,
  createLegacyJsonConverter,
  toLegacyOwnJsonDraft,
  toLegacyTakeoutDraft,
} from '../ids/legacy-drafts.ts';
import { isMicrosoftToDo, readMicrosoftToDo } from '../readers/microsoft-to-do.ts';
import { isOwnJson, readOwnJson } from '../readers/own-json.ts';
import { isTakeout, readTakeout } from '../readers/takeout.ts';
import { isTaskwarrior, normalizeTaskwarriorTasks } from '../readers/taskwarrior.ts';
import { isTrello, readTrello } from '../readers/trello.ts';
import { findTasks, readRecords } from '../table/records.ts';
import { checkRowCount, createUnreadableFileError } from '../text/errors.ts';
import { isObject, type JsonObject, type ParsedJson, parseJson, toText } from '../text/json.ts';
import type { ReadContext } from '../values/context.ts';
import { type FilePart, mapDrafts, type ReaderEntry } from '../values/draft.ts';
import { openTable } from './table.ts';

const APP_READERS = [
  { format: 'trello', matches: isTrello, read: readTrello },
  { format: 'mstodo', matches: isMicrosoftToDo, read: readMicrosoftToDo },
] as const;

/** Uses an app's reader if one matches. Otherwise reads the JSON as our own export, or else as a table. */
export function openJson(text: string, format: ImportFormat | undefined, context: ReadContext): FilePart {
  const json = parseJson(text);
  const { root } = json;
  if (format === 'takeout' || (!format && isTakeout(root)))
    return { format: 'takeout', entries: attachLegacyDrafts(readTakeout(json, context), toLegacyTakeoutDraft) };
  const appReader = APP_READERS.find((reader) =>
    format ? reader.format === format : !context.columns && reader.matches(root),
  );
  if (!appReader) return openGenericJson(json, context);
  if (!appReader.matches(root))
    throw createUnreadableFileError(`This is JSON, but not in the format ${appReader.format}.`);
  return {
    format: appReader.format,
    entries: attachLegacyDrafts(
      appReader.read(json, context),
      createLegacyJsonConverter(() => openGenericJson(json, context)),
    ),
  };
}

function openGenericJson(
  json: ParsedJson,
  context: ReadContext,
): FilePart & { objects?: ReadonlyMap<unknown, JsonObject> } {
  const { items, warnings } = Array.isArray(json.root) ? { items: json.root, warnings: [] } : findTasks(json.root);
  checkRowCount(items.length);
  const isOwn = !context.columns && isOwnJson(items);
  const part = isOwn ? { entries: readOwnJson(items, json, context) } : openRecords(items, json, context);
  function* generateEntries(): Generator<ReaderEntry> {
    yield* warnings;
    yield* part.entries;
  }
  return { ...part, format: 'json', entries: generateEntries() };
}

function openRecords(items: unknown[], json: ParsedJson, context: ReadContext): ReturnType<typeof openGenericJson> {
  // Must run before `normalizeTaskwarriorTasks` mutates the items.
  const legacyOwnDrafts = new Map(
    items.filter(isObject).map((item) => [item, toLegacyOwnJsonDraft(item, json.getLine(item), context)]),
  );
  const { grid, objects } = readRecords(isTaskwarrior(items) ? normalizeTaskwarriorTasks(items) : items, json);
  const part = openTable(grid, 'json', { ...context, header: true });
  const hasOwnTitleKey = part.columns?.some(({ name, field }) => name === 'description' && field === 'description');
  const entries = mapDrafts(part.entries, (draft) => {
    const item = objects.get(draft.row) ?? {};
    return {
      ...draft,
      extraFields: draft.extraFields?.filter(([, value]) => value !== 'false'),
      legacyDraft: (hasOwnTitleKey && legacyOwnDrafts.get(item)) || draft.legacyDraft,
      stableKey: toText(item.uuid),
      warnings: [...(draft.warnings ?? []), ...(typeof item.priority === 'number' ? [NUMERIC_PRIORITY_WARNING] : [])],
    };
  });
  return { ...part, entries, objects };
}

/** Apps disagree on whether 1 is the highest priority. Even Todoist's API and its CSV use opposite orders. */
const NUMERIC_PRIORITY_WARNING = { cause: 'A priority is a number, and 1 was taken for the highest' };
