import { MAX_COLUMNS, type Row } from '../table/rows.ts';
import type { Line } from '../text/strings.ts';
import { hasCheckbox } from './list.ts';

/** Separates pipe tables from other lines. Unlike in GFM, rows may be ragged, or have blank lines between them. */
export function extractPipeTables(lines: Line[]): { tables: [Row, ...Row[]][]; others: Line[] } {
  const tables: [Row, ...Row[]][] = [];
  const others: Line[] = [];
  let table: [Row, ...Row[]] | undefined;
  for (const [index, line] of lines.entries()) {
    const next = lines[index + 1];
    if (!line.text.includes('|') || hasCheckbox(line.text)) {
      table = undefined;
      others.push(line);
    } else if (
      next &&
      isDelimiterRow(next) &&
      !(table && lines[index - 1]?.line === line.line - 1 && isPlaceholderRow(next))
    ) {
      table = [parsePipeRow(line)];
      tables.push(table);
    } else if (!table) others.push(line);
    else if (/[^\s|:-]/.test(line.text)) table.push(parsePipeRow(line));
  }
  return { tables, others };
}

export function isDelimiterRow({ text }: Line): boolean {
  return /^[\s|:-]+$/.test(text) && text.includes('|') && text.includes('-');
}

/** Within a table, "| - | - |" is an empty row and not a delimiter row. */
function isPlaceholderRow({ text }: Line): boolean {
  return !text.includes('--');
}

function parsePipeRow({ line, text }: Line): Row {
  const inner = text.trim().replace(/^\||(?<!\\)\|$/g, '');
  const cells = inner.split(/(?<!\\)\|/, MAX_COLUMNS).map((cell) =>
    cell
      .trim()
      .replaceAll('\\|', '|')
      .replace(/<br ?\/?>/gi, '\n')
      .replace(/^\*\*([^*]+)\*\*$/, '$1'),
  );
  return { line, cells };
}
