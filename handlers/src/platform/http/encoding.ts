import { invalid } from '../api-error.ts';

const MESSAGE = 'contains U+FFFD, which replaces bytes that are not valid UTF-8. Encode the request as UTF-8';

/** Counts U+FFFD in all strings of a JSON value. */
export function countReplacementCharacters(value: unknown): number {
  return JSON.stringify(value ?? null).split('\ufffd').length - 1;
}

/**
 * Throws a 422 for each field of `updated` with more U+FFFD than the same field of `stored`. API Gateway decodes a text
 * or JSON body as UTF-8, so that character is the only trace of another encoding. Stored text can be written back.
 */
export function rejectReplacementCharacters(updated: object, stored: object = {}): void {
  const storedValues = new Map(Object.entries(stored));
  const corrupted = Object.entries(updated).filter(
    ([field, value]) => countReplacementCharacters(value) > countReplacementCharacters(storedValues.get(field)),
  );
  if (corrupted.length > 0) throw invalid(Object.fromEntries(corrupted.map(([field]) => [field, MESSAGE])));
}
