import { ok } from 'node:assert';
import { TODO_LIMITS } from '@todo-stack/shared-types';
import { parseQuickAdd } from '@todo-stack/shared-types/phrases';
import { createSearchMatcher, parseSearch, type SearchableTodo } from '@todo-stack/shared-types/search';
import { computeMedian, formatNumber, formatTable } from '../support/metrics.ts';

const RUN_COUNT = 15;
const MEMBERS = Array.from({ length: 50 }, (_, index) => ({ id: `user-${index}`, name: `Member ${index}` }));
const OPTIONS = {
  now: Date.parse('2026-12-23T21:00:00Z'),
  timeZone: 'America/New_York',
  me: 'user-0',
  listId: 'list-0',
  lists: Array.from({ length: 50 }, (_, index) => ({ id: `list-${index}`, name: `List ${index}`, members: MEMBERS })),
};

const LINES = [
  'Buy milk',
  'Dentist next tue at 9:30 p1 #health @car !30m',
  'Call Lisa 3pm PST tomorrow #list-7 +me',
  'Gym every mon wed fri at 6am for 8 weeks',
  'Invoice every last working day',
  'Leap day party every 29 feb',
  'Move 3pm meeting to friday',
];
/** Each is repeated up to the maximum title length. All but the first are a worst case for one part of the parser. */
const REPEATED_FRAGMENTS = [
  'Send the notes to Sam. ',
  'tues ',
  '1st, ',
  '1 ',
  'at 5 ',
  'every mon, ',
  '5pm or ',
  'p1 x ',
  '#list ',
  '+m ',
  '@a ',
  '“ ',
  ',',
];
const SEARCH_QUERY = 'report (#work or @errand) due:<="in 3 months" -p3';

export interface ParserMetrics {
  /** The median duration of the slowest line. */
  lineMs: number;
  longLineMs: number;
  matchMs: { of1000: number; of10000: number };
}

function measureMedianDuration(operation: () => unknown): number {
  const durations = Array.from({ length: RUN_COUNT }, () => {
    const startTime = performance.now();
    operation();
    return performance.now() - startTime;
  });
  return computeMedian(durations);
}

function measureSlowestLine(lines: string[]): number {
  return Math.max(...lines.map((line) => measureMedianDuration(() => parseQuickAdd(line, OPTIONS))));
}

function measureSearch(todoCount: number): number {
  const todos = Array.from(
    { length: todoCount },
    (_, index): SearchableTodo => ({
      description: `Write the ${index % 2 ? 'report' : 'résumé'} for week ${index}`,
      priority: 'normal',
      done: false,
      createdAt: '2027-01-01T00:00:00.000Z',
      category: 'Work',
      tags: ['desk'],
      dueDate: new Date(OPTIONS.now + index * 3_600_000).toISOString(),
    }),
  );
  return measureMedianDuration(() => {
    const { search } = parseSearch(SEARCH_QUERY, OPTIONS);
    ok(search && todos.filter(createSearchMatcher(search, OPTIONS)).length > 0);
  });
}

export function measureParsers(): ParserMetrics {
  return {
    lineMs: measureSlowestLine(LINES),
    longLineMs: measureSlowestLine(REPEATED_FRAGMENTS.map((fragment) => ''.padEnd(TODO_LIMITS.description, fragment))),
    matchMs: { of10000: measureSearch(10_000), of1000: measureSearch(1000) },
  };
}

export function formatParsersTable({ lineMs, longLineMs, matchMs: { of1000, of10000 } }: ParserMetrics): string {
  return formatTable(
    ['median, with 50 lists of 50 members', 'result'],
    [
      [`quick add: the slowest of ${LINES.length} everyday lines`, `${formatNumber(lineMs, 2)} ms`],
      [
        `quick add: the slowest of ${REPEATED_FRAGMENTS.length} lines of 2,000 characters`,
        `${formatNumber(longLineMs, 1)} ms`,
      ],
      [
        'search: parsing, and matching 1,000 todos, and 10,000',
        `${formatNumber(of1000, 1)} ms, and ${formatNumber(of10000, 1)} ms`,
      ],
    ],
  );
}
