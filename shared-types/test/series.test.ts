import { expect } from 'chai';
import { applyCommand, applyRestWrite, listFutureOccurrences } from '../src/rules/commands/index.ts';

/** A todo with methods that apply a command or a PATCH at noon UTC on `day`, and return the todo. */
function createTodo(fields) {
  const getContext = (day) => ({
    now: Date.parse(`${day}T12:00:00Z`),
    userId: 'sam',
    timeZone: 'UTC',
    listId: undefined,
    isMember: () => true,
  });
  const add = { id: 'a', type: 'add', todo: { description: 'A', ...fields } };
  let { todo } = applyCommand(undefined, add, getContext('2026-12-01'));
  function storeResult(result) {
    expect(result.outcome).to.equal('applied');
    ({ todo } = result);
    return todo;
  }
  const run = (type, day, command = {}) =>
    storeResult(applyCommand(todo, { id: 'c', todoId: 'a', type, ...command }, getContext(day)));
  return {
    run,
    edit: (set, day = '2026-12-01') => run('edit', day, { set }),
    patch: (patch, day = '2026-12-01') =>
      storeResult(applyRestWrite(todo, { id: 'a', fields: patch, occurrence: todo.dueDate }, getContext(day))),
  };
}

const FRIDAYS = { dueDate: '2027-01-08', repeat: { rule: 'FREQ=WEEKLY' } };
const RENT = { dueDate: '2026-12-25', repeat: { rule: 'FREQ=MONTHLY' } };

describe('skipping', () => {
  it("an overdue occurrence leaves today's", () => {
    expect(createTodo(FRIDAYS).run('skip', '2027-01-15').dueDate).to.equal('2027-01-15');
    const timed = createTodo({ ...FRIDAYS, dueDate: '2027-01-08T07:00:00' });
    expect(timed.run('skip', '2027-01-22').dueDate).to.equal('2027-01-22T07:00:00');
  });

  it('a series that counts from completion counts from its date', () => {
    const todo = createTodo({ dueDate: '2027-01-20', repeat: { rule: 'FREQ=DAILY;INTERVAL=7', from: 'completion' } });
    expect(todo.run('skip', '2027-01-08').dueDate).to.equal('2027-01-27');
  });
});

describe('an occurrence that is moved', () => {
  it('onto one that was passed over brings that one back', () => {
    const rent = createTodo({ ...RENT, deadline: '2026-12-28' });
    expect(rent.run('complete', '2027-01-25')).to.include({ dueDate: '2027-02-25', deadline: '2027-02-28' });
    expect(rent.edit({ dueDate: '2027-01-25' })).to.include({ movedFrom: undefined, deadline: '2027-01-28' });
    expect(rent.run('complete', '2027-01-25').dueDate).to.equal('2027-02-25');
  });

  it('before one that was completed early does not lead back to it', () => {
    const todo = createTodo(FRIDAYS);
    todo.run('complete', '2027-01-05');
    expect(todo.edit({ dueDate: '2027-01-06' }).movedFrom).to.equal('2027-01-15');
    expect(todo.run('complete', '2027-01-06').dueDate).to.equal('2027-01-22');
  });

  it('keeps its deadline, and the next deadline is as far from the next occurrence', () => {
    const todo = createTodo({ ...FRIDAYS, deadline: '2027-01-10' });
    expect(todo.edit({ dueDate: '2027-01-09' }).deadline).to.equal('2027-01-10');
    expect(todo.run('complete', '2027-01-09')).to.include({ dueDate: '2027-01-15', deadline: '2027-01-17' });
    expect(todo.run('reopen', '2027-01-09')).to.include({ dueDate: '2027-01-09', deadline: '2027-01-10' });
  });

  it('is not among the future occurrences', () => {
    const moved = createTodo(FRIDAYS).edit({ dueDate: '2027-01-05' });
    const now = Date.parse('2027-01-05');
    expect(listFutureOccurrences(moved, { now, from: now, before: Date.parse('2027-01-20') })).to.eql(['2027-01-15']);
  });

  it('takes its reminder along, and later occurrences keep their own time', () => {
    const todo = createTodo({ ...FRIDAYS, dueDate: '2027-01-08T09:00:00', remindAt: '2027-01-08T08:30:00Z' });
    expect(todo.edit({ dueDate: '2027-01-09T15:00:00' }).remindAt).to.equal('2027-01-09T14:30:00Z');
    expect(todo.run('complete', '2027-01-09').remindAt).to.equal('2027-01-15T08:30:00Z');
  });
});

for (const method of ['edit', 'patch']) {
  describe(`a new due date, by ${method}`, () => {
    const FIELDS = { dueDate: '2027-01-08', remindAt: '2027-01-07T18:00:00Z' };

    it('moves `remindAt` as far', () => {
      expect(createTodo(FIELDS)[method]({ dueDate: '2027-01-11' }).remindAt).to.equal('2027-01-10T18:00:00Z');
      expect(createTodo(FIELDS)[method]({ ...FIELDS, dueDate: '2027-01-11' }).remindAt).to.equal(
        '2027-01-10T18:00:00Z',
      );
    });

    it('leaves `remindAt` to a write that changes it', () => {
      const set = { dueDate: '2027-01-11', remindAt: '2027-01-05T10:00:00Z' };
      expect(createTodo(FIELDS)[method](set)).to.include(set);
      expect(createTodo(FIELDS)[method]({ ...set, remindAt: null }).remindAt).to.equal(undefined);
    });
  });
}

describe('a PATCH', () => {
  const snoozedUntil = '2027-01-09T10:00:00Z';

  it('that reopens a todo restores its snooze, as the command does', () => {
    const todo = createTodo({ snoozedUntil });
    expect(todo.patch({ done: true })).to.include({ snoozedUntil: undefined, completedBy: 'sam' });
    expect(todo.patch({ done: false })).to.include({ snoozedUntil, completedBy: undefined });
  });

  it("that undoes an occurrence's completion restores its snooze", () => {
    const todo = createTodo({ ...FRIDAYS, snoozedUntil });
    todo.patch({ done: true });
    expect(todo.patch({ dueDate: FRIDAYS.dueDate }).snoozedUntil).to.equal(snoozedUntil);
  });

  it('that edits and completes is one version', () => {
    expect(createTodo({}).patch({ notes: 'N', done: true })).to.include({ notes: 'N', done: true, version: 2 });
  });
});

describe('a move into a shared list', () => {
  it("gives a time without an offset the mover's", () => {
    const context = { timeZone: 'America/New_York' };
    const move = (dueDate) => {
      const { todo } = applyCommand(undefined, { id: 'a', type: 'add', todo: { dueDate } }, { ...context, now: 0 });
      return applyCommand(todo, { type: 'move', to: 'home' }, { ...context, now: 0, listId: 'home' }).todo.dueDate;
    };
    expect(['2027-01-08T15:00:00', '2027-01-08T15:00:00Z', '2027-01-08'].map(move)).to.eql([
      '2027-01-08T15:00:00-05:00',
      '2027-01-08T15:00:00Z',
      '2027-01-08',
    ]);
  });
});
