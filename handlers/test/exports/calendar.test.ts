import { isUtf8 } from 'node:buffer';
import { buildCalendarSeries } from '@todo-stack/shared-types/recurrence';
import { expect } from 'chai';
import ical from 'node-ical';
import { createCalendarFormat } from '../../src/formats/export/calendar.ts';
import { parseImport } from '../imports/support.ts';
import { buildTodo, serializeTodos } from './support.ts';

const formatFeed = (...todos) => serializeTodos(createCalendarFormat(buildCalendarSeries), todos);
const formatFeedLines = (fields) => formatFeed(buildTodo(fields)).split('\r\n');
const parseEntries = (text) => Object.values(ical.parseICS(text)).filter(({ uid }) => uid);

describe('the calendar export', () => {
  const todos = [
    buildTodo({ id: 'open', dueDate: '2027-01-27' }),
    buildTodo({ id: 'done', dueDate: '2027-01-27', done: true }),
    buildTodo({ id: 'undated' }),
  ];

  it('has a task for each todo, and an event only for one that is open and due', () => {
    expect(parseEntries(formatFeed(...todos)).map(({ type, uid }) => `${type} ${uid}`)).to.deep.equal([
      'VTODO open@todo-stack',
      'VEVENT open@due.todo-stack',
      'VTODO done@todo-stack',
      'VTODO undated@todo-stack',
    ]);
  });

  it('has a component even when there are no todos, and imports as none', () => {
    expect(formatFeed()).to.match(/BEGIN:VTIMEZONE\r\n.*END:VTIMEZONE\r\nEND:VCALENDAR\r\n$/s);
    expect(parseImport(formatFeed())).to.deep.include({ format: 'ics', todos: [], problems: [], warnings: [] });
  });

  for (const [kind, dueDate, lines] of [
    ['a day as a date', '2027-12-31', ['DUE;VALUE=DATE:20271231', 'DTSTART;VALUE=DATE:20271231']],
    ['the end of a day as the next date', '2027-12-31', ['DTEND;VALUE=DATE:20280101']],
    ['a floating time with no zone', '2027-01-27T09:30', ['DUE:20270127T093000', 'DTSTART:20270127T093000']],
    ['a time with an offset in UTC', '2027-01-27T23:30:00-02:00', ['DUE:20270128T013000Z']],
    ['no year with five digits', '9999-12-31T23:30:00-02:00', ['DUE:99991231T235959Z']],
  ]) {
    it(`writes ${kind}`, () => {
      expect(formatFeedLines({ dueDate })).to.include.members(lines);
    });
  }

  it('makes an alarm of a reminder until the todo is done', () => {
    const remindAt = '2027-01-27T09:00:00+01:00';
    expect(formatFeedLines({ remindAt })).to.include('TRIGGER;VALUE=DATE-TIME:20270127T080000Z');
    expect(formatFeedLines({ remindAt, done: true })).not.to.include('BEGIN:VALARM');
  });

  it('makes relative alarms of remindBefore, counted from 09:00 on a plain date, and a fixed one of a snooze', () => {
    const listTriggers = (fields) =>
      formatFeedLines({ remindBefore: [30], ...fields }).filter((line) => line.startsWith('TRIGGER'));
    expect(listTriggers({ dueDate: '2027-01-27T18:00' })).to.eql([
      'TRIGGER;RELATED=END:-PT30M',
      'TRIGGER;RELATED=START:-PT30M',
    ]);
    expect(listTriggers({ dueDate: '2027-01-27' })).to.eql([
      'TRIGGER;RELATED=END:PT510M',
      'TRIGGER;RELATED=START:PT510M',
    ]);
    expect(listTriggers({ snoozedUntil: '2027-01-27T09:00+01:00' })).to.eql([
      'TRIGGER;VALUE=DATE-TIME:20270127T080000Z',
    ]);
    expect(listTriggers({ dueDate: '2027-01-27', done: true })).to.eql([]);
  });

  it('lists tags as categories, after the category', () => {
    expect(formatFeedLines({ category: 'Home', tags: ['a, b', 'c'] })).to.include('CATEGORIES:Home,a\\, b,c');
  });

  it('folds at 75 octets, between characters', () => {
    const description = 'é😀x'.repeat(100);
    for (const line of Buffer.from(formatFeed(buildTodo({ description })))
      .toString('latin1')
      .split('\r\n')) {
      expect(line.length).to.be.at.most(75);
      expect(isUtf8(Buffer.from(line, 'latin1'))).to.equal(true);
    }
    expect(parseEntries(formatFeed(buildTodo({ description })))[0].summary).to.equal(description);
  });

  it('escapes text so that it cannot end its task', () => {
    const entries = parseEntries(formatFeed(buildTodo({ notes: 'a\\b; c, d\0\r\nEND:VTODO\rBEGIN:VEVENT' })));
    expect(entries.map(({ description }) => description)).to.deep.equal(['a\\b; c, d\nEND:VTODO\nBEGIN:VEVENT']);
  });
});
