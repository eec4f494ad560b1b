import { expect } from 'chai';
import {
  getParseError,
  listTodoPaths,
  parseContents,
  parseFieldValues,
  parseImport,
  parseWarnings,
} from './support.ts';

const OPEN_TODO = { priority: 'normal', done: false };
const parseColumnFields = (file, options) => parseImport(file, options).columns.map(({ field }) => field);

describe("a table's column report and warnings", () => {
  it('names each column and its field', () => {
    expect(parseImport('Task,Owner,Due\nMow,Sales,2027-05-01')).to.deep.include({
      columns: [{ name: 'Task', field: 'description' }, { name: 'Owner' }, { name: 'Due', field: 'dueDate' }],
      warnings: [],
    });
  });

  for (const [condition, file, line, text] of [
    ['a column of dates that was not read', 'Task,Határidő\nMow,2027-05-01', undefined, '"Határidő"'],
    ['a column of states that was not read', 'Task,Phase\nMow,Done\nRake,Open', undefined, '"Phase"'],
    ['a column of priorities that was not read', 'Task,Rang\nMow,High\nRake,Low', undefined, '"Rang"'],
    ['rows that were archived', 'Card Name,Archived\nMow,false\nRake,true', undefined, 'archived or closed'],
    ['a value that went into the notes', 'Task,Due\nMow,2027-05-01\nRake,soon', 3, 'notes: "soon" (line 3)'],
    ['a row that is too wide', 'Task,Done\nMow,no,twice', 2, 'more cells'],
    ['a row that is too narrow', 'Task,Notes,Done\nMow,a,no\nRake,no', 3, 'fewer cells'],
    ['a row above the header', 'My chores\nTask,Done\nMow,no', 1, '"My chores"'],
    ['a parent that is not there', 'Task,Parent\nMow,Garden', 2, '"Garden"'],
    ['an unsupported rule', 'Task,Due,Repeat\nMow,2027-05-01,when it rains', 2, '"when it rains"'],
  ]) {
    it(`warns of ${condition}`, () => {
      const { warnings } = parseImport(file);
      expect(warnings.map((warning) => warning.line)).to.deep.equal([line]);
      expect(warnings[0].message).to.include(text);
    });
  }

  it('makes one warning of many that have the same cause', () => {
    const [warning, ...otherWarnings] = parseWarnings(`Task,Due${'\nMow,soon'.repeat(500)}`);
    expect(warning).to.match(/"soon" \(line 2\), .* and 490 more\.$/);
    expect(otherWarnings).to.deep.equal([]);
  });
});

describe("correcting a table's columns", () => {
  const hungarian = 'Feladat;Felelős;Határidő\nFűnyírás;Iroda;2027-05-01';
  const columns = ['description', undefined, 'dueDate'];

  it('reads a sheet in any language', () => {
    expect(getParseError(hungarian).message).to.include('?columns=').and.include('?header=false');
    expect(parseContents(hungarian, { columns })).to.deep.equal([
      { ...OPEN_TODO, description: 'Fűnyírás', dueDate: '2027-05-01', notes: 'Felelős: Iroda' },
    ]);
    expect(parseWarnings(hungarian, { columns })).to.deep.equal([]);
  });

  it('reads a sheet without a header', () => {
    const file = 'Mow,high\nRake,low';
    expect(getParseError(file).code).to.equal('unreadable_file');
    expect(parseContents(file, { header: false, columns: ['description', 'priority'] })).to.deep.equal([
      { description: 'Mow', priority: 'high', done: false },
      { description: 'Rake', priority: 'low', done: false },
    ]);
    expect(parseFieldValues('description', file, { header: false })).to.deep.equal(['Mow', 'Rake']);
  });

  it("changes nothing when a preview's columns are sent back", () => {
    for (const file of ['Task,Status,Done,Due,Time\nMow,Open,no,2027-05-01,9:00', 'TYPE,CONTENT,INDENT\ntask,Mow,1']) {
      expect(parseImport(file, { columns: parseColumnFields(file) })).to.deep.equal(parseImport(file));
    }
  });

  it('rejects an invalid columns option', () => {
    for (const columns of [['notes'], ['description', 'description'], ['description', 'notes', 'done', 'priority']]) {
      expect(getParseError(hungarian, { columns }).code, columns.join()).to.equal('validation_failed');
    }
  });

  it('warns that columns have no effect on a file that is not a table', () => {
    expect(parseWarnings('BEGIN:VCALENDAR\nBEGIN:VTODO\nSUMMARY:a\nEND:VTODO', { columns }).join()).to.include(
      'no table',
    );
  });
});

