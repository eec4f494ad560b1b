import { sanitizeForTerminal } from '../../../local/src/lib/terminal-text.ts';

const INTERVAL_MS = 1000;

/** Returns a function that prints a step's count to stderr: at most once in `INTERVAL_MS`, and on reaching `total`. */
export function createProgressReporter(step: string, total?: number): (count: number) => void {
  let printedAt = 0;
  return (count) => {
    if (Date.now() - printedAt < INTERVAL_MS && count !== total) return;
    printedAt = Date.now();
    console.error(`${step}: ${formatCount(count)}${total === undefined ? '' : ` of ${formatCount(total)}`}`);
  };
}

export function formatCount(count: number): string {
  return count.toLocaleString('en');
}

export function formatNames(names: readonly string[]): string {
  return sanitizeForTerminal(names.join(', '));
}
