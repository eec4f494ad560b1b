import type { ImportJob, ImportPreview } from '@todo-stack/shared-types';
import { sanitizeForTerminal } from '../../local/src/lib/terminal-text.ts';

const MAX_PREVIEW_TODOS = 20;

/** The API's messages name query parameters, which the command line exposes as flags. */
export function replaceQueryParametersWithFlags(message: string): string {
  return message
    .replaceAll('?dateOrder=', '--date-order ')
    .replaceAll('?header=false', '--no-header')
    .replace(/\?(format|encoding|columns|header)=(\w?)/g, (_, name, value) => `--${name} ${value}`.trimEnd());
}

export function printImportPreview(preview: ImportPreview): void {
  const { format, encoding, total, columns, todos } = preview;
  printLine(`Read as ${format}: ${total} todos. Nothing was created.`);
  if (encoding) printLine(`Encoding: ${encoding}`);
  if (columns) {
    const columnMappings = columns.map(({ name, field = '(to the notes)' }) => `${name} → ${field}`);
    printLine(`Columns: ${columnMappings.join(', ')}`);
  }
  for (const { done, description, priority, dueDate, repeat } of todos.slice(0, MAX_PREVIEW_TODOS)) {
    const details = [priority, dueDate && `due ${dueDate}`, repeat?.rule].filter(Boolean).join(', ');
    printLine(`  [${done ? 'x' : ' '}] ${description.slice(0, 80)} (${details})`);
  }
  if (total > MAX_PREVIEW_TODOS) printLine(`  and ${total - MAX_PREVIEW_TODOS} more`);
  printImportReport(preview);
}

export function printImportReport({ warnings, problems, problemCount }: ImportPreview | ImportJob): void {
  printHeading(warnings.length, 'warning');
  for (const { message } of warnings) printLine(`  ${replaceQueryParametersWithFlags(message)}`);
  printHeading(problemCount, 'problem');
  for (const { line, message } of problems) printLine(`  line ${line}: ${message}`);
  if (problemCount > problems.length) printLine(`  and ${problemCount - problems.length} more`);
}

function printHeading(count: number, noun: string): void {
  if (count > 0) printLine(`${count} ${noun}${count > 1 ? 's' : ''}:`);
}

function printLine(line: string): void {
  console.log(sanitizeForTerminal(line));
}
