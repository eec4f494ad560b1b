import { posix } from 'node:path';
import { IMPORT_LIMITS } from '@todo-stack/shared-types';
import type { Zip } from '../containers/zip.ts';
import { createUnreadableFileError } from '../text/errors.ts';
import { quoteValue, truncateSharedName } from '../text/strings.ts';
import { rejectKnownZip } from '../text/unsupported-files.ts';
import type { ReadContext } from '../values/context.ts';
import { type FilePart, mapDrafts, type ReaderEntry } from '../values/draft.ts';
import { openText } from './text.ts';

/** Metadata files that macOS and Google Takeout add. */
const METADATA_FILES = /(^|\/)(__MACOSX\/|\.|archive_browser\.html$)/;
const READABLE = /\.(csv|tsv|jsonl?|ndjson|ics|txt|md)$/i;
/** Takeout localizes the directory's name, so only the file name is matched. */
const TAKEOUT_TASKS = /(^|\/)Tasks\.json$/;
/** Todoist names a project's file like "Home [2181147709].csv". */
const PROJECT_ID = /( \[\w+\])?\.csv$/i;

/** Opens a Google Takeout, a Todoist backup with a file for each project, or any zip of a single file. */
export async function openArchive(zip: Zip, context: ReadContext): Promise<[FilePart, ...FilePart[]]> {
  rejectKnownZip(zip.names);
  const names = zip.names.filter((name) => !METADATA_FILES.test(name));
  const readable = names.filter((name) => READABLE.test(name));
  const preferred = [TAKEOUT_TASKS, /\.csv$/i].map((pattern) => readable.filter((name) => pattern.test(name)));
  const selectedNames = preferred.find((matches) => matches.length > 0) ?? readable;
  const files = await zip.read(selectedNames, IMPORT_LIMITS.bytes);

  const [first, ...remainingParts] = [...files].map(([path, bytes]) => {
    const part = openText(bytes, context);
    if (files.size > 1 && part.format !== 'todoist') throw createMultipleFilesError(selectedNames);
    const name = truncateSharedName(posix.basename(path));
    const entries =
      part.format === 'todoist' ? prependProjectLabel(part.entries, name.replace(PROJECT_ID, '')) : part.entries;
    return { ...part, entries, name: files.size > 1 ? name : undefined };
  });
  if (!first)
    throw createUnreadableFileError(
      'This zip holds no file of todos, such as a CSV or Tasks.json from Google Takeout.',
    );
  const skippedNames = names.filter((name) => !files.has(name));
  const warnings = skippedNames.map((name) => ({
    cause: 'Another file in the zip was left out',
    value: posix.basename(name),
  }));
  return [first, ...remainingParts, { format: first.format, entries: warnings }];
}

function prependProjectLabel(entries: Iterable<ReaderEntry>, project: string): Iterable<ReaderEntry> {
  return mapDrafts(entries, (draft) => ({ ...draft, labels: [project, ...(draft.labels ?? [])] }));
}

function createMultipleFilesError(names: string[]): Error {
  const examples = names.slice(0, 3).map((name) => quoteValue(posix.basename(name)));
  return createUnreadableFileError(
    `This zip holds several files, such as ${examples.join(', ')}. Unpack it, and import them one by one.`,
  );
}
