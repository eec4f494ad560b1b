import { sanitizeForTerminal } from '../../local/src/lib/terminal-text.ts';

/** Prints `rows` in aligned columns. Put users' text in the last one, where wide characters cannot misalign others. */
export function printTable(rows: string[][]): void {
  const table = rows.map((row) => row.map(sanitizeForTerminal));
  const widths = (table[0] ?? [])
    .slice(0, -1)
    .map((_, column) => table.reduce((maxWidth, row) => Math.max(maxWidth, row[column]?.length ?? 0), 0));
  for (const row of table) console.log(row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '));
}
