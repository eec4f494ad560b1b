import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { decodeAs, rejectOtherCodePage, warnGuessedEncoding, warnUndecodableBytes } from './code-pages.ts';
import type { ParseWarning } from './parse-warning.ts';
import { rejectKnownBinary, rejectKnownText, rejectUnknownBinary } from './unsupported-files.ts';

const UTF8_BOM = 'efbbbf';
/** Some Windows tools still end a file with Ctrl-Z. */
const END_OF_FILE = '\x1a';

/** UTF-32 is first because its little-endian BOM begins like that of UTF-16. */
const WIDE_ENCODINGS = [
  [/^fffe0000/, 'utf-32le'],
  [/^0000feff/, 'utf-32be'],
  // Without a BOM, UTF-16 appears as Latin letters that alternate with zero bytes.
  [/^fffe|^((?!00)..00){4}/, 'utf-16le'],
  [/^feff|^(00(?!00)..){4}/, 'utf-16be'],
] as const;

// These patterns match bytes, held in a string with one character for each.
const UTF8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
/** A word's last letter and the punctuation after it, in Windows-1252, can also be one UTF-8 character. */
const PUNCTUATION = /[\x85\x91-\x94\x96\x97\xa0\xab\xbb]/.source;
const AMBIGUOUS_SHARP_S = new RegExp(`(?<=[a-z])\xdf${PUNCTUATION}`, 'g');
const AMBIGUOUS_SEQUENCE = new RegExp(`${AMBIGUOUS_SHARP_S.source}|(?<=[A-Z]{2})[\xc9-\xdf]${PUNCTUATION}`, 'g');
const HIGH_BYTES = /[\x80-\xff]+/g;
const FOLD_INSIDE_CHARACTER = /(\r?\n[ \t])([\x80-\xbf]{1,3})/g;

export interface DecodedText {
  text: string;
  /** The encoding's WHATWG name. */
  encoding: string;
  warnings: ParseWarning[];
}

/** Decodes `bytes` with the encoding `label`, or else detects one that Windows, macOS or a spreadsheet saves in. */
export function decodeText(bytes: Buffer, label?: string): DecodedText {
  rejectKnownBinary(bytes);
  const { text, encoding, isGuess } =
    label === undefined ? detectAndDecode(bytes) : { ...decodeAs(label, bytes), isGuess: false };
  rejectKnownText(text);
  const warnings = isGuess
    ? warnGuessedEncoding(bytes, text)
    : label === undefined
      ? []
      : warnUndecodableBytes(text, encoding);
  return { text: stripCodeFence(text.endsWith(END_OF_FILE) ? text.slice(0, -1) : text), encoding, warnings };
}

interface DetectedText {
  text: string;
  encoding: string;
  isGuess?: boolean;
}

function detectAndDecode(bytes: Buffer): DetectedText {
  const head = bytes.toString('hex', 0, 8);
  const [, wideEncoding] = WIDE_ENCODINGS.find(([pattern]) => pattern.test(head)) ?? [];
  if (wideEncoding) return { text: iconv.decode(bytes, wideEncoding).toWellFormed(), encoding: wideEncoding };
  const hasBom = head.startsWith(UTF8_BOM);
  if (!hasBom) rejectUnknownBinary(bytes);
  return decodeNarrow(bytes.subarray(hasBom ? 3 : 0), hasBom);
}

function decodeNarrow(bytes: Buffer, hasBom: boolean): DetectedText {
  const raw = bytes.toString('latin1');
  const isValid = isUtf8(bytes);
  const decodeAsWestern = (): DetectedText => ({ text: decodeWestern(raw), encoding: 'windows-1252', isGuess: true });
  // After capitals, an ambiguous sequence may be real UTF-8, as in "AWSλ". So valid UTF-8 is overridden only for "ß"
  // before punctuation, which would decode as a N'Ko digit or letter.
  if (!hasBom && hasOnlyAmbiguousUtf8(isValid ? AMBIGUOUS_SHARP_S : AMBIGUOUS_SEQUENCE, raw)) return decodeAsWestern();
  if (isValid) return { text: bytes.toString(), encoding: 'utf-8' };

  // Some calendars fold a long line in the middle of a character.
  const refolded = Buffer.from(raw.replace(FOLD_INSIDE_CHARACTER, '$2$1'), 'latin1');
  if (isUtf8(refolded)) return { text: refolded.toString(), encoding: 'utf-8' };

  const nonUtf8Text = raw.replace(UTF8_CHARACTER, '');
  const invalidByteCount = nonUtf8Text.length - nonUtf8Text.replace(HIGH_BYTES, '').length;
  const isMostlyUtf8 = raw.length - nonUtf8Text.length >= 2 * invalidByteCount;
  return isMostlyUtf8 ? { text: decodeMixed(raw), encoding: 'utf-8', isGuess: true } : decodeAsWestern();
}

function hasOnlyAmbiguousUtf8(ambiguousPattern: RegExp, raw: string): boolean {
  return raw.search(ambiguousPattern) >= 0 && raw.replace(ambiguousPattern, '').search(UTF8_CHARACTER) < 0;
}

/** UTF-8 to which an editor has added a few Windows-1252 letters. */
function decodeMixed(raw: string): string {
  rejectOtherCodePage(raw.replace(HIGH_BYTES, (run) => (isUtf8(Buffer.from(run, 'latin1')) ? ' ' : run)));
  return raw.replace(HIGH_BYTES, (run) => {
    const bytes = Buffer.from(run, 'latin1');
    return isUtf8(bytes) ? bytes.toString() : iconv.decode(bytes, 'windows-1252');
  });
}

function decodeWestern(raw: string): string {
  rejectOtherCodePage(raw);
  return iconv.decode(Buffer.from(raw, 'latin1'), 'windows-1252');
}

/** For text copied from a chat or a README. The opening fence becomes an empty line, to preserve line numbers. */
function stripCodeFence(text: string): string {
  const trimmed = text.trimEnd();
  return trimmed.startsWith('```') && trimmed.endsWith('```') ? trimmed.slice(0, -3).replace(/^.*/, '') : text;
}
