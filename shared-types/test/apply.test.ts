import { expect } from 'chai';
import * as fc from 'fast-check';
import * as v from 'valibot';
import { Command, EDITABLE_FIELDS, getProblemCode } from '../src/index.ts';
import { applyCommand, inferTodoState } from '../src/rules/commands/index.ts';
import { SEEDED_RUN_OPTIONS } from './arbitraries.ts';

/** A Wednesday. */
const NOW = '2027-01-06T12:00:00Z';
const CONTEXT = { now: Date.parse(NOW), timeZone: 'UTC', listId: undefined, isMember: (id) => id === 'member' };
const DAILY = { rule: 'FREQ=DAILY' };
const FRIDAYS = { dueDate: '2027-01-08', repeat: { rule: 'FREQ=WEEKLY' } };

/** Adds a todo with `fields`. `runCommand` applies a command to it, and returns the outcome or the error code. */
function createTodoHarness(fields) {
  const state = { todo: undefined, runCommand };
  function runCommand(type, commandFields = {}) {
    const result = applyCommand(
      state.todo,
      v.parse(Command, { id: 'c', todoId: 'a', type, ...commandFields }),
      CONTEXT,
    );
    if (result.outcome === 'applied') state.todo = result.todo;
    return result.refusal ? getProblemCode(result.refusal.reason) : result.outcome;
  }
  runCommand('add', { todo: { description: 'Run', ...fields } });
  return state;
}

describe('completing by command', () => {
  it('computes the next occurrence from the time of each command', () => {
    const daily = createTodoHarness({ dueDate: '2027-01-03', repeat: DAILY });
    for (const day of ['03', '04', '05'])
      daily.runCommand('complete', { dueDate: `2027-01-${day}`, at: `2027-01-${day}T08:00:00Z` });
    expect(daily.todo.dueDate).to.equal('2027-01-06');
    const watering = createTodoHarness({
      dueDate: '2027-01-01',
      repeat: { rule: 'FREQ=DAILY;INTERVAL=3', from: 'completion' },
    });
    watering.runCommand('complete', { at: '2027-01-04T08:00:00Z' });
    expect(watering.todo.dueDate).to.equal('2027-01-07');
  });

  it("clamps a device's time to the last 30 days", () => {
    const completeAndGetDay = (at) => {
      const state = createTodoHarness({});
      state.runCommand('complete', { at });
      return state.todo.completedAt.slice(0, 10);
    };
    expect(['2027-01-02T08:00:00Z', '2001-01-01T00:00:00Z', '2030-01-01T00:00:00Z'].map(completeAndGetDay)).to.eql([
      '2027-01-02',
      '2026-12-07',
      '2027-01-06',
    ]);
  });

  it('is moot for an occurrence that was completed, skipped or passed over', () => {
    for (const [first, nextDay] of Object.entries({ complete: 7, skip: 6 })) {
      const { runCommand } = createTodoHarness({ dueDate: '2027-01-04', repeat: DAILY });
      runCommand(first);
      for (let day = 4; day <= nextDay; day++)
        expect(runCommand('complete', { dueDate: `2027-01-0${day}` })).to.equal(day < nextDay ? 'moot' : 'applied');
    }
  });

  it('completes an occurrence that was only postponed, also after it was reopened or brought forward', () => {
    for (const before of [[], [['complete'], ['reopen']], [['edit', { set: { dueDate: '2027-01-07' } }]]]) {
      const state = createTodoHarness(FRIDAYS);
      for (const step of before) state.runCommand(...step);
      const { dueDate } = state.todo;
      state.runCommand('edit', { set: { dueDate: '2027-01-10' } });
      expect([state.runCommand('complete', { dueDate }), state.todo.dueDate]).to.eql(['applied', '2027-01-15']);
    }
  });

  it('advances from the original date of an occurrence that was moved earlier, and restores it on reopen', () => {
    const state = createTodoHarness(FRIDAYS);
    state.runCommand('edit', { set: { dueDate: '2027-01-06' } });
    state.runCommand('complete', { dueDate: '2027-01-06' });
    expect([state.todo.dueDate, state.runCommand('complete', { dueDate: '2027-01-08' })]).to.eql([
      '2027-01-15',
      'moot',
    ]);
    state.runCommand('reopen', { dueDate: '2027-01-08' });
    expect(state.todo.dueDate).to.equal('2027-01-06');
    state.runCommand('complete');
    expect(state.todo.dueDate).to.equal('2027-01-15');
  });

  it('skips no occurrence after an edit reverts the due date', () => {
    const state = createTodoHarness(FRIDAYS);
    for (const step of [['complete'], ['edit', { set: { dueDate: FRIDAYS.dueDate } }], ['complete']])
      state.runCommand(...step);
    expect(state.todo.dueDate).to.equal('2027-01-15');
  });

  it('ends a series at its last occurrence, also by skipping, and skips nothing that does not repeat', () => {
    const state = createTodoHarness({ ...FRIDAYS, repeat: { rule: 'FREQ=WEEKLY;COUNT=1' } });
    expect([state.runCommand('skip'), state.todo.done, state.runCommand('complete')]).to.eql(['applied', true, 'moot']);
    expect([state.runCommand('reopen'), state.todo.done, state.runCommand('reopen')]).to.eql([
      'applied',
      false,
      'moot',
    ]);
    expect(createTodoHarness({}).runCommand('skip')).to.equal('validation_failed');
  });

  it("is moot in a client that has already been given another member's completion", () => {
    const seen = inferTodoState(createTodoHarness({ ...FRIDAYS, dueDate: '2027-01-15' }).todo);
    expect(
      applyCommand(seen, { id: 'c', todoId: 'a', type: 'complete', dueDate: '2027-01-08' }, CONTEXT).outcome,
    ).to.equal('moot');
  });
});