describe("other apps' tables", () => {
  for (const [app, file, expected] of [
    ['Notion', 'Name,Due\nMow,"May 1, 2027 → May 3, 2027"', { dueDate: '2027-05-03' }],
    ['Notion', 'Name,Due\nMow,"May 1, 2027 3:00 PM (PDT)"', { dueDate: '2027-05-01T15:00:00-07:00' }],
    ['Trello', 'Card Name,List Name,Due Complete\nMow,Doing,true', { done: true }],
    ['Jira', 'Summary,Project name,Status\nMow,Garden,Done', { category: 'Garden', done: true }],
    ['Asana', 'Name,Section/Column,Projects\nMow,Front,Garden', { category: 'Garden' }],
    ['a Brazilian', 'Tarefa,Data de entrega\nCortar a relva,2027-05-01', { dueDate: '2027-05-01' }],
    ['a German', 'Aufgabe;Status\nMähen;Abgeschlossen', { done: true }],
    ['an Italian', 'Attività;Priorità;Completato\nFalciare;Alta;Sì', { priority: 'high', done: true }],
  ]) {
    it(`reads ${Object.keys(expected).join(' and ')} from ${app} sheet`, () => {
      expect(parseContents(file)[0]).to.include(expected);
    });
  }

  it('gives no warning for an Archived column that is false in every row', () => {
    expect(parseWarnings('Card Name,Archived\nMow,false')).to.deep.equal([]);
  });

  it('reports a row that is flagged as deleted', () => {
    const { todos, problems } = parseImport('Task,Is Deleted\nMow,false\nRake,true');
    expect(todos.map(({ description }) => description)).to.deep.equal(['Mow']);
    expect(problems).to.deep.equal([{ line: 3, message: '"Rake" is marked as deleted.' }]);
  });

  it('warns when either of two columns could be the titles', () => {
    expect(parseWarnings('Name,Subject\nEssay,History')).to.deep.equal([
      'The titles were taken from "Subject", but could be in another column (see ?columns=): "Name".',
    ]);
  });

  it('quotes a Todoist row whose text stands in the column of types', () => {
    const [{ message }] = parseImport('TYPE,CONTENT,INDENT\ntask,Mow,1\nRake it,,2').problems;
    expect(message).to.equal('The type "Rake it" is unknown: "Rake it, 2".');
  });

  it('gives no warning for a status symbol, or a placeholder for an empty cell', () => {
    const file = 'Task,Status,Due\nMow,⬜,-\nRake,🚧,N/A\nDig,:white_check_mark:,null';
    expect(parseFieldValues('done', file)).to.deep.equal([false, false, true]);
    expect(parseWarnings(file)).to.deep.equal([]);
  });

  it('keeps repeats, parents and order', () => {
    const file =
      'ID,Task,Parent,Order,Due,Repeat\n1,Rake,3,2,,\n2,Mow,Garden,1,2027-05-01,every 2 weeks\n3,Garden,,0,,';
    expect(listTodoPaths(parseImport(file))).to.deep.equal(['Garden', 'Garden > Mow', 'Garden > Rake']);
    expect(parseFieldValues('repeat', file)[1].rule).to.equal('FREQ=WEEKLY;INTERVAL=2');
  });
});

