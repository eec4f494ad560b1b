import type { ImportProblem } from '@todo-stack/shared-types';
import { CsvError, parse } from 'csv-parse/sync';
import { checkRowCount } from '../text/errors.ts';
import { countLineEnds } from '../text/strings.ts';

export interface Row {
  line: number;
  cells: string[];
  /** The cells before `repairWideRow` merged some of them. Set only on a repaired row. */
  originalCells?: string[];
  /** In JSON, the row that this one is nested in. */
  parent?: Row;
}

/** Rows of only delimiters are not todos but take time to parse, so this many count as one toward the row limit. */
const BLANK_ROWS_PER_ROW = 5;

/** The number of rows searched for the header. */
export const MAX_HEADER_ROW = 50;

/** Excel's column limit. It keeps one malicious row from exhausting memory. */
export const MAX_COLUMNS = 16_384;

const PARSE_OPTIONS = {
  record_delimiter: ['\r\n', '\n', '\r'],
  ignore_last_delimiters: MAX_COLUMNS,
  ltrim: true,
  relax_quotes: true,
  relax_column_count: true,
  skip_empty_lines: true,
};

/** A record's source text and first line. It replaces the row if an unclosed quote has merged several lines. */
interface SourceSpan {
  line: number;
  text: string;
}

/** The first rows, for finding the header. */
export function sampleRows(text: string, delimiter: string): Row[] {
  return splitRecords(text.slice(0, 64 * 1024), { delimiter, to: MAX_HEADER_ROW }, 1, { blank: 0, filled: 0 }).filter(
    isRow,
  );
}

/** Returns every non-blank row. A line with an unclosed quote is reported, and the lines after it are parsed again. */
export function readRows(text: string, delimiter: string, width: number): (Row | ImportProblem)[] {
  const rowCounts = { blank: 0, filled: 0 };
  return splitRecords(trimTrailingBlankRows(text, delimiter), { delimiter, width }, 1, rowCounts).flatMap((record) => {
    if (isRow(record)) return [record];
    const reparsed = splitRecords(record.text.replace(/^[^\r\n]*/, ''), { delimiter, width }, record.line, rowCounts);
    // Parsing again only once keeps the time linear.
    return [
      reportUnclosedQuote(record.line, record.line),
      ...reparsed.map((next) => (isRow(next) ? next : reportSkippedSpan(next))),
    ];
  });
}

export function isRow<Other extends object>(record: Row | Other): record is Row {
  return 'cells' in record;
}

function splitRecords(
  text: string,
  { delimiter, to, width = MAX_COLUMNS }: { delimiter: string; to?: number; width?: number },
  firstLine: number,
  rowCounts: { blank: number; filled: number },
): (Row | SourceSpan)[] {
  const bytes = Buffer.from(text);
  const records: (Row | SourceSpan)[] = [];
  let offset = 0;
  let nextLine = firstLine;

  // csv-parse reports a record's last line and counts a quoted CRLF twice, so lines are counted here.
  function consumeSource(end: number): SourceSpan {
    const source = bytes.toString('utf8', offset, end);
    const trimmed = source.trimStart();
    const line = nextLine + countLineEnds(source.slice(0, source.length - trimmed.length));
    nextLine += countLineEnds(source);
    offset = end;
    return { line, text: trimmed };
  }

  try {
    parse(bytes, {
      ...PARSE_OPTIONS,
      delimiter,
      to,
      on_record: (cells: string[], { bytes: end }) => {
        const source = consumeSource(end);
        const isBlank = cells.every((cell) => cell.trim() === '');
        rowCounts[isBlank ? 'blank' : 'filled']++;
        checkRowCount(Math.max(rowCounts.filled - MAX_HEADER_ROW, rowCounts.blank / BLANK_ROWS_PER_ROW));
        if (isBlank) return null;
        const repairedCells = cells.length > width ? repairWideRow(source.text, delimiter, width) : undefined;
        const row = repairedCells ? { cells: repairedCells, originalCells: cells } : { cells };
        records.push(hasUnclosedQuote(cells, source.text) ? source : { line: source.line, ...row });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    records.push(consumeSource(bytes.length));
  }
  return records;
}

/**
 * Splits `source` again, treating a delimiter before a space as text. Returns undefined unless that gives `width`
 * cells.
 */
function repairWideRow(source: string, delimiter: string, width: number): string[] | undefined {
  const delimiterWithSpace = `${delimiter} `;
  if (delimiter === '\t' || !source.includes(delimiterWithSpace) || source.includes('\0')) return undefined;
  try {
    const [cells = []]: string[][] = parse(source.replaceAll(delimiterWithSpace, '\0'), {
      ...PARSE_OPTIONS,
      delimiter,
    });
    return cells.length === width ? cells.map((cell) => cell.replaceAll('\0', delimiterWithSpace)) : undefined;
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}

/** If a stray quote is "closed" by one on a later line, csv-parse returns both as part of a single cell. */
function hasUnclosedQuote(cells: string[], source: string): boolean {
  const multilineCell = cells.find((cell) => cell.startsWith('"') && /[\r\n]/.test(cell));
  return multilineCell !== undefined && !source.includes(`"${multilineCell.replaceAll('"', '""')}"`);
}

/** A sheet whose columns were formatted all the way down is saved with up to a million rows of separators. */
function trimTrailingBlankRows(text: string, delimiter: string): string {
  let end = text.length;
  while (end > 0 && `${delimiter} \r\n`.includes(text.charAt(end - 1))) end--;
  const lineEnd = text.slice(end).search(/[\r\n]/);
  return lineEnd < 0 ? text : text.slice(0, end + lineEnd);
}

function reportSkippedSpan({ line, text }: SourceSpan): ImportProblem {
  return reportUnclosedQuote(line, line + countLineEnds(text.trimEnd()));
}

function reportUnclosedQuote(line: number, lastLine: number): ImportProblem {
  const extent = lastLine > line ? ` Everything up to line ${lastLine} is left out.` : '';
  return { line, message: `A quote is opened and not closed.${extent}` };
}
