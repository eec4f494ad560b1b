import { expect } from 'chai';
import { markRemindersFired, rescheduleReminders } from '../src/index.ts';

const toInstant = (time) => Date.parse(`2027-01-06T${time}:00Z`);
const formatTimes = (instants) => instants.toSorted().map((instant) => new Date(instant).toISOString().slice(11, 16));

/** Returns the todo with its reminder state after `fields` are written at `time`. */
function writeTodo(before, fields, time, { zone = 'UTC', writeSource = 'command' } = {}) {
  const after = { done: false, ...before, ...fields };
  return { ...after, ...rescheduleReminders(before, after, { now: toInstant(time), zone, writeSource }) };
}

/** Fires the reminders that are due by `time`. Returns their times and the updated todo. */
function fireReminders(todo, time) {
  const times = [];
  for (
    let reminderState = markRemindersFired(todo, toInstant(time));
    reminderState;
    reminderState = markRemindersFired(todo, toInstant(time))
  ) {
    times.push(Math.min(...todo.pending));
    todo = { ...todo, ...reminderState };
  }
  return { times: formatTimes(times), todo };
}

const DUE_AT_TEN = { dueDate: '2027-01-06T10:00', remindBefore: [15, 0] };

describe("a todo's reminders", () => {
  it('keep their offset from the due time', () => {
    const todo = writeTodo(undefined, DUE_AT_TEN, '06:00');
    expect(formatTimes(todo.pending)).to.eql(['09:45', '10:00']);
    expect(formatTimes(writeTodo(todo, { dueDate: '2027-01-06T08:00' }, '06:00').pending)).to.eql(['07:45', '08:00']);
  });

  it("count a plain date as 09:00 on the zone's clock, ignore the zone beside an offset, and wait without a date", () => {
    const getPending = (dueDate) =>
      formatTimes(writeTodo(undefined, { dueDate, remindBefore: [0] }, '00:00', { zone: 'Europe/Madrid' }).pending);
    expect(['2027-01-06', '2027-01-06T10:00', '2027-01-06T10:00Z', undefined].map(getPending)).to.eql([
      ['08:00'],
      ['09:00'],
      ['10:00'],
      [],
    ]);
  });

  it('each fire once, and those of one minute as one', () => {
    const todo = writeTodo(
      undefined,
      { ...DUE_AT_TEN, remindAt: '2027-01-06T09:45:30Z', snoozedUntil: '2027-01-06T10:00:00Z' },
      '06:00',
    );
    expect(fireReminders(todo, '09:44').times).to.eql([]);
    const after = fireReminders(todo, '11:00');
    expect(after.times).to.eql(['09:45', '10:00']);
    expect(writeTodo(after.todo, { notes: 'Saved again' }, '11:00').pending).to.eql([]);
  });

  it('do not fire if they are past when they are set, and still do if they were about to', () => {
    expect(
      formatTimes(writeTodo(undefined, { ...DUE_AT_TEN, snoozedUntil: '2027-01-06T09:00:00Z' }, '09:50').pending),
    ).to.eql(['10:00']);
    expect(
      formatTimes(writeTodo(writeTodo(undefined, DUE_AT_TEN, '06:00'), { notes: 'Edited' }, '09:50').pending),
    ).to.eql(['09:45', '10:00']);
  });

  it('do not fire again when a rescheduling is undone', () => {
    const first = { ...DUE_AT_TEN, remindAt: '2027-01-06T09:00:00Z' };
    const { todo } = fireReminders(writeTodo(undefined, first, '06:00'), '12:00');
    const moved = writeTodo(todo, { dueDate: '2027-01-06T11:00', remindAt: '2027-01-06T10:00:00Z' }, '12:00');
    expect([moved.pending, writeTodo(moved, first, '12:00').pending]).to.eql([[], []]);
  });

  it('follow a new zone, but for those that have fired', () => {
    const { todo } = fireReminders(writeTodo(undefined, DUE_AT_TEN, '06:00', { zone: 'Europe/Madrid' }), '08:50');
    expect(formatTimes(writeTodo(todo, {}, '08:50', { zone: 'America/Bogota' }).pending)).to.eql(['15:00']);
  });

  it('stop when it is done, and come back when it is reopened in time', () => {
    const done = writeTodo(writeTodo(undefined, DUE_AT_TEN, '06:00'), { done: true }, '07:00');
    expect([done.pending, formatTimes(writeTodo(done, { done: false }, '09:50').pending)]).to.eql([[], ['10:00']]);
  });

  it('fire at once for a remindAt that is past, unless the todo is imported or restored', () => {
    const getPending = (writeSource) =>
      writeTodo(undefined, { remindAt: '2027-01-06T09:00:00Z' }, '12:00', { writeSource }).pending.length;
    expect(['command', 'restore'].map(getPending)).to.eql([1, 0]);
  });
});
