import { createUnreadableFileError } from './errors.ts';

const SAVE_AS_CSV = 'Save the sheet as .xlsx or "CSV UTF-8", and import that.';
const COPY_OUT = 'Copy the todos into a text file, one on each line, and import that.';
const UNPACK = 'Unpack it and import the file inside, such as Tasks.json from Google Takeout.';
const EXPORT_AGAIN = 'Export the todos as CSV, JSON, iCalendar or plain text, and import that.';

type Signature = readonly [pattern: RegExp, kind: string, advice: string];

/** Matched against the bytes in hexadecimal. */
const MAGIC_NUMBERS: Signature[] = [
  [/^d0cf11e0/, 'an Excel workbook (.xls) or another Office file', SAVE_AS_CSV],
  [/^(504b0[357]0[468]|1f8b08|377abcaf|526172211a|fd377a58)/, 'a compressed archive', UNPACK],
  [/^(89504e47|ffd8ff|474946383[79]61|49492a00|4d4d002a|52494646.{8}57454250|0000.{4}66747970)/, 'an image', COPY_OUT],
];

/** Office documents are zip files, told apart by the names of their parts. */
const ZIP_PARTS = [
  ['xl/workbook.bin', 'a binary Excel workbook (.xlsb)', SAVE_AS_CSV],
  ['META-INF/manifest.xml', 'an OpenDocument file (.ods)', SAVE_AS_CSV],
  ['Index/Document.iwa', 'a Numbers workbook or a Pages document', SAVE_AS_CSV],
  ['word/document.xml', 'a Word document', COPY_OUT],
] as const;

const TEXT_SIGNATURES: Signature[] = [
  [/^%PDF-/, 'a PDF', COPY_OUT],
  [/^\{\\rtf/, 'a rich text document (.rtf)', COPY_OUT],
  [/^SQLite format 3/, 'a database', EXPORT_AGAIN],
  [/^!BDN/, 'an Outlook data file (.pst)', 'Export the Tasks folder as CSV and import that.'],
  [/^<(\?xml|!doctype|html|head|body|table|meta|svg|opml)/i, 'a web page or XML', EXPORT_AGAIN],
  [/^BEGIN:VCARD/i, 'an address book (vCard)', EXPORT_AGAIN],
  [/^--\S+\r\ncontent-disposition:/i, 'a form upload', 'Send the file itself as the body, as curl --data-binary does.'],
];

const HEAD_LENGTH = 1024;

/** Throws if the file's first bytes match the signature of an unsupported format. */
export function rejectKnownBinary(bytes: Buffer): void {
  const head = bytes.toString('hex', 0, 16);
  const match = MAGIC_NUMBERS.find(([pattern]) => pattern.test(head));
  if (match) throwUnsupportedFile(match[1], match[2]);
  rejectKnownText(bytes.toString('latin1', 0, HEAD_LENGTH));
}

export function rejectKnownZip(names: string[]): void {
  const match = ZIP_PARTS.find(([part]) => names.includes(part));
  if (match) throwUnsupportedFile(match[1], match[2]);
}

export function rejectKnownText(text: string): void {
  // Markdown can start with a comment as well as a web page can.
  const head = text
    .trimStart()
    .slice(0, HEAD_LENGTH)
    .replace(/^(<!--(?:(?!-->).)*-->\s*)+/s, '');
  const match = TEXT_SIGNATURES.find(([pattern]) => pattern.test(head));
  if (match) throwUnsupportedFile(match[1], match[2]);
}

/** Text may contain a few control characters, but not more than one in 16 bytes. */
export function rejectUnknownBinary(bytes: Buffer): void {
  const head = bytes.subarray(0, HEAD_LENGTH);
  const controlCount = head.filter((byte) => byte < 0x09 || (byte > 0x0d && byte < 0x20)).length;
  if (controlCount > 2 && controlCount > head.length / 16) throwUnsupportedFile('binary data', EXPORT_AGAIN);
}

function throwUnsupportedFile(kind: string, advice: string): never {
  throw createUnreadableFileError(`This looks like ${kind}, which cannot be imported. ${advice}`);
}