describe("another app's JSON", () => {
  const items = [
    { id: 1, title: 'Mow', description: 'Front only', completed: true, due_date: '2027-05-01' },
    { id: 2, title: 'Rake' },
  ];

  for (const [shape, file] of Object.entries({
    'an array': JSON.stringify(items),
    'JSON Lines': items.map((item) => JSON.stringify(item)).join('\n'),
    'an array in an object': JSON.stringify({ tasks: items }),
  })) {
    it(`is read as a table from ${shape}`, () => {
      expect(parseContents(file)).to.deep.equal([
        { ...OPEN_TODO, description: 'Mow', notes: 'Front only\n\nid: 1', done: true, dueDate: '2027-05-01' },
        { ...OPEN_TODO, description: 'Rake', notes: 'id: 2' },
      ]);
      expect(parseColumnFields(file)).to.deep.equal([undefined, 'description', 'notes', 'done', 'dueDate']);
    });
  }

  it('may nest its subtasks and dates', () => {
    const file = JSON.stringify([{ content: 'Garden', due: { date: '2027-05-01' }, subtasks: [{ content: 'Mow' }] }]);
    expect(listTodoPaths(parseImport(file))).to.deep.equal(['Garden', 'Garden > Mow']);
    expect(parseFieldValues('dueDate', file)[0]).to.equal('2027-05-01');
  });

  it('is read from Taskwarrior, and keeps its ids after an edit', () => {
    const task = (number, parseColumnFields) => ({
      uuid: `uuid-${number}`,
      entry: '20261101T100000Z',
      ...parseColumnFields,
    });
    const file = JSON.stringify([
      task(1, { description: 'Mow', status: 'pending', due: '20270501T090000Z', project: 'Garden', priority: 'H' }),
      task(2, { description: 'Rake', status: 'completed', end: '20261201T100000Z' }),
      task(3, { description: 'Dig', status: 'deleted' }),
    ]);
    const { todos, problems } = parseImport(file);
    expect(todos[0]).to.include({ dueDate: '2027-05-01T09:00:00Z', category: 'Garden', priority: 'high', done: false });
    expect(todos[1]).to.include({ done: true, completedAt: '2026-12-01T10:00:00.000Z' });
    expect(problems).to.deep.equal([{ line: 1, message: '"Dig" is marked as deleted.' }]);
    expect(parseFieldValues('id', file.replace('Mow', 'Mow it all'))).to.deep.equal(parseFieldValues('id', file));
  });

  it('takes a list of texts for titles', () => {
    for (const file of ['["Mow", "Rake"]', '{"name": "Garden", "tasks": ["Mow", "Rake"]}']) {
      expect(parseFieldValues('description', file)).to.deep.equal(['Mow', 'Rake']);
    }
  });

  it("finds a subtask's title under another key than its parent's", () => {
    const file = '[{"name": "Garden", "tasks": [{"title": "Mow", "checklist": [{"text": "Front", "done": true}]}]}]';
    expect(listTodoPaths(parseImport(file))).to.deep.equal(['Garden', 'Garden > Mow', 'Garden > Mow > Front']);
    expect(parseFieldValues('done', file)).to.deep.equal([false, false, true]);
  });

  it('keeps every field of the objects in a list', () => {
    const task = {
      title: 'Mow',
      labels: [{ name: 'Garden', color: 'red' }],
      files: [{ name: 'Plan', path: 'plan.png' }],
    };
    expect(parseImport(JSON.stringify([task])).todos[0]).to.include({
      category: 'Garden',
      notes: 'files: Plan (path: plan.png)',
    });
  });

  it('is not taken for ours because its titles are called "description"', () => {
    const file = '[{"description": "Garden", "frist2": "2027-05-01", "subtasks": ["Mow"]}]';
    expect(listTodoPaths(parseImport(file))).to.deep.equal(['Garden', 'Garden > Mow']);
    expect(parseWarnings(file).join()).to.match(/looks like dates.*"frist2"/);
  });
});
