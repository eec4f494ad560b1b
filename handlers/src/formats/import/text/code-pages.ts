import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { invalid } from '../../../platform/api-error.ts';
import { createUnreadableFileError } from './errors.ts';
import type { ParseWarning } from './parse-warning.ts';
import { countLineEnds } from './strings.ts';

// A file does not declare its code page. Windows-1252 is assumed, with a warning, unless the text cannot be Western.
// These patterns match bytes, held in a string with one character per byte.

const NOT_WESTERN = [
  // Bytes that Windows-1252 leaves undefined, Shift JIS katakana, and the "é" of Mac Roman.
  /[\x81\x8d\x8f\x90\x9d]|\x83.\x83|[a-z]\x8e/,
  // A symbol inside a word, which is a letter in Central European code pages: "Zap³aciæ za pr¹d".
  /[A-Za-z][\xa3\xa5\xaf\xb1\xb3\xb6\xb9\xbc\xbe\xbf][a-z]/,
];

/** Four consecutive high bytes suggest Cyrillic, Greek, Chinese or Korean, unless one Western alphabet has them all. */
const HIGH_BYTE_RUN = /(?![\xa1\xbf]{2})([\xa1-\xff])(?!\1{3})[\xa1-\xff]{3,}/g;
const WESTERN_ALPHABETS = ['äöüß', 'æøåäöé', 'áéíóúñü', 'áàâãçéêíóôõú', 'àâçéèêëîïôùû', 'àèéìòù'].map(
  (letters) => new RegExp(`^[${letters}«»\xa0]*$`, 'i'),
);

const SAMPLE_BYTES = 64 * 1024;

export function rejectOtherCodePage(raw: string): void {
  const runs = raw.match(HIGH_BYTE_RUN)?.join('') ?? '';
  const patterns = WESTERN_ALPHABETS.some((alphabet) => alphabet.test(runs))
    ? NOT_WESTERN
    : [...NOT_WESTERN, HIGH_BYTE_RUN];
  const index = patterns.map((pattern) => raw.search(pattern)).find((matchIndex) => matchIndex >= 0);
  if (index === undefined) return;
  throw createUnreadableFileError(
    `Line ${countLineEnds(raw.slice(0, index)) + 1} looks like text in an encoding other than UTF-8, UTF-16 or ` +
      `Windows-1252. Name it, as in ?encoding=${suggestEncoding(Buffer.from(raw, 'latin1'))}, or save the file as UTF-8.`,
    'encoding',
  );
}

/** Warns that the encoding was guessed, and quotes the first non-ASCII word so that the user can verify it. */
export function warnGuessedEncoding(bytes: Buffer, text: string): ParseWarning[] {
  const cause = `The file is not UTF-8, so its encoding was guessed to be windows-1252. Choose another (try ?encoding=${suggestEncoding(bytes)}) if this looks wrong`;
  return [{ cause, ...extractWord(text, text.search(/\P{ASCII}/u)) }];
}

export function warnUndecodableBytes(text: string, encoding: string): ParseWarning[] {
  const index = text.indexOf('\ufffd');
  return index < 0
    ? []
    : [{ cause: `Some bytes mean nothing in ${encoding}; try another encoding`, ...extractWord(text, index) }];
}

export function decodeAs(label: string, bytes: Buffer): { text: string; encoding: string } {
  const decoder = createDecoder(label);
  if (!decoder) throw invalid({ encoding: 'must be the WHATWG label of an encoding, like windows-1250 or shift_jis' });
  const { encoding } = decoder;
  // Some versions of Node take windows-1252 for Latin-1, which has no "€" or curly quotes.
  return { encoding, text: encoding === 'windows-1252' ? iconv.decode(bytes, encoding) : decoder.decode(bytes) };
}

function createDecoder(label: string): InstanceType<typeof TextDecoder> | undefined {
  try {
    return new TextDecoder(label);
  } catch {
    return undefined;
  }
}

/** chardet is often wrong about a short file, so its result is only a suggestion to the user. */
function suggestEncoding(bytes: Buffer): string {
  const names = analyse(bytes.subarray(0, SAMPLE_BYTES)).map(({ name }) => createDecoder(name)?.encoding ?? 'utf');
  return names.find((name) => !/^utf|1252/.test(name)) ?? 'windows-1250';
}

function extractWord(text: string, index: number): Pick<ParseWarning, 'line' | 'value'> {
  const [before = ''] = /[^\s,;"]*$/.exec(text.slice(Math.max(index - 30, 0), index)) ?? [];
  const [after = ''] = /^[^\s,;"]*/.exec(text.slice(index, index + 30)) ?? [];
  return { line: countLineEnds(text.slice(0, index)) + 1, value: (before + after).toWellFormed() };
}
