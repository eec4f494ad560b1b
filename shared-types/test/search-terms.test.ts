import { expect } from 'chai';
import * as fc from 'fast-check';
import { createSearchMatcher, parseSearch, suggestSearch } from '../src/rules/search/index.ts';
import { SEEDED_RUN_OPTIONS } from './arbitraries.ts';
import { OPTIONS, readDocsTable } from './quick-add-support.ts';

const MEMBER_IDS = { Sam: 'sam', Kim: 'me' };

function parseCompletion(text, is) {
  const [date, name] = text.split(' by ');
  const [at, by] = [date ? `${date}T15:00:00.000Z` : undefined, MEMBER_IDS[name]];
  return is === 'done' ? { completedAt: at, completedBy: by } : { lastCompletedAt: at, lastCompletedBy: by };
}

const TODOS = readDocsTable('search.md', 'Todo').map(
  ([description, list, category, tag, assignee, priority, due, deadline, is, completed]) => ({
    description,
    priority,
    listId: list ? 'home' : undefined,
    category: category || undefined,
    tags: tag ? [tag] : undefined,
    assignee: MEMBER_IDS[assignee],
    deadline: deadline || undefined,
    ...parseCompletion(completed, is),
    dueDate: due || undefined,
    done: is === 'done',
    repeat: is === 'repeating' ? { rule: 'FREQ=WEEKLY' } : undefined,
    parentId: is === 'subtask' ? 'parent' : undefined,
  }),
);

function buildMatcher(q, options) {
  return createSearchMatcher(parseSearch(q, { ...OPTIONS, ...options }).search, { ...OPTIONS, myName: 'Kim' });
}

function findTitles(q) {
  return TODOS.filter(buildMatcher(q))
    .map(({ description }) => description)
    .join(', ');
}

function matchesTodo(q, fields, options) {
  return buildMatcher(q, options)({ description: 'x', priority: 'normal', done: false, ...fields });
}

function getSearchProblem(q) {
  return parseSearch(q, OPTIONS).problem;
}

