import { expect } from 'chai';
import * as v from 'valibot';
import { Command, getQualifiedTodoId } from '../src/index.ts';
import {
  buildAddStep,
  buildDayPatch,
  buildDeleteStep,
  buildDoneStep,
  buildMoveStep,
  buildPatchSteps,
  buildRenameTagPatch,
  buildReschedulePatch,
  buildSchedulePatch,
  buildSkipStep,
  buildTagPatch,
  buildUndoSteps,
  formatDueDateForList,
  listChangedFields,
  listFutureOccurrences,
  replaySteps,
  resolveRemindBefore,
} from '../src/rules/commands/index.ts';

const BERLIN = 'Europe/Berlin';
const CREATED = '2027-01-01T00:00:00.000Z';
let commandCount = 0;
const context = {
  now: Date.parse('2027-03-01T12:00:00Z'),
  timeZone: BERLIN,
  newId: () => `c${commandCount++}`,
  isMember: (listId) => listId === 'home',
};
const buildTodo = (id, fields = {}) => ({
  ...{ id, description: id, priority: 'normal', done: false, version: 1, createdAt: CREATED, updatedAt: CREATED },
  ...fields,
});
const indexByKey = (...todos) => new Map(todos.map((item) => [getQualifiedTodoId(item), item]));
const repeat = { rule: 'FREQ=WEEKLY', from: 'due', start: '2027-03-24', timeZone: BERLIN };
const WEEKLY = buildTodo('bins', { dueDate: '2027-03-24', repeat, remindAt: '2027-03-23T19:00:00Z' });
const DONE = buildTodo('a', { done: true, completedAt: '2027-02-28T08:00:00.000Z' });

describe('undoing', () => {
  const CASES = {
    'an edit': [
      WEEKLY,
      (subject) => buildPatchSteps(subject, { notes: 'New', ...buildDayPatch(subject, undefined, BERLIN) }, context),
    ],
    'a completion': [
      buildTodo('a', { snoozedUntil: '2027-03-02T08:00:00Z' }),
      (subject) => [buildDoneStep(subject, true, context)],
    ],
    "an occurrence's completion": [WEEKLY, (subject) => [buildDoneStep(subject, true, context)]],
    'a skip': [WEEKLY, (subject) => [buildSkipStep(subject, context)]],
    'Done with an earlier date': [
      WEEKLY,
      (subject) => buildPatchSteps(subject, { done: true, dueDate: '2027-03-22' }, context),
    ],
    'a reopening': [DONE, (subject) => [buildDoneStep(subject, false, context)]],
    'a move': [
      buildTodo('a', { listId: 'home', assignee: 'sam' }),
      (subject) => [buildMoveStep(subject, undefined, context)],
    ],
    'a deletion': [DONE, (subject) => [buildDeleteStep(subject, context)]],
  };
  for (const [name, [before, buildSteps]] of Object.entries(CASES)) {
    it(`${name} restores the todo`, () => {
      const todos = indexByKey(before);
      const steps = buildSteps(before);
      const inverse = buildUndoSteps(replaySteps(todos, steps, context), context);
      expect(replaySteps(todos, inverse, context))
        .to.have.length(inverse.length)
        .above(0);
      const after = todos.get(getQualifiedTodoId(before));
      expect(listChangedFields(before, after)).to.eql([]);
      expect([after.createdAt, after.completedAt]).to.eql([before.createdAt, before.completedAt]);
      for (const { command } of [...steps, ...inverse]) v.parse(Command, command);
    });
  }

  it('an addition deletes it', () => {
    const todos = indexByKey();
    replaySteps(todos, buildUndoSteps(replaySteps(todos, [buildAddStep(WEEKLY, context)], context), context), context);
    expect(todos.size).to.equal(0);
  });

  it('does nothing if another member had completed that occurrence', () => {
    const completeStep = buildDoneStep(WEEKLY, true, context);
    const inverse = buildUndoSteps(replaySteps(indexByKey(WEEKLY), [completeStep], context), context);
    expect(replaySteps(indexByKey({ ...WEEKLY, dueDate: '2027-03-31' }), [completeStep, ...inverse], context)).to.eql(
      [],
    );
  });
});

describe('replaying', () => {
  it('follows a moved todo, but not another todo with the same id', () => {
    const steps = [buildDoneStep(buildTodo('a'), true, context)];
    expect(replaySteps(indexByKey(buildTodo('a', { listId: 'home' })), steps, context)).to.have.length(1);
    expect(
      replaySteps(indexByKey(buildTodo('a', { listId: 'home', createdAt: '2026-01-01T00:00:00Z' })), steps, context),
    ).to.eql([]);
  });
});

