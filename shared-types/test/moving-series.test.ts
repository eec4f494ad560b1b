import { expect } from 'chai';
import { formatIsoDay } from '../src/index.ts';
import {
  applyCommand,
  buildKeepOccurrencePatch,
  buildMovedRepeat,
  findRuleChangeDay,
  inferMoveScope,
  listFutureOccurrences,
  listPassedOccurrences,
  withMoveScope,
} from '../src/rules/commands/index.ts';

/** A Saturday. */
const NOW = Date.parse('2027-01-09T12:00:00Z');

function apply(todo, command, now = NOW) {
  const context = { now, timeZone: 'UTC', listId: undefined, isMember: () => false };
  return applyCommand(todo, { id: 'c', todoId: 'a', ...command }, context).todo;
}
const addSeries = (rule, dueDate, repeat = {}) =>
  apply(undefined, { type: 'add', todo: { description: 'a', dueDate, repeat: { rule, ...repeat } } });
const complete = (todo, now) => apply(todo, { type: 'complete' }, now);
const move = (todo, dueDate, scope) => apply(todo, { type: 'edit', set: withMoveScope(todo, { dueDate }, scope) });
const listNextDates = (todo) =>
  listFutureOccurrences(todo, { now: NOW, from: NOW, before: Date.parse('2030-01-01') }).slice(0, 2);

describe('a late completion', () => {
  const listPassed = (todo) => listPassedOccurrences(todo, complete(todo), NOW);

  it('passes over the occurrences between its date and the next', () => {
    expect(listPassed(addSeries('FREQ=MONTHLY', '2026-12-09'))).to.eql(['2027-01-09']);
    expect(listPassed(addSeries('FREQ=DAILY', '2027-01-06T20:00'))).to.eql(['2027-01-07T20:00', '2027-01-08T20:00']);
    expect(listPassed(addSeries('FREQ=WEEKLY;COUNT=2', '2026-12-25'))).to.eql(['2027-01-01']);
  });

  it('passes over none if it is in time, counts from completion, or only left its original date', () => {
    expect(listPassed(addSeries('FREQ=WEEKLY', '2027-01-05'))).to.eql([]);
    expect(listPassed(addSeries('FREQ=DAILY', '2027-01-01', { from: 'completion' }))).to.eql([]);
    expect(listPassed(move(addSeries('FREQ=WEEKLY', '2027-01-11'), '2027-01-09', 'occurrence'))).to.eql([]);
  });

  it('can keep a passed occurrence, and the following one still comes', () => {
    const completed = complete(addSeries('FREQ=MONTHLY', '2026-12-09'));
    const kept = apply(completed, { type: 'edit', set: buildKeepOccurrencePatch(completed, '2027-01-09') });
    expect([kept.dueDate, complete(kept).dueDate]).to.eql(['2027-01-09', '2027-02-09']);
    expect(buildKeepOccurrencePatch({ done: true }, '2027-01-09')).to.eql({ done: false, dueDate: '2027-01-09' });
  });
});