describe('a search of terms', () => {
  it('finds what docs/search.md says', () => {
    for (const [q, titles] of readDocsTable('search.md', 'Search')) expect(findTitles(q), q).to.equal(titles);
  });

  for (const [q, titles] of [
    ['', 'Buy milk, Mow lawn, Send report, Re: café'],
    ['buy milk OR p1', 'Buy milk, Send report'],
    ['-(p2 or p3)', 'Send report'],
    ['-"buy milk" -due:none -p3', 'Send report'],
    ['“MOW LAWN”', 'Mow lawn'],
    ['erra', 'Buy milk'],
    ['@erra or #house or +nina', ''],
    ['#garden', 'Mow lawn'],
    ['stamps', ''],
    ['stamps or -is:done milk', 'Buy milk'],
    ['IS:DONE', 'Buy stamps'],
    ['due:wednesday', 'Buy milk'],
    ['due:<today due:>="2 days ago"', 'Send report'],
    ['due:>=25/12', 'Mow lawn'],
    ['p4', 'Mow lawn'],
    ['p3 and due:friday', 'Mow lawn'],
    ['buy & milk', 'Buy milk'],
    ['due:today | due:overdue', 'Buy milk, Send report'],
    ['milk|report', 'Buy milk, Send report'],
    ['due: friday', 'Mow lawn'],
    ['due:<= dec 23 milk', 'Buy milk'],
    ['is: done', 'Buy stamps'],
    ['due:this week p1', 'Send report'],
    ['deadline:none #todos', 'Re: café'],
    ['completed:tuesday', 'Buy stamps'],
    ['completed:friday', 'Mow lawn'],
    ['completed:"18 dec"', 'Mow lawn'],
    ['by:me', 'Buy stamps'],
    ['by:kim', 'Buy stamps'],
    ['-by:sam #household', 'Buy milk'],
    ['-completed:today stamps', ''],
  ]) {
    it(`"${q}" finds ${titles || 'nothing'}`, () => expect(findTitles(q)).to.equal(titles));
  }

  it('treats unrecognised syntax as text', () => {
    for (const q of [
      'a - b',
      'p5',
      '"and"',
      '"|"',
      'r&d',
      'and',
      '"p1"',
      '"or"',
      '27"',
      'https://example.com/a',
      'c++',
      '#',
      'constructor',
    ]) {
      expect([matchesTodo(q, { notes: `${q} p1` }), matchesTodo(q, {})], q).to.eql([true, false]);
    }
  });

  it('takes a period as all of its days', () => {
    const PERIODS = [
      ['due:"this week"', '2026-12-21', '2026-12-27'],
      ['due:"this week"', '2026-12-20', '2026-12-26', { weekStart: 'sunday' }],
      ['due:"next week"', '2026-12-28', '2027-01-03'],
      ['due:"this weekend"', '2026-12-26', '2026-12-27'],
      ['due:"this weekend"', '2026-12-26', '2026-12-27', { now: Date.parse('2026-12-27T20:00Z') }],
      ['due:next weekend', '2027-01-02', '2027-01-03'],
      ['due:"next month"', '2027-01-01', '2027-01-31'],
      ['due:"last year"', '2025-01-01', '2025-12-31'],
      ['due:december', '2026-12-01', '2026-12-31'],
      ['due:feb 2028', '2028-02-01', '2028-02-29'],
      ['due:"next 7 days"', '2026-12-23', '2026-12-29'],
      ['due:>="next week" due:<=january', '2026-12-28', '2027-01-31'],
      ['due:>"next week" due:<february', '2027-01-04', '2027-01-31'],
      ['created:march', '2026-03-01', '2026-03-31'],
      ['created:wednesday', '2026-12-23', '2026-12-23'],
      ['created:the 24th', '2026-11-24', '2026-11-24'],
      ['created:jan 15', '2026-01-15', '2026-01-15'],
    ];
    for (const [q, first, last, options] of PERIODS) {
      const [start, end] = [Temporal.PlainDate.from(first), Temporal.PlainDate.from(last)];
      const dates = [start.subtract({ days: 1 }), start, end, end.add({ days: 1 })];
      const results = dates.map((date) =>
        matchesTodo(q, { dueDate: `${date}`, createdAt: `${date}T17:00:00Z` }, options),
      );
      expect(results, q).to.eql([false, true, true, false]);
    }
  });

  it('suggests the terms that plain words probably mean', () => {
    const SUGGESTIONS = {
      overdue: 'due:overdue',
      'today | overdue': 'due:today | due:overdue',
      '(Today or no date) & #home': '(due:today or due:none) & #home',
      'next week milk': 'due:"next week" milk',
      'due before: jan 15': 'due:<"jan 15"',
      'completed yesterday': 'completed:yesterday',
      'assigned to: me': '+me',
      'call tom': undefined,
      '"today"': undefined,
      'due:next week': undefined,
      'due: friday': undefined,
      '(today': undefined,
    };
    for (const [q, expected] of Object.entries(SUGGESTIONS)) expect(suggestSearch(q, OPTIONS), q).to.equal(expected);
  });

  it('puts a time on its day in the zone of the user', () => {
    const dates = ['2026-12-24T04:59:59Z', '2026-12-23T23:59', '2026-12-24T05:00:00Z', '2026-12-23T01:00:00+01:00'];
    expect(dates.map((dueDate) => matchesTodo('due:today', { dueDate }))).to.eql([true, true, false, false]);
    expect(matchesTodo('due:2027-03-14', { dueDate: '2027-03-15T00:30:00-04:00' })).to.equal(false);
  });

  it('reads a day and month in the order of the user', () => {
    expect(matchesTodo('due:5/1', { dueDate: '2027-01-05' }, { dateOrder: 'dmy' })).to.equal(true);
    expect(getSearchProblem('due:5/1').part).to.equal('due:5/1');
  });

  it('names the part that cannot be parsed', () => {
    const invalidTerms = [
      ')',
      'due:',
      'is:',
      '""',
      'due:<none',
      'due:2027-02-30',
      'due:5pm',
      'due:"before friday"',
      'due:daily',
    ];
    const extraCases = [
      ...invalidTerms.map((part) => [`a ${part}`, part]),
      ['a ()', '('],
      ['a or or b', 'or'],
      ['(or a)', 'or'],
    ];
    for (const [q, expected] of [...readDocsTable('search.md', 'Refused'), ...extraCases]) {
      const { part, start, end, message } = getSearchProblem(q);
      expect([part, q.slice(start, end)], q).to.eql([expected, expected]);
      expect(message).to.include(part);
    }
  });

  it('is refused past 500 characters or 10 levels', () => {
    const buildNestedQuery = (levels) => `${'-('.repeat(levels)}a${')'.repeat(levels)}`;
    expect([getSearchProblem('🙂'.repeat(500)), getSearchProblem(buildNestedQuery(10))]).to.eql([undefined, undefined]);
    expect(getSearchProblem('a'.repeat(501)).message).to.equal('must be at most 500 characters');
    expect(getSearchProblem(buildNestedQuery(11)).message).to.include('more than 10 levels');
  });

  it('never throws, and its negation matches all the other open todos', () => {
    const fragments = '( ) -( - or | " “ # @ + me p1 due: due:<= is:open today 9999-12-31 milk household errand'.split(
      ' ',
    );
    const fragment = fc.oneof(
      fc.constantFrom(...fragments, ' ', ' ', ' '),
      fc.constant(' '),
      fc.string({ unit: 'binary', maxLength: 2 }),
    );
    const property = fc.property(fc.array(fragment, { maxLength: 10 }), (queryFragments) => {
      const q = queryFragments.join('');
      const problem = getSearchProblem(q);
      if (problem) expect(q.slice(problem.start, problem.end)).to.equal(problem.part);
      if (problem || !q.trim()) return;
      const [matches, matchesNegation] = [buildMatcher(q), buildMatcher(`-(${q} )`)];
      for (const todo of TODOS.filter(({ done }) => !done)) expect(matchesNegation(todo)).to.equal(!matches(todo));
    });
    fc.assert(property, { ...SEEDED_RUN_OPTIONS, numRuns: 600 });
  });
});
