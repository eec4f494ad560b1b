import { readFileSync } from 'node:fs';
import { parseQuickAdd } from '../src/rules/parsing/index.ts';

export const LISTS = [
  {
    id: 'home',
    name: 'Household',
    members: [
      { id: 'me', name: 'Kim' },
      { id: 'sam', name: 'Sam Okafor' },
      { id: 'alex', name: 'Alex' },
      { id: 'alice', name: 'Alice' },
      { id: 'nameless' },
    ],
  },
  { id: 'fair', name: 'Summer Fair', members: [{ id: 'me' }, { id: 'zoe', name: 'Zoë' }] },
];

/** Wednesday 23 December 2026, at 16:00 in New York. */
export const OPTIONS = {
  now: Date.parse('2026-12-23T16:00:00-05:00'),
  timeZone: 'America/New_York',
  me: 'me',
  lists: LISTS,
  categories: ['Side project'],
};

export function parseQuickAddLine(line, options = {}) {
  return parseQuickAdd(line, { ...OPTIONS, ...options });
}

/** Returns `line` with its parsed spans in brackets, then the parsed fields. Dates within a year omit the year. */
export function formatParseResult(line, options) {
  const { listId, todo, parts, notes } = parseQuickAddLine(line, options);
  const bracketedLine = parts.reduceRight(
    (text, { start, end }) => `${text.slice(0, start)}[${text.slice(start, end)}]${text.slice(end)}`,
    line,
  );
  const isWithinYear = todo.dueDate >= '2026-12-23' && todo.dueDate < '2027-12-23';
  const parsedFields = [
    todo.dueDate?.slice(isWithinYear ? 5 : 0).replace(/T(\d\d:\d\d)(:00)?/, ' $1'),
    todo.repeat?.rule.replace('FREQ=', ''),
    todo.repeat?.from === 'completion' && 'completion',
    todo.duration && `${todo.duration}min`,
    todo.deadline && `{${todo.deadline}}`,
    todo.priority,
    listId && `list:${listId}`,
    todo.category && `#${todo.category}`,
    todo.tags?.map((tag) => `@${tag}`),
    todo.assignee && `+${todo.assignee}`,
    todo.remindBefore?.map((minutes) => `!${minutes}`),
    [...new Set(notes.map(({ code }) => code))],
  ];
  return [bracketedLine, parsedFields.flat().filter(Boolean).join(' ')].filter(Boolean).join(' => ');
}

/**
 * Returns the rows of the tables in docs/`page` whose first column is `heading`, as cells without enclosing backticks.
 */
export function readDocsTable(page, heading) {
  const tables = readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8').match(/(^\|.*\n)+/gm);
  const rows = tables
    .filter((table) => table.startsWith(`| ${heading} |`))
    .flatMap((table) => table.trim().split('\n').slice(2));
  if (rows.length === 0) throw new Error(`${page} has no table with the heading "${heading}"`);
  return rows.map((row) =>
    row
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim().replace(/^`([^`]*)`$/, '$1')),
  );
}