describe('rescheduling', () => {
  it('keeps the offset of `remindAt` from the due time, or from the day if there is no time', () => {
    const timed = { dueDate: '2027-03-24T10:00:00', remindAt: '2027-03-24T09:45:00+01:00' };
    expect(buildReschedulePatch(timed, '2027-03-29T08:00:00', BERLIN).remindAt).to.equal('2027-03-29T07:45:00+02:00');
    expect(buildReschedulePatch(timed, '2027-03-25', BERLIN).remindAt).to.equal('2027-03-25T09:45:00+01:00');
  });

  it('writes a time with its offset in a shared list only', () => {
    expect(formatDueDateForList('home', '2027-07-01T19:00:00', BERLIN)).to.equal('2027-07-01T19:00:00+02:00');
    expect(formatDueDateForList('home', '2027-07-01', BERLIN)).to.equal('2027-07-01');
    expect(formatDueDateForList(undefined, '2027-07-01T19:00:00', BERLIN)).to.equal('2027-07-01T19:00:00');
  });

  it("gives the user's reminders only with a first time, and only to a todo that has none", () => {
    const time = '2027-07-01T19:00:00';
    const todos = [{}, { dueDate: '2027-07-01' }, { dueDate: time }, { remindBefore: [5] }, { remindAt: `${time}Z` }];
    expect(todos.map((item) => resolveRemindBefore(item, time, [0]))).to.eql([[0], [0], [], [5], []]);
    expect(resolveRemindBefore({}, '2027-07-01', [0])).to.eql([]);
  });
});

describe('a chosen date', () => {
  it('keeps the time if it is a day, and adds the default reminder and the offset if it is a first time', () => {
    const buildPatch = (fields, dueDate) => buildSchedulePatch(buildTodo('a', fields), { dueDate }, BERLIN, [10]);
    expect(buildPatch({ dueDate: '2027-03-02T09:00:00' }, '2027-03-05')).to.eql({ dueDate: '2027-03-05T09:00:00' });
    expect(buildPatch({ listId: 'home' }, '2027-03-05T18:00:00')).to.eql({
      dueDate: '2027-03-05T18:00:00+01:00',
      remindBefore: [10],
    });
    expect(buildPatch({ remindBefore: [5] }, '2027-03-05T18:00:00')).to.eql({ dueDate: '2027-03-05T18:00:00' });
    expect(buildPatch({ dueDate: '2027-03-02' }, undefined)).to.eql({ dueDate: null });
  });
});

describe('the future occurrences of a series', () => {
  const listDatesBetween = (fields, from, before, now = context.now) =>
    listFutureOccurrences({ ...WEEKLY, ...fields }, { now, from: Date.parse(from), before: Date.parse(before) });

  it('exclude the current one, those that are past, and those after its end', () => {
    expect(listDatesBetween({}, '2027-03-01', '2027-04-10')).to.eql(['2027-03-31', '2027-04-07']);
    expect(listDatesBetween({}, '2027-03-01', '2027-04-10', Date.parse('2027-04-01'))).to.eql(['2027-04-07']);
    expect(listDatesBetween({ repeat: { ...repeat, rule: 'FREQ=WEEKLY;COUNT=2' } }, '2027-03-01', '2028-01-01')).to.eql(
      ['2027-03-31'],
    );
  });

  it('are found far ahead, and count from completion on time', () => {
    expect(listDatesBetween({}, '2097-01-01', '2097-01-10')).to.eql(['2097-01-02', '2097-01-09']);
    const afterDone = { ...repeat, rule: 'FREQ=DAILY;INTERVAL=5', from: 'completion' };
    expect(listDatesBetween({ repeat: afterDone }, '2027-04-01', '2027-04-10')).to.eql(['2027-04-03', '2027-04-08']);
  });
});

describe('a tag', () => {
  it('is added, removed and renamed case-insensitively', () => {
    const subject = { tags: ['Errand', 'soon'] };
    expect([
      buildTagPatch(subject, 'errand', true),
      buildTagPatch(subject, 'errand', false),
      buildTagPatch({}, 'new', true),
    ]).to.eql([{}, { tags: ['soon'] }, { tags: ['new'] }]);
    expect(buildRenameTagPatch(subject, 'ERRAND', 'town')).to.eql({ tags: ['town', 'soon'] });
  });
});
