import { expect } from 'chai';
import { DAY_MS, listAlertTimes, markRemindersFired, rescheduleReminders } from '../src/index.ts';
import { applyCommand } from '../src/rules/commands/index.ts';

const toInstant = (time) => Date.parse(`2027-${time}:00Z`);
const formatTimes = (instants) => instants.toSorted().map((instant) => new Date(instant).toISOString().slice(5, 16));

/** Applies `command` at `time`, and updates the reminder state as the server does. */
function apply(todo, command, time, { zone = 'UTC', userId = 'ann' } = {}) {
  const now = toInstant(time);
  const context = { now, userId, timeZone: zone, listId: 'home', isMember: () => true };
  const next = applyCommand(todo, { id: 'c', todoId: 'a', ...command }, context).todo;
  return { ...next, ...rescheduleReminders(todo, next, { now, zone, writeSource: 'command' }) };
}
const add = (fields, options) =>
  apply(undefined, { type: 'add', todo: { description: 'a', ...fields } }, '01-01T00:00', options);
const edit = (todo, set, time, options) => apply(todo, { type: 'edit', set }, time, options);

/** Fires each reminder up to `time` when it is due. Returns their times and the updated todo. */
function fireReminders(todo, time) {
  const instants = [];
  for (let next = Math.min(...todo.pending); next <= toInstant(time); next = Math.min(...todo.pending)) {
    instants.push(next);
    todo = { ...todo, ...markRemindersFired(todo, next) };
  }
  return { times: formatTimes(instants), todo };
}
const listAlerts = (todo, time, zone = 'UTC') => formatTimes(listAlertTimes(todo, zone, toInstant(time)));

const DAILY = { dueDate: '2027-01-06T20:00', repeat: { rule: 'FREQ=DAILY' }, remindBefore: [30] };

describe('an overdue series', () => {
  it('reminds at each later occurrence for 30 days, on the server and in a client', () => {
    const { times, todo } = fireReminders(add(DAILY), '12-31T00:00');
    const expected = Array.from({ length: 31 }, (_, index) => toInstant('01-06T19:30') + index * DAY_MS);
    expect(times).to.eql(formatTimes(expected));
    expect([todo.pending, listAlerts(todo, '12-31T00:00')]).to.eql([[], times]);
  });

  it('keeps the wall clock time of remindAt across a change of the clocks', () => {
    const fields = { dueDate: '2027-03-22', remindAt: '2027-03-22T08:00:00+01:00', repeat: { rule: 'FREQ=WEEKLY' } };
    const { times } = fireReminders(add(fields, { zone: 'Europe/Berlin' }), '04-06T00:00');
    expect(times).to.eql(['03-22T07:00', '03-29T06:00', '04-05T06:00']);
  });

  it('does not remind for a later occurrence before it is overdue, or after its end', () => {
    const todo = add({ ...DAILY, remindBefore: [2880], repeat: { rule: 'FREQ=DAILY;COUNT=5' } });
    expect(fireReminders(todo, '02-01T00:00').times).to.eql(['01-04T20:00', '01-07T20:00', '01-08T20:00']);
  });

  it('repeats no reminder when it is saved, and goes on from its next date when it is completed', () => {
    const { todo } = fireReminders(add(DAILY), '01-08T19:30');
    expect(formatTimes(edit(todo, { notes: 'Saved' }, '01-08T19:30').pending)).to.eql(['01-09T19:30']);
    const completed = apply(todo, { type: 'complete' }, '01-08T21:00');
    expect(fireReminders(completed, '01-10T23:00').times).to.eql(['01-09T19:30', '01-10T19:30']);
  });

  it('reminds once after an outage, and starts if it is created overdue', () => {
    const { todo } = fireReminders(add(DAILY), '01-06T23:00');
    expect(formatTimes(markRemindersFired(todo, toInstant('01-10T12:00')).pending)).to.eql(['01-10T19:30']);
    expect(formatTimes(add({ ...DAILY, dueDate: '2026-12-30T20:00' }).pending)).to.eql(['01-01T19:30']);
  });
});

describe('the reminders that a client shows', () => {
  const TONIGHT = { dueDate: '2027-01-06T20:00:00Z' };

  it("are at the server's instant, whatever the user's zone", () => {
    const todo = add({ dueDate: '2027-01-06', remindBefore: [0] }, { zone: 'Europe/London' });
    expect(listAlerts(todo, '01-07T00:00', 'America/New_York')).to.eql(['01-06T09:00']);
  });

  it('omit one that was past when it was set, or that a new date put in the past', () => {
    const todo = edit(add(TONIGHT), { remindBefore: [1440, 0] }, '01-06T12:00');
    expect([formatTimes(todo.pending), listAlerts(todo, '01-07T00:00')]).to.eql([['01-06T20:00'], ['01-06T20:00']]);
    const timed = add({ ...TONIGHT, remindBefore: [0], remindAt: '2027-01-06T19:00:00Z' });
    const moved = edit(timed, { dueDate: '2027-01-06T11:00:00Z' }, '01-06T12:00');
    expect([moved.pending, listAlerts(moved, '01-07T00:00')]).to.eql([[], []]);
  });

  it('omit the one that was snoozed, until the snooze is undone, and include any that is set later', () => {
    const { todo } = fireReminders(add({ ...TONIGHT, remindBefore: [60] }), '01-06T19:00');
    const snoozed = edit(todo, { snoozedUntil: '2027-01-06T20:05:00Z' }, '01-06T19:05');
    expect(listAlerts(snoozed, '01-06T21:00')).to.eql(['01-06T20:05']);
    expect(listAlerts(edit(snoozed, { snoozedUntil: null }, '01-06T19:06'), '01-06T21:00')).to.eql(['01-06T19:00']);
    const earlier = edit(snoozed, { remindAt: '2027-01-06T19:30:00Z' }, '01-06T19:10');
    expect(listAlerts(earlier, '01-06T19:31')).to.eql(['01-06T19:30']);
    const past = edit(snoozed, { remindAt: '2027-01-06T19:02:00Z' }, '01-06T19:10');
    expect(listAlerts(past, '01-06T19:11')).to.include('01-06T19:02');
  });

  it('keep one that has fired when a later one is added', () => {
    const todo = edit(add({ ...TONIGHT, remindBefore: [60] }), { remindBefore: [60, 0] }, '01-06T19:05');
    expect(listAlerts(todo, '01-06T19:06')).to.eql(['01-06T19:00']);
  });
});

describe('assignedBy', () => {
  it('is whoever last set the assignee', () => {
    const todo = add({ assignee: 'bob' });
    const editAsBob = (set) => edit(todo, set, '01-02T00:00', { userId: 'bob' }).assignedBy;
    expect([todo.assignedBy, ...[{ notes: 'a' }, { assignee: 'cy' }, { assignee: null }].map(editAsBob)]).to.eql([
      'ann',
      'ann',
      'bob',
      undefined,
    ]);
  });
});
