import { expect } from 'chai';
import * as fc from 'fast-check';
import * as v from 'valibot';
import { TodoInput } from '../src/index.ts';
import { buildSchedulePatch } from '../src/rules/commands/index.ts';
import { parseDateText } from '../src/rules/parsing/index.ts';
import { resolveRepeat } from '../src/rules/recurrence/index.ts';
import { SEEDED_RUN_OPTIONS, ZONES } from './arbitraries.ts';
import { formatParseResult, LISTS, OPTIONS, parseQuickAddLine, readDocsTable } from './quick-add-support.ts';

describe('quick add', () => {
  it('parses the lines of docs/quick-add.md', () => {
    for (const [line, title, expectedFields] of readDocsTable('quick-add.md', 'Line')) {
      const { listId, todo, notes } = parseQuickAddLine(line);
      const { description, repeat, ...fields } = todo;
      const parsedFields = {
        ...fields,
        list: LISTS.find(({ id }) => id === listId)?.name,
        rule: repeat?.rule,
        from: repeat?.from === 'completion' ? repeat.from : undefined,
        note: notes[0]?.code,
      };
      const actualFields = Object.entries(parsedFields).flatMap(([name, value]) => (value ? `${name}: ${value}` : []));
      expect(description, line).to.equal(title);
      expect(actualFields, line).to.have.members(expectedFields.replace(/^`|`$/g, '').split('`, `').filter(Boolean));
    }
  });

  it('removes the punctuation that only separated a parsed part', () => {
    const TITLES = {
      'Ship it #x, @friday !low.': 'Ship it.',
      'Buy milk, tomorrow, from Aldi': 'Buy milk, from Aldi',
      'Dentist - tomorrow - bring card': 'Dentist - bring card',
      'Essay - due: jan 8': 'Essay',
      'Submit form (tomorrow) online': 'Submit form online',
      'Friday: send it': 'send it',
      'p1 .NET upgrade': '.NET upgrade',
      ' tomorrow! ': 'tomorrow!',
    };
    for (const [line, title] of Object.entries(TITLES))
      expect(parseQuickAddLine(line).todo.description).to.equal(title);
  });

  it('keeps `literal` text in the title, matching whole words only', () => {
    expect(formatParseResult('Watch Friday p1', { literal: ['Friday'] })).to.equal('Watch Friday [p1] => high');
    expect(formatParseResult('Plan #a #ab', { literal: ['#a'] })).to.equal('Plan #a [#ab] => #ab');
  });

  it('writes a time in a shared list with the offset of its day', () => {
    const lines = ['x today 7pm', 'x 1 july 7pm', 'x @2027-07-01T19:00', 'x 3pm PST', 'x tomorrow'];
    expect(lines.map((line) => parseQuickAddLine(line, { listId: 'home' }).todo.dueDate)).to.eql([
      '2026-12-23T19:00:00-05:00',
      '2027-07-01T19:00:00-04:00',
      '2027-07-01T19:00:00-04:00',
      '2026-12-23T18:00:00-05:00',
      '2026-12-24',
    ]);
  });

  it('keeps `defaultDate` for a line that names no day, and drops it if date words are not parsed', () => {
    const CASES = [
      ['Haircut', '2026-12-29', '2026-12-29'],
      ['Haircut 3pm', '2026-12-29', '2026-12-29T15:00:00'],
      ['Piano every week', '2026-12-29', '2026-12-29'],
      ['Piano every thu', '2026-12-29', '2026-12-31'],
      ['Piano friday', '2026-12-29', '2026-12-25'],
      ['Oven in 2 hours', '2026-12-29', '2026-12-23T18:00:00'],
      ['Gym 6am', '2026-12-23', '2026-12-24T06:00:00'],
      ['Read Friday Night Lights', '2026-12-23', '2026-12-23'],
      ['Save up for Black Friday', '2026-12-23', '2026-12-23'],
      ['Taxes {5/1}', '2026-12-23', '2026-12-23'],
      ...[
        'Zahnarzt Donnerstag',
        'Call monday or tuesday',
        'Trip Dec 24-26',
        'Shed this week',
        'Run 3 times a week',
      ].map((line) => [line, '2026-12-23', undefined]),
    ];
    for (const [line, defaultDate, expected] of CASES)
      expect(parseQuickAddLine(line, { defaultDate }).todo.dueDate, line).to.equal(expected);
  });

  it('offers the other half of the day for a time without am or pm', () => {
    const CASES = [
      ['Run tomorrow at 6 with Jo', '2026-12-24T06:00:00'],
      ['Call tomorrow 9:30', '2026-12-24T21:30:00'],
      ['Tea tomorrow at half past three', '2026-12-24T03:30:00'],
      ['Talk tomorrow 2:00-3:00', '2026-12-24T02:00:00'],
    ];
    for (const [line, expected] of CASES) {
      const { todo, lineWithSwappedMeridiem } = parseQuickAddLine(line);
      expect(parseQuickAddLine(lineWithSwappedMeridiem).todo, line).to.eql({ ...todo, dueDate: expected });
    }
    for (const line of ['Run 6pm', 'Run 18:00', 'Run tonight at 9', 'Run tomorrow'])
      expect(parseQuickAddLine(line).lineWithSwappedMeridiem, line).to.equal(undefined);
  });

  it("parses a date box with the same grammar, and keeps the todo's day where the text names none", () => {
    const CASES = [
      ['4pm', '2026-12-29', '2026-12-29T16:00:00'],
      ['9am', '2026-12-23', '2026-12-23T09:00:00'],
      ['5pm', '2026-12-01', '2026-12-23T17:00:00'],
      ['every month', '2026-12-29', '2026-12-29'],
      ['every month', '2026-12-01', '2026-12-01'],
      ['every thu', '2026-12-29', '2026-12-24'],
      ['every tue', '2027-01-05', '2027-01-05'],
      ['every other tue starting jan 19', '2026-12-29', '2027-01-19'],
      ['sat', '2026-12-29', '2026-12-26'],
      ['noon', undefined, '2026-12-24T12:00:00'],
      ['friday or so', undefined, undefined],
    ];
    for (const [text, currentDate, expected] of CASES)
      expect(parseDateText(text, { ...OPTIONS, currentDate })?.dueDate, text).to.equal(expected);
    const options = { ...OPTIONS, getRuleStartDay: () => Date.parse('2027-02-01') };
    expect(['every thu', 'every day starting tomorrow'].map((text) => parseDateText(text, options).dueDate)).to.eql([
      '2027-02-04',
      '2026-12-24',
    ]);
  });

  it("keeps each todo's time under a new repeat, and its later day under a new time", () => {
    const CASES = [
      ['every thu', '2026-12-29T20:00:00', '2026-12-24T20:00:00'],
      ['every thu 7am', '2026-12-29T20:00:00', '2026-12-24T07:00:00'],
      ['every month', '2026-12-29T20:00:00', '2026-12-29T20:00:00'],
      ['every month', undefined, '2026-12-23'],
      ['5pm', '2026-12-29', '2026-12-29T17:00:00'],
      ['5pm', '2026-12-01T09:00:00', '2026-12-23T17:00:00'],
      ['tomorrow 5pm', '2026-12-29', '2026-12-24T17:00:00'],
    ];
    for (const [text, dueDate, expected] of CASES) {
      const patch = buildSchedulePatch({ dueDate }, parseDateText(text, OPTIONS), OPTIONS.timeZone, []);
      expect([patch.dueDate, patch.repeat?.start ?? expected], text).to.eql([expected, expected]);
    }
    expect(buildSchedulePatch({}, parseDateText('fri 2-4pm', OPTIONS), OPTIONS.timeZone, []).duration).to.equal(120);
  });

  it('counts hours across a DST transition', () => {
    const now = Date.parse('2027-03-14T01:00:00-05:00');
    expect(parseQuickAddLine('x in 2 hours', { now }).todo.dueDate).to.equal('2027-03-14T04:00:00');
    const autumn = { now: Date.parse('2027-11-07T00:30:00-04:00'), listId: 'home' };
    expect(parseQuickAddLine('x in 2 hours', autumn).todo.dueDate).to.equal('2027-11-07T01:30:00-05:00');
  });

  it('lets a repeat in another zone follow that zone', () => {
    const start = '2026-12-28T09:00:00+01:00';
    const repeat = { rule: 'FREQ=WEEKLY;BYDAY=MO', from: 'due', start, timeZone: 'Europe/Berlin' };
    expect(parseQuickAddLine('Sync every monday 9am CET').todo).to.eql({ description: 'Sync', dueDate: start, repeat });
  });

  it('looks for an assignee in the target list', () => {
    expect(formatParseResult('x +zo', { listId: 'fair' })).to.equal('x [+zo] => list:fair +zoe');
    expect(formatParseResult('x +zo #household', { listId: 'fair' })).to.equal(
      'x +zo [#household] => list:home unknown_member',
    );
    expect(formatParseResult('x +me')).to.equal('x +me');
  });

  it('does not choose between lists of one name, unless the todo is in one', () => {
    const lists = [...LISTS, { id: 'other', name: 'household', members: [] }];
    expect(formatParseResult('x #Household', { lists })).to.equal('x #Household => ambiguous_name');
    expect(parseQuickAddLine('x #Household', { lists, listId: 'other' }).listId).to.equal('other');
  });

  it('prefers a personal category to a list of that name, except in that list', () => {
    const personalCategories = ['household', 'Summer'];
    const CASES = [
      ['Mow #Household', {}, 'Mow [#Household] => #household'],
      ['Mow #Household', { listId: 'fair' }, 'Mow [#Household] => list:fair #household'],
      ['Mow #Household', { listId: 'home' }, 'Mow [#Household] => list:home'],
      ['Mow #Household', { lists: [...LISTS, { ...LISTS[0], id: 'twin' }] }, 'Mow [#Household] => #household'],
      ['Mow #lawn #household', {}, 'Mow [#lawn] #household => #lawn'],
      ['Mow #household +sam', {}, 'Mow [#household] +sam => #household'],
      ['Plan #summer fair', {}, 'Plan [#summer] fair => #Summer'],
      ['Plan #summer-fair', {}, 'Plan [#summer-fair] => list:fair'],
      ['Plan #summer fair', { personalCategories: ['summer fair'] }, 'Plan [#summer fair] => #summer fair'],
    ];
    for (const [line, options, expected] of CASES) {
      expect(formatParseResult(line, { personalCategories, ...options })).to.equal(expected);
    }
  });

  it('leaves in the title what a todo cannot hold', () => {
    const tags = Array.from({ length: 21 }, (_, index) => `@t${index}`).join(' ');
    const [tag, category] = [`@${'a'.repeat(51)}`, `#${'a'.repeat(101)}`];
    expect(parseQuickAddLine(`x ${tag} ${category} ${tags} !29d !1m !2m !3m !4m !5m !6m`).todo.description).to.equal(
      `x ${tag} ${category} @t20 !29d !6m`,
    );
  });

  it('accounts for all of any line, and gives a todo that can be saved', () => {
    const words =
      `every every! ev other in at on by for to from until starting times of the and or next last 0 1 2 31 9999
      1st 15th day days weeks month years hours feb may fri sat Monday tom today tonight morning midnight 5pm 9:30 PST UTC+14
      5/1 28/12 9999-12-31 0000-01-01 2027-03-14T02:30 daily weekday p1 !30m !low #Household #x @x @fri @9999-12-31
      @0000-01-01T00:00 {fri} {0000-01-01} 2-4pm 0930 min completion +sam +me Buy milk constructor , - : ( ) " 🙂`.split(
        /\s+/,
      );
    const word = fc.oneof(
      { arbitrary: fc.constantFrom(...words), weight: 20 },
      fc.string({ unit: 'grapheme', maxLength: 3 }),
    );
    const options = fc.record({
      timeZone: fc.constantFrom(...ZONES),
      listId: fc.constantFrom(undefined, 'home'),
      dateOrder: fc.constantFrom(undefined, 'dmy', 'mdy'),
    });
    const stripPunctuation = (text) => text.replace(/[\s,;:.()–—-]/g, '');
    const property = fc.property(fc.array(word, { maxLength: 8 }), options, (lineWords, parseOptions) => {
      const line = `Do ${lineWords.join(' ')}`;
      const { todo, parts } = parseQuickAddLine(line, parseOptions);
      const unparsedRanges = [{ end: 0 }, ...parts].map(({ end }, index) => [end, parts[index]?.start ?? line.length]);
      expect(unparsedRanges.every(([start, end]) => start <= end)).to.equal(true);
      expect(stripPunctuation(unparsedRanges.map((range) => line.slice(...range)).join(''))).to.equal(
        stripPunctuation(todo.description),
      );
      expect(parts.some(({ kind }) => kind === 'when')).to.equal(todo.dueDate !== undefined);
      v.parse(TodoInput, { priority: 'normal', ...todo });
      if (todo.repeat) resolveRepeat(todo.repeat, todo.dueDate, parseOptions.timeZone);
    });
    fc.assert(property, { ...SEEDED_RUN_OPTIONS, numRuns: 800 });
  });
});
