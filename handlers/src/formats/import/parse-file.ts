import { IMPORT_LIMITS } from '@todo-stack/shared-types';
import { collectRows, type ParsedFile } from './collect.ts';
import { isWorkbook, readSheets } from './containers/workbook.ts';
import { isZip, openZip } from './containers/zip.ts';
import { openText } from './open/text.ts';
import { openWorkbook } from './open/workbook.ts';
import { openArchive } from './open/zip.ts';
import { createFileTooLargeError } from './text/errors.ts';
import { createReadContext, type ReadOptions } from './values/context.ts';

/**
 * Parses the raw bytes of a file into valid todos.
 *
 * @throws ApiError `too_large`, `ambiguous_dates`, `unreadable_file`, or `validation_failed` for an invalid option.
 */
export async function parseFile(bytes: Buffer, options: ReadOptions): Promise<ParsedFile> {
  if (bytes.length > IMPORT_LIMITS.bytes)
    throw createFileTooLargeError(`An import takes at most ${IMPORT_LIMITS.bytes} bytes.`);
  if (!isZip(bytes)) return parseText(bytes, options);
  const context = createReadContext(options);
  const zip = await openZip(bytes);
  return collectRows(
    isWorkbook(zip) ? openWorkbook(await readSheets(zip), context) : await openArchive(zip, context),
    context,
  );
}

/** Like `parseFile`, for a file that is not a zip or a workbook. */
export function parseText(bytes: Buffer, options: ReadOptions): ParsedFile {
  const context = createReadContext(options);
  return collectRows([openText(bytes, context)], context);
}