describe('a new date for a series', () => {
  it('moves the series before its first completion, and is a question later', () => {
    const todo = addSeries('FREQ=MONTHLY', '2027-01-09');
    const moved = move(todo, '2027-02-01', inferMoveScope(todo, '2027-02-01', NOW));
    expect(complete(moved).dueDate).to.equal('2027-03-01');
    expect(inferMoveScope(complete(moved), '2027-03-03', NOW)).to.equal(undefined);
  });

  for (const [situation, rule, from, to, expectedScope] of [
    ['changes the time', 'FREQ=DAILY', '2027-01-09T20:00', '2027-01-09T21:00', undefined],
    ['leaves a named day', 'FREQ=WEEKLY;BYDAY=MO', '2027-01-11', '2027-01-09', undefined],
    ['postpones what is overdue', 'FREQ=WEEKLY', '2027-01-05', '2027-01-10', undefined],
    ['brings what is overdue to today', 'FREQ=WEEKLY', '2027-01-05', '2027-01-09', 'occurrence'],
    ['is a day of the series', 'FREQ=WEEKLY;BYDAY=MO', '2027-01-04', '2027-01-11', 'occurrence'],
    ['adds a time', 'FREQ=WEEKLY;BYDAY=MO', '2027-01-11', '2027-01-11T09:00', 'series'],
    ['is another day of a daily one', 'FREQ=DAILY', '2027-01-09', '2027-01-10', 'occurrence'],
    ['leaves one of several days', 'FREQ=WEEKLY;BYDAY=MO,WE', '2027-01-11', '2027-01-12', 'occurrence'],
    ['is after its end', 'FREQ=WEEKLY;UNTIL=20270120', '2027-01-11', '2027-01-21', 'occurrence'],
  ]) {
    it(`has the scope ${expectedScope ?? 'that the user chooses'} if it ${situation}`, () => {
      expect(inferMoveScope(addSeries(rule, from), to, NOW)).to.equal(expectedScope);
    });
  }

  for (const [rule, from, to, expectedDates] of [
    ['FREQ=DAILY', '2027-01-09T20:00', '2027-01-09T21:00', ['2027-01-10T21:00', '2027-01-11T21:00']],
    ['FREQ=WEEKLY;INTERVAL=2;BYDAY=TU', '2027-01-12', '2027-01-20', ['2027-02-03', '2027-02-17']],
    ['FREQ=WEEKLY;BYDAY=MO,WE', '2027-01-11T08:00', '2027-01-12T09:00', ['2027-01-13T09:00', '2027-01-18T09:00']],
    ['FREQ=MONTHLY;BYMONTHDAY=15;UNTIL=20270301', '2027-01-15', '2027-01-20', ['2027-02-20']],
    ['FREQ=MONTHLY;BYDAY=2MO', '2027-01-11', '2027-01-19', ['2027-02-16', '2027-03-16']],
    ['FREQ=MONTHLY;BYDAY=-1FR', '2027-01-29', '2027-01-28', ['2027-02-25', '2027-03-25']],
    ['FREQ=YEARLY;BYMONTH=1;BYMONTHDAY=15', '2027-01-15', '2027-02-02', ['2028-02-02', '2029-02-02']],
  ]) {
    it(`takes ${rule} along from ${from} to ${to}`, () => {
      expect(listNextDates(move(addSeries(rule, from), to, 'series'))).to.eql(expectedDates);
    });
  }

  it('keeps the number of occurrences that remain', () => {
    const todo = complete(addSeries('FREQ=WEEKLY;COUNT=3', '2027-01-09'));
    expect(buildMovedRepeat(todo, '2027-01-18').rule).to.equal('FREQ=WEEKLY;COUNT=2');
  });

  it('leaves the later dates if it is for one occurrence, whose original date does not come', () => {
    const moved = move(addSeries('FREQ=WEEKLY;BYDAY=MO', '2027-01-11'), '2027-01-09', 'occurrence');
    expect(listNextDates(moved)).to.eql(['2027-01-18', '2027-01-25']);
  });
});

describe('a new rule for a series', () => {
  const findDay = (todo, rule) => formatIsoDay(findRuleChangeDay(todo, rule, Date.parse('2027-01-09')));

  it('counts from today if it names its days, and otherwise from the due date', () => {
    const todo = addSeries('FREQ=WEEKLY;BYDAY=WE', '2027-01-13');
    expect(findDay(todo, 'FREQ=WEEKLY;BYDAY=MO')).to.equal('2027-01-09');
    expect(findDay(todo, 'FREQ=WEEKLY;INTERVAL=2')).to.equal('2027-01-13');
  });

  it('does not return to a completed day, or to long before the series starts', () => {
    const completed = complete(addSeries('FREQ=WEEKLY;BYDAY=SA,TU', '2027-01-09'));
    expect(findDay(completed, 'FREQ=WEEKLY;BYDAY=SA,SU')).to.equal('2027-01-10');
    expect(findDay(addSeries('FREQ=WEEKLY', '2027-06-09'), 'FREQ=WEEKLY;BYDAY=MO')).to.equal('2027-06-03');
  });
});
