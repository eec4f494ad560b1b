export function computeMedian(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = sorted.slice(Math.ceil(sorted.length / 2) - 1, Math.floor(sorted.length / 2) + 1);
  return computeSum(middle) / middle.length;
}

export function computeSum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function formatNumber(value: number, digits = 0): string {
  return value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

/** Formats a Markdown table, for use in the docs. */
export function formatTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Writes to stderr, so that stdout holds only the results. */
export function logProgress(step: string): void {
  process.stderr.write(`${step}...\n`);
}
