import { expect } from 'chai';
import {
  buildCalendar,
  getParseError,
  listTodoPaths,
  parseContents,
  parseFieldValues,
  parseImport,
  readFixture,
} from './support.ts';

const parseSingleTask = (lines, options) => parseImport(buildCalendar(['SUMMARY:Task', ...lines]), options).todos[0];

describe('an iCalendar file', () => {
  it('reads folded and escaped text, alarms, categories and parents', () => {
    expect(parseContents(readFixture('tasks.ics'))).to.deep.equal([
      {
        description: 'Service the bike, front and back',
        priority: 'high',
        done: false,
        category: 'Bike',
        dueDate: '2027-07-04T15:00:00+02:00',
        remindAt: '2027-07-04T12:45:00.000Z',
        createdAt: '2027-01-01T09:00:00.000Z',
        notes: 'Brakes\nChain and gears',
        tags: ['Bike', 'Outdoors'],
        repeat: { rule: 'FREQ=YEARLY', from: 'due', start: '2027-07-04T15:00:00+02:00', timeZone: 'Europe/Berlin' },
      },
      {
        description: 'Buy oil',
        priority: 'low',
        done: true,
        dueDate: '2027-07-01',
        completedAt: '2027-06-30T12:00:00.000Z',
      },
    ]);
    expect(listTodoPaths(parseImport(readFixture('tasks.ics')))[1]).to.equal(
      'Service the bike, front and back > Buy oil',
    );
  });

  it('makes no reminder of a location-based alarm', () => {
    const alarm = [
      'TRIGGER;VALUE=DATE-TIME:19760401T005545Z',
      'X-APPLE-PROXIMITY:ARRIVE',
      'X-APPLE-STRUCTURED-LOCATION;X-TITLE=Bakery:geo:1,2',
    ];
    const todo = parseSingleTask(['BEGIN:VALARM', ...alarm, 'END:VALARM']);
    expect([todo.remindAt, todo.notes]).to.deep.equal([undefined, 'Place: Bakery']);
  });

  it('moves a series past the occurrences that are done', () => {
    const task = ['UID:1', 'SUMMARY:Walk', 'DUE;VALUE=DATE:20270501'];
    const file = buildCalendar(
      [...task, 'RRULE:FREQ=WEEKLY'],
      [...task, 'RECURRENCE-ID;VALUE=DATE:20270501', 'STATUS:COMPLETED'],
    );
    expect(parseContents(file).map(({ dueDate, done, repeat }) => [dueDate, done, repeat.rule])).to.deep.equal([
      ['2027-05-08', false, 'FREQ=WEEKLY'],
    ]);
  });

  it('puts an unsupported rule in the notes, with a warning', () => {
    const { todos, warnings } = parseImport(
      buildCalendar(['SUMMARY:Stretch', 'DUE:20270501T090000Z', 'RRULE:FREQ=HOURLY']),
    );
    expect([todos[0].repeat, todos[0].notes]).to.deep.equal([undefined, 'Repeat: FREQ=HOURLY']);
    expect(warnings[0].message).to.include('"FREQ=HOURLY"');
  });

  for (const [line, dueDate] of Object.entries({
    'DUE:20270304T150000Z': '2027-03-04T15:00:00Z',
    'DUE:20270304T150000': '2027-03-04T15:00:00',
    'DUE;TZID="Pacific Standard Time":20270704T150000': '2027-07-04T15:00:00-07:00',
    'DUE;TZID=/mozilla.org/20050126_1/Asia/Kolkata:20270304T150000': '2027-03-04T15:00:00+05:30',
    'DUE;TZID=Europe/Berlin:20270328T023000': '2027-03-28T02:30:00+01:00',
    'DUE;TZID=Europe/Berlin:20271031T023000': '2027-10-31T02:30:00+02:00',
    'DUE;TZID=Europe/Berlin:20271031T033000': '2027-10-31T03:30:00+01:00',
    'DTSTART:20270304T150000Z\r\nDURATION:P1DT2H': '2027-03-05T17:00:00Z',
  })) {
    it(`reads ${JSON.stringify(line)}`, () => {
      expect(parseSingleTask([line]).dueDate).to.equal(dueDate);
    });
  }

  it('keeps an unknown zone and an impossible day in the notes', () => {
    expect(parseSingleTask(['DUE;TZID="(UTC+01:00) Home":20270304T150000'])).to.include({
      dueDate: '2027-03-04T15:00:00',
      notes: 'Time zone: (UTC+01:00) Home',
    });
    expect(parseSingleTask(['DUE:20270231']))
      .to.include({ notes: 'Due: 20270231' })
      .and.not.to.have.property('dueDate');
  });

  it("sets the first alarm in the user's zone, and notes the others", () => {
    const alarms = ['-PT1H', '-P1D'].flatMap((trigger) => ['BEGIN:VALARM', `TRIGGER:${trigger}`, 'END:VALARM']);
    expect(parseSingleTask(['DUE:20270304T150000', ...alarms], { timeZone: 'Asia/Tokyo' })).to.include({
      remindAt: '2027-03-04T05:00:00.000Z',
      notes: 'Reminder: 2027-03-03T06:00:00.000Z',
    });
  });

  it('joins a character that a fold has split', () => {
    const file = Buffer.from(buildCalendar(['SUMMARY:Caf\xc3', ' \xa9']), 'latin1');
    expect(parseFieldValues('description', file)).to.deep.equal(['Café']);
  });

  it('reports events, and tasks without a title or an end, and reads the others', () => {
    const broken = buildCalendar(['UID:1'], ['SUMMARY:Cut', 'BEGIN:VTODO', 'SUMMARY:Whole']);
    const { todos, problems } = parseImport(`${broken}\r\nBEGIN:VEVENT\r\nEND:VEVENT`);
    expect(todos.map(({ description }) => description)).to.deep.equal(['Whole']);
    expect(problems.map(({ line }) => line)).to.deep.equal([2, 5, 11]);
  });

  it('reports a task with too many properties, and one that is truncated', () => {
    const { problems } = parseImport(`${buildCalendar(Array(1001).fill('A:b'))}\r\nBEGIN:VTODO\r\nSUMMARY:Cut`);
    expect(problems.map(({ message }) => message)).to.deep.equal([
      'The task has more than 1000 properties.',
      'The task has no END:VTODO.',
    ]);
  });

  it('is rejected when it has only events', () => {
    expect(getParseError(buildCalendar(['SUMMARY:Party']).replaceAll('VTODO', 'VEVENT')).message).to.include(
      'no tasks',
    );
  });
});
