import { IMPORT_LIMITS } from '@todo-stack/shared-types';
import readWorkbook from 'read-excel-file/universal';
import type { Row } from '../table/rows.ts';
import { checkCellCount, createFileTooLargeError, createUnreadableFileError } from '../text/errors.ts';
import { formatWallClockTime } from '../values/zones.ts';
import { createZip, withArchiveErrors, type Zip } from './zip.ts';

export interface Sheet {
  name: string;
  rows: Row[];
}

const PARTS = /^xl\/(_rels\/workbook\.xml\.rels|[^/]+\.xml|worksheets\/[^/]+\.xml)$/;

/** Captures the `r` attribute of a row or cell, and "/" if it is empty. The library accepts any number there. */
const ADDRESS = /\sr\s*=\s*["']([^"'<]{0,20})["']?[^<>]{0,200}?(\/?)>|\sr\s*=/g;

/** XML's text, comments, character data and tags. */
const XML_TOKEN = /[^<]+|<!--.*?-->|<!\[CDATA\[.*?\]\]>|<(?!!)[^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*){0,200}>/gsy;

/** Enough bytes for Excel's longest cell, which has 32,767 characters. */
const MAX_TOKEN_BYTES = 256 * 1024;

/** Excel's row limit. */
const MAX_ROW = 1_048_576;

export function isWorkbook({ names }: Zip): boolean {
  return names.includes('xl/workbook.xml');
}

/** The sheets that have any rows, with every value as text, and dates in ISO 8601. */
export async function readSheets(zip: Zip): Promise<Sheet[]> {
  const parts = await zip.read(
    zip.names.filter((name) => PARTS.test(name)),
    IMPORT_LIMITS.workbookBytes,
  );
  for (const [name, bytes] of parts) {
    const xml = bytes.toString('latin1');
    checkTokenSizes(xml);
    if (name.includes('worksheets/')) parts.set(name, Buffer.from(addMissingAddresses(xml), 'latin1'));
  }
  checkCellCount(parts.values().reduce((count, xml) => count + countAllocatedCells(xml.toString('latin1')), 0));
  // The library takes a zip and has no size limits, so it gets a new zip of only the parts checked above.
  const checkedZip = await createZip(parts);
  const sheets = await withArchiveErrors(() => readWorkbook(checkedZip, { trim: false }));

  // Any number of cells can refer to one shared string, so the expanded text needs its own limit.
  let textLength = 0;
  function toRow(values: unknown[], index: number): Row | [] {
    const cells = values.map(formatCellValue);
    textLength += cells.reduce((sum, cell) => sum + cell.length, 0);
    if (textLength > IMPORT_LIMITS.workbookBytes)
      throw createFileTooLargeError('This workbook has more text than one import can hold.');
    return cells.some((cell) => cell.trim() !== '') ? { line: index + 1, cells } : [];
  }
  return sheets
    .map(({ sheet, data }) => ({ name: sheet, rows: data.flatMap(toRow) }))
    .filter(({ rows }) => rows.length > 0);
}

/**
 * The library parses in chunks and rescans an incomplete token with each chunk, so a long token takes quadratic time.
 */
function checkTokenSizes(xml: string): void {
  let length = 0;
  for (const [token] of xml.matchAll(XML_TOKEN)) {
    if (token.length > MAX_TOKEN_BYTES)
      throw createFileTooLargeError('This workbook has a cell that is longer than Excel allows.');
    length += token.length;
  }
  if (length < xml.length) throw createUnreadableFileError('This workbook is broken. Export it again.');
}

/** A row or cell with no `r` attribute follows the previous one. The library does not implement that rule. */
function addMissingAddresses(xml: string): string {
  let [row, column, cellCount] = [0, 0, 0];
  return xml.replace(/<((?:\w{1,20}:)?(?:row|c))(?=[\s/>])([^<>]*)/g, (tag, name: string, attributes: string) => {
    const [existingAddress, letters = '', digits] = /\sr\s*=\s*["']([A-Z]{0,3})(\d*)/.exec(attributes) ?? [];
    const isRow = name.endsWith('row');
    if (isRow) [row, column] = [existingAddress ? Number(digits) : row + 1, 0];
    else column = existingAddress ? parseColumnLetters(letters) : column + 1;
    if (existingAddress) return tag;
    checkCellCount(++cellCount);
    return `<${name} r="${isRow ? '' : formatColumnLetters(column)}${row}"${attributes}`;
  });
}

function parseColumnLetters(letters: string): number {
  return [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
}

function formatColumnLetters(number: number): string {
  return number > 0
    ? formatColumnLetters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26))
    : '';
}

/** Counts the cells that the library would allocate. It fills every gap, so one distant cell could exhaust memory. */
function countAllocatedCells(xml: string): number {
  const max = { row: 0, filledRow: 0, filledColumn: 0 };
  for (const [, address = '', isEmpty] of xml.matchAll(ADDRESS)) {
    const [, letters = '', digits] = /^([A-Z]{0,3})(\d+)$/.exec(address) ?? [];
    if (!digits || Number(digits) > MAX_ROW)
      throw createUnreadableFileError('This workbook has a cell at no valid address.');
    max.row = Math.max(max.row, Number(digits));
    if (isEmpty || letters === '') continue;
    max.filledRow = Math.max(max.filledRow, Number(digits));
    max.filledColumn = Math.max(max.filledColumn, parseColumnLetters(letters));
  }
  return max.row + max.filledRow * max.filledColumn;
}

function formatCellValue(value: unknown): string {
  // Excel shows 15 digits, which hides the error of binary fractions.
  if (typeof value === 'number' && !Number.isInteger(value)) return String(Number(value.toPrecision(15)));
  if (!(value instanceof Date)) return String(value ?? '').toWellFormed();
  // A serial number's fraction is rounded when it is saved.
  const iso = formatWallClockTime(Math.round(value.getTime() / 1000) * 1000) ?? '';
  // A time with no date falls on Excel's epoch day.
  return /^(1899|1904-01-01)/.test(iso) ? iso.slice(11) : iso.replace('T00:00:00', '');
}
