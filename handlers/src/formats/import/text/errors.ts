import { IMPORT_LIMITS, REQUIRED } from '@todo-stack/shared-types';
import { ApiError } from '../../../platform/api-error.ts';

/** `requiredParameter` is the query parameter that would make the file readable, so that a client can ask for it. */
export function createUnreadableFileError(message: string, requiredParameter?: 'columns' | 'encoding'): ApiError {
  return new ApiError(
    'unreadable_file',
    message,
    requiredParameter && { fieldErrors: { [requiredParameter]: REQUIRED } },
  );
}

export function createFileTooLargeError(cause: string): ApiError {
  return new ApiError('file_too_large', `${cause} Split the file and import each part.`);
}

export function checkRowCount(count: number): void {
  if (count > IMPORT_LIMITS.rows) throw createFileTooLargeError(`An import takes at most ${IMPORT_LIMITS.rows} rows.`);
}

export function checkCellCount(count: number): void {
  if (count > IMPORT_LIMITS.cells)
    throw createFileTooLargeError(`A table can have ${IMPORT_LIMITS.cells} cells at most.`);
}

/** Notes repeat the names of columns and lists, so the todos can hold far more text than their file. */
export function checkNotesSize(characterCount: number): void {
  if (characterCount > 4 * IMPORT_LIMITS.bytes)
    throw createFileTooLargeError('These rows make more notes than one import can hold.');
}