describe('reopening', () => {
  it('undoes completions one by one, and refuses to undo any but the latest', () => {
    const state = createTodoHarness(FRIDAYS);
    expect([state.runCommand('reopen'), state.runCommand('reopen', { dueDate: '2027-01-01' })]).to.eql([
      'moot',
      'moot',
    ]);
    for (const type of ['complete', 'skip']) state.runCommand(type);
    const reopenOnDay = (day) => state.runCommand('reopen', { dueDate: `2027-01-${day}` });
    expect(['08', '22', '15', '15', '08', '08'].map(reopenOnDay)).to.eql([
      'conflict',
      'moot',
      'applied',
      'moot',
      'applied',
      'moot',
    ]);
    expect(state.todo.dueDate).to.equal('2027-01-08');
  });

  it('restores every field, including reminders and a snooze', () => {
    const reminders = { remindAt: '2027-01-07T18:00:00Z', remindBefore: [30], snoozedUntil: '2027-01-07T20:00:00Z' };
    for (const fields of [FRIDAYS, { dueDate: FRIDAYS.dueDate }]) {
      const state = createTodoHarness({ ...fields, ...reminders });
      const before = state.todo;
      state.runCommand('complete');
      expect(state.todo.snoozedUntil).to.equal(undefined);
      state.runCommand('reopen');
      for (const field of EDITABLE_FIELDS) expect(state.todo[field], field).to.eql(before[field]);
    }
  });
});

describe('an edit', () => {
  it('is refused only if a field equals neither its `seen` nor its `set` value', () => {
    const { runCommand } = createTodoHarness({ notes: 'Theirs', tags: ['a'] });
    expect(runCommand('edit', { set: { notes: 'Mine' }, seen: { notes: 'Old' } })).to.equal('conflict');
    expect(runCommand('edit', { set: { notes: 'Theirs' }, seen: { notes: null } })).to.equal('moot');
    expect(
      runCommand('edit', { set: { category: 'Home' }, seen: { category: null, tags: ['a'], done: false } }),
    ).to.equal('applied');
    expect(runCommand('delete', { seen: { tags: [] } })).to.equal('conflict');
  });

  it("keeps an unchanged rule's start, and gives a new rule its own", () => {
    const state = createTodoHarness({
      dueDate: '2027-01-31',
      repeat: { rule: 'FREQ=MONTHLY', timeZone: 'Asia/Tokyo' },
    });
    state.runCommand('complete');
    expect(state.runCommand('edit', { set: { repeat: { rule: 'rrule:freq=monthly' } } })).to.equal('moot');
    state.runCommand('edit', { set: { repeat: { rule: 'FREQ=MONTHLY' }, notes: 'Rent' } });
    expect(state.todo.repeat).to.include({ start: '2027-01-31', timeZone: 'Asia/Tokyo' });
    state.runCommand('edit', { set: { repeat: DAILY } });
    expect(state.todo.repeat.start).to.equal('2027-02-28');
  });

  it('clears a snooze with a new date, unless it sets one', () => {
    const state = createTodoHarness({ dueDate: '2027-01-08', snoozedUntil: '2027-01-08T10:00:00Z' });
    state.runCommand('edit', { set: { dueDate: '2027-01-09' } });
    expect(state.todo.snoozedUntil).to.equal(undefined);
    state.runCommand('edit', { set: { dueDate: '2027-01-08', snoozedUntil: '2027-01-08T10:00:00Z' } });
    expect(state.todo.snoozedUntil).to.equal('2027-01-08T10:00:00Z');
  });
});

describe('any commands', () => {
  it('give an outcome and never throw, and a completion is undone by reopening it', () => {
    const date = fc.constantFrom(
      '2027-01-01',
      '2027-01-08',
      '2027-01-08T10:00',
      '2027-03-28T02:30:00+01:00',
      '0001-01-01',
      '9999-12-31T23:59:59Z',
    );
    const repeat = fc.constantFrom(
      null,
      DAILY,
      { rule: 'FREQ=YEARLY;COUNT=2' },
      { rule: 'FREQ=WEEKLY', from: 'completion' },
      { rule: 'x' },
    );
    const set = fc.record(
      { dueDate: fc.option(date), repeat, remindAt: fc.constantFrom(null, NOW, '9999-12-31T23:00:00Z') },
      { requiredKeys: [] },
    );
    const step = fc.oneof(
      set.map((value) => ['edit', { set: value }]),
      fc.tuple(fc.constantFrom('complete', 'skip', 'reopen'), fc.record({ dueDate: fc.option(date) })),
    );
    const property = fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
      const state = createTodoHarness(FRIDAYS);
      for (const value of steps) state.runCommand(...value);
      const { dueDate, done } = state.todo;
      if (state.runCommand('complete', { dueDate }) !== 'applied') return;
      expect(state.runCommand('reopen', { dueDate })).to.equal('applied');
      expect(state.todo).to.include({ dueDate, done });
    });
    return fc.assert(property, { ...SEEDED_RUN_OPTIONS, numRuns: SEEDED_RUN_OPTIONS.numRuns * 5 });
  });
});
