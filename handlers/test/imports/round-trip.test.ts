import { buildCalendarSeries } from '@todo-stack/shared-types/recurrence';
import { expect } from 'chai';
import * as fc from 'fast-check';
import { createCalendarFormat } from '../../src/formats/export/calendar.ts';
import { CSV_FORMAT } from '../../src/formats/export/csv.ts';
import { STRUCTURE_FIELDS } from '../../src/formats/export/fields.ts';
import { JSON_LIST_FORMAT } from '../../src/platform/http/list-format.ts';
import { anyTodos, buildTodo, SEEDED, serializeTodos } from '../exports/support.ts';
import { parseFieldValues, parseImport, parseWarnings } from './support.ts';

describe('importing our own exports', () => {
  for (const [format, writer] of Object.entries({ json: JSON_LIST_FORMAT, csv: CSV_FORMAT })) {
    it(`gives the same todos from ${format}, field for field`, () => {
      const property = fc.property(anyTodos, (todos) => {
        const parsed = parseImport(serializeTodos(writer, todos), { timeZone: 'Asia/Tokyo' });
        expect(parsed).to.deep.include({ format, todos, problems: [], warnings: [] });
      });
      return fc.assert(property, SEEDED);
    });
  }

  it('gives each todo of a calendar feed once, with its id and the fields that only we have', () => {
    const nonBlankTodos = anyTodos.map((todos) =>
      todos.map((item) => ({ ...item, description: `a${item.description}` })),
    );
    const property = fc.property(nonBlankTodos, (todos) => {
      const parsed = parseImport(serializeTodos(createCalendarFormat(buildCalendarSeries), todos));
      expect(parsed.problems).to.deep.equal([]);
      const pickStructureFields = (item) => ['id', ...STRUCTURE_FIELDS].map((field) => item[field]);
      expect(parsed.todos.map(pickStructureFields)).to.deep.equal(todos.map(pickStructureFields));
      for (const [index, { notes }] of parsed.todos.entries()) expect(!notes || 'notes' in todos[index]).to.equal(true);
    });
    return fc.assert(property, SEEDED);
  });

  it('keeps the fields that a calendar can hold', () => {
    const fields = { notes: 'a\\n;\nb', category: 'x, y', dueDate: '2027-01-27', remindAt: '2027-01-26T08:00:00.000Z' };
    const [imported] = parseImport(
      serializeTodos(createCalendarFormat(buildCalendarSeries), [buildTodo(fields)]),
    ).todos;
    expect(imported).to.include(fields);
  });

  it('distinguishes tags from the category, and a snooze from a reminder, in a calendar', () => {
    const time = '2027-01-26T08:00:00.000Z';
    const pickComparedFields = ({ category, tags, remindAt, notes }) => ({ category, tags, remindAt, notes });
    for (const fields of [
      { tags: ['#a, b', 'c'], dueDate: '2027-01-27', remindBefore: [0, 540], snoozedUntil: time },
      { category: 'c', tags: ['c'], remindAt: time, snoozedUntil: time },
      { category: 'c' },
    ]) {
      expect(
        parseImport(serializeTodos(createCalendarFormat(buildCalendarSeries), [buildTodo(fields)])).todos.map(
          pickComparedFields,
        ),
      ).to.eql([pickComparedFields(fields)]);
    }
  });

  it('reads our CSV after a spreadsheet has reformatted it', () => {
    const file = serializeTodos(CSV_FORMAT, [buildTodo({ dueDate: '2027-01-27' })])
      .replace('2027-01-27', '27.01.2027')
      .replace('false', 'WAHR')
      .replaceAll(',', ';');
    expect(parseImport(file).todos).to.deep.equal([buildTodo({ dueDate: '2027-01-27', done: true })]);
  });

  it('reads our JSON after an edit that reformatted it', () => {
    const edits = { priority: ' Normal ', dueDate: '27 Jan 2027', createdAt: '2027-01-01 08:00:00Z' };
    expect(parseImport(JSON.stringify([buildTodo(edits)])).todos).to.deep.equal([buildTodo({ dueDate: '2027-01-27' })]);
  });

  it('gives the rule of a series on the 30th back from a calendar, with nothing left over', () => {
    const repeat = { rule: 'FREQ=MONTHLY', from: 'due', start: '2027-01-30', timeZone: 'UTC' };
    const todo = buildTodo({ dueDate: '2027-01-30', repeat });
    const { todos, warnings } = parseImport(serializeTodos(createCalendarFormat(buildCalendarSeries), [todo]));
    expect([todos.map(({ dueDate, repeat, notes }) => [dueDate, repeat, notes]), warnings]).to.eql([
      [['2027-01-30', repeat, undefined]],
      [],
    ]);
  });

  it('reads a deadline and a duration that a spreadsheet has reformatted, and warns of invalid ones', () => {
    const file = serializeTodos(CSV_FORMAT, [buildTodo({ deadline: '2027-01-27', duration: 90 })]);
    for (const text of ['27.01.2027', '1/27/2027', '2027-01-27 00:00:00'])
      expect(parseFieldValues('deadline', file.replace('2027-01-27', text))).to.eql(['2027-01-27']);
    for (const text of ['"1,000"', '1.000', '1\u202f000', '１０００', '1000.0'])
      expect(parseFieldValues('duration', file.replace(',90,', `,${text},`))).to.eql([1000]);
    const invalidFile = file.replace('2027-01-27,90', 'soon,1.5');
    expect(parseFieldValues('notes', invalidFile)).to.eql(['deadline: soon\nduration: 1.5']);
    expect(parseWarnings(invalidFile)).to.have.length(2);
  });

  it("takes another app's deadline for the due date, unless there is a dueDate too", () => {
    const parseDates = (fields) => {
      const [{ dueDate, deadline }] = parseImport(JSON.stringify([{ description: 'a', ...fields }])).todos;
      return [dueDate, deadline];
    };
    expect(parseDates({ deadline: '2027-01-27' })).to.eql(['2027-01-27', undefined]);
    expect(parseDates({ dueDate: '2027-01-20', deadline: '2027-01-27' })).to.eql(['2027-01-20', '2027-01-27']);
  });

  it('gives a copied row an id of its own', () => {
    const [first, second] = parseFieldValues('id', serializeTodos(CSV_FORMAT, [buildTodo(), buildTodo()]));
    expect(first).to.equal('a');
    expect(second).to.have.length(36);
  });

  it('leaves a repeat, parent, position and assignee that are not ours in the notes', () => {
    const item = {
      description: 'a',
      dueDate: '2027-01-27',
      repeat: 'weekly',
      parentId: 7,
      position: 2,
      assignee: 'me',
    };
    const [imported] = parseImport(JSON.stringify([item])).todos;
    expect(imported.notes).to.equal('repeat: weekly\nparentId: 7\nposition: 2\nassignee: me');
    expect(imported).not.to.have.any.keys('repeat', 'parentId', 'assignee');
    expect(parseWarnings(JSON.stringify([item])).join())
      .to.include('"weekly"')
      .and.include('"7"');
  });

  it('reports an invalid JSON item by its line, and keeps unknown fields in the notes', () => {
    const file = '[\n{"description": "a,[", "seen": ["x"]},\n\n{"description": "b", "dueDate": "2027-02-31"},\n7]';
    expect(parseFieldValues('notes', file)).to.deep.equal(['seen: ["x"]']);
    const [date, number] = parseImport(file).problems;
    expect(date.line).to.equal(4);
    expect(date.message).to.include('Item 2: dueDate: must be a real date');
    expect(number).to.deep.equal({ line: 5, message: 'Item 3: must be an object.' });
  });
});
