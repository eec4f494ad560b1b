const MAX_QUOTED_LENGTH = 60;
const MAX_SHARED_NAME_LENGTH = 200;

/** Normalising sorts a run of combining marks in quadratic time, and no writing system has one this long. */
const LONG_COMBINING_RUN = /\p{M}{30}/u;

export function truncateText(text: string, maxLength: number): string {
  return text.length <= maxLength ? text : `${text.slice(0, maxLength - 1).replace(/\p{Surrogate}$/u, '')}…`;
}

/** Truncates and quotes `value` for a message. */
export function quoteValue(value: string): string {
  return JSON.stringify(truncateText(value, MAX_QUOTED_LENGTH));
}

/** Truncates a name that is copied into many todos, such as a list's or a parent's, to bound the import's size. */
export function truncateSharedName(name: string): string {
  return truncateText(name, MAX_SHARED_NAME_LENGTH);
}

/** Removes NULs and surrounding whitespace, and normalizes line ends and Unicode composition. */
export function normalizeText(text: string): string {
  const plain = text.replaceAll('\0', '').replace(/\r\n?/g, '\n').trim();
  return LONG_COMBINING_RUN.test(plain) ? plain : plain.normalize();
}

/** Strips case, accents, width, spaces and punctuation from a short name: "Due_Date " becomes "duedate". */
export function toLookupKey(name: string): string {
  return truncateText(name.trim(), MAX_QUOTED_LENGTH)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}%]/gu, '');
}

export function splitWords(list: string): string[] {
  return list.trim().split(/\s+/);
}

/** Splits `list` into lookup keys. A symbol, whose key would be empty, is returned unchanged. */
export function toLookupKeys(list: string): string[] {
  return splitWords(list).map((word) => toLookupKey(word) || word);
}

export interface Line {
  line: number;
  text: string;
}

/** Lazily yields each line with its 1-based number. */
export function* enumerateLines(text: string): Generator<[line: number, text: string]> {
  let line = 1;
  let start = 0;
  for (const end of text.matchAll(/\r\n?|\n/g)) {
    yield [line++, text.slice(start, end.index)];
    start = end.index + end[0].length;
  }
  yield [line, text.slice(start)];
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let index = 0; index < text.length; index++) if (isLineEnd(text, index)) count++;
  return count;
}

export function isLineEnd(text: string, index: number): boolean {
  return text[index] === '\n' || (text[index] === '\r' && text[index + 1] !== '\n');
}
