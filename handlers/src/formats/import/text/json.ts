import { checkRowCount, createUnreadableFileError } from './errors.ts';
import { countLineEnds, isLineEnd } from './strings.ts';

/** Far more than any export has, and far less than would overflow the stack when a value is written out. */
const MAX_DEPTH = 32;

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** "[ ] Buy milk" and "[work] Call back" start a plain list, not an array. JSON below a comment is broken JSON. */
export function looksLikeJson(text: string): boolean {
  const start = text
    .trim()
    .slice(0, 1024)
    .replace(/^(\/[/*].*[\r\n]\s*)+/, '');
  return /^(\{\s*(["'}/]|\w+:|$)|\[\s*([{"/]|\[[\s["{\d]|\d+\s*,|\]$|$))/.test(start);
}

export interface ParsedJson {
  root: unknown;
  /** The line on which an object starts. `JSON.parse` does not tell where it found a value. */
  getLine(value: unknown): number;
  /** The line on which `list[index]` starts, whatever its type. */
  getItemLine(list: unknown[], index: number): number;
}

/** Reads JSON, or JSON Lines as the array of its lines. */
export function parseJson(text: string): ParsedJson {
  /** For each object and array in the order of the text: its own line, and that of each of its members. */
  const startLines: number[][] = [];
  const openContainers: number[][] = [];
  /** The end offset of each top-level object. */
  const rootEndOffsets: number[] = [];
  let previousToken = '';
  for (const { token, line, depth, end } of tokenizeJson(text)) {
    if (depth > MAX_DEPTH) throw createUnreadableFileError('This JSON is nested too deeply to be a list of todos.');
    if (previousToken === '[' || previousToken === ',') openContainers[depth - 1]?.push(line);
    if (token === '{' || token === '[') {
      openContainers[depth] = [line];
      startLines.push(openContainers[depth]);
    }
    if (token === '}' && depth === 1) checkRowCount(rootEndOffsets.push(end));
    previousToken = token;
  }
  const isJsonLines = rootEndOffsets.length > 1;
  const root = isJsonLines ? parseJsonLines(text, rootEndOffsets) : parseJsonSlice(text, 0, text.length);

  const lines = new Map<unknown, number[] | undefined>();
  function recordLines(value: unknown): void {
    if (typeof value !== 'object' || value === null) return;
    if (!(isJsonLines && value === root)) lines.set(value, startLines[lines.size]);
    Object.values(value).forEach(recordLines);
  }
  recordLines(root);
  const getLine = (value: unknown): number => lines.get(value)?.[0] ?? 1;
  return { root, getLine, getItemLine: (list, index) => lines.get(list)?.[index + 1] ?? getLine(list[index]) };
}

/** Older versions of Taskwarrior put a comma after each line. */
function parseJsonLines(text: string, rootEndOffsets: number[]): unknown[] {
  return rootEndOffsets.map((end, index) => {
    const start = rootEndOffsets[index - 1] ?? 0;
    return parseJsonSlice(
      text,
      text[start] === ',' ? start + 1 : start,
      index === rootEndOffsets.length - 1 ? text.length : end,
    );
  });
}

function parseJsonSlice(text: string, start: number, end: number): unknown {
  try {
    return JSON.parse(text.slice(start, end));
  } catch (error) {
    const position = /at position (\d+)/.exec(String(error))?.[1];
    const location = position ? ` at line ${countLineEnds(text.slice(0, start + Number(position))) + 1}` : '';
    throw createUnreadableFileError(`This looks like JSON, but it is broken or cut short${location}. Export it again.`);
  }
}

/** Yields each string and each other non-blank character. `depth` is the number of brackets open before it. */
function* tokenizeJson(text: string): Generator<{ token: string; line: number; depth: number; end: number }> {
  let line = 1;
  let depth = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text.charAt(index);
    if (isLineEnd(text, index)) line++;
    if (character <= ' ') continue;
    const start = index;
    if (character === '"') index = findClosingQuote(text, index);
    yield { token: text.slice(start, index + 1), line, depth, end: index + 1 };
    if (character === '[' || character === '{') depth++;
    if (character === ']' || character === '}') depth--;
  }
}

function findClosingQuote(text: string, openingIndex: number): number {
  let index = openingIndex + 1;
  while (index < text.length && text[index] !== '"') index += text[index] === '\\' ? 2 : 1;
  return index;
}

/** Formats a JSON value for the notes. Returns '' for undefined, null, false, and an empty array or object. */
export function toText(value: unknown): string {
  if (typeof value === 'string') return value;
  const json = value === undefined ? '' : JSON.stringify(value);
  return ['null', 'false', '[]', '{}'].includes(json) ? '' : json;
}

export function getArrayProperty(value: unknown, key = 'items'): unknown[] {
  const list = isObject(value) ? value[key] : undefined;
  return Array.isArray(list) ? list : [];
}
