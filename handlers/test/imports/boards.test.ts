import { expect } from 'chai';
import { buildWorkbook } from './containers.ts';
import {
  getParseError,
  listTodoPaths,
  parseContainer,
  parseContents,
  parseFieldValues,
  parseImport,
  parseWarnings,
} from './support.ts';

describe("Trello's JSON", () => {
  const card = {
    id: 'c1',
    name: 'Shed',
    desc: 'Larch',
    idList: 'l2',
    pos: 2,
    labels: [{ name: 'Big' }, { name: '', color: 'red' }],
  };
  const buildBoard = (changes = {}) =>
    JSON.stringify({
      lists: [
        { id: 'l2', name: 'Later', pos: 2 },
        { id: 'l1', name: 'Now', pos: 1 },
      ],
      cards: [
        { ...card, email: 'board+c1@example.com', shortLink: 'Qq1', ...changes },
        { id: 'c2', name: 'Gate', idList: 'l1', due: '2027-01-27T09:00:00.000Z', dueComplete: true },
        { id: 'c3', name: 'Pond', idList: 'l1', closed: true },
      ],
      checklists: [
        {
          idCard: 'c1',
          checkItems: [
            { id: 'i2', name: 'Roof', pos: 2 },
            { id: 'i1', name: 'Floor', state: 'complete', pos: 1 },
          ],
        },
      ],
      actions: [{ type: 'commentCard', data: { text: 'Or oak', card: { id: 'c1' } } }],
    });

  it('gives cards in their lists, with checklists and comments, and nothing private', () => {
    const parsed = parseImport(buildBoard());
    expect([parsed.format, listTodoPaths(parsed)]).to.eql(['trello', ['Gate', 'Shed', 'Shed > Floor', 'Shed > Roof']]);
    expect(parseContents(buildBoard()).slice(0, 3)).to.eql([
      { description: 'Gate', priority: 'normal', dueDate: '2027-01-27T09:00:00Z', category: 'Now', done: true },
      {
        description: 'Shed',
        priority: 'normal',
        notes: 'Larch\n\nComment: Or oak',
        category: 'Later',
        done: false,
        tags: ['Big', 'red'],
      },
      { description: 'Floor', priority: 'normal', category: 'Later', done: true },
    ]);
    expect(parsed.problems[0].message).to.equal('"Pond" is archived in Trello.');
  });

  it("keeps a card's id through an edit, and is not assumed of other JSON", () => {
    expect(parseFieldValues('id', buildBoard({ name: 'Hut' }))).to.eql(parseFieldValues('id', buildBoard()));
    expect(getParseError('[{"title":"a"}]', { format: 'trello' }).code).to.equal('unreadable_file');
  });
});

describe("Microsoft To Do's JSON", () => {
  const buildTask = (fields) => ({ id: 't', title: 'Filter', status: 'notStarted', importance: 'low', ...fields });
  const buildDueField = (dateTime) => ({ dueDateTime: { dateTime, timeZone: 'UTC' } });

  it('gives lists, steps and reminders, and a day for a due date that is another zone’s midnight', () => {
    const reminder = {
      isReminderOn: true,
      reminderDateTime: { dateTime: '2027-01-27T08:00:00.0000000', timeZone: 'W. Europe Standard Time' },
    };
    const tasks = [
      buildTask({
        ...buildDueField('2027-01-26T23:00:00.0000000'),
        ...reminder,
        checklistItems: [{ displayName: 'Buy', isChecked: true }],
      }),
    ];
    expect(parseContents(JSON.stringify({ value: [{ displayName: 'Home', tasks }] }))).to.eql([
      {
        description: 'Filter',
        priority: 'low',
        dueDate: '2027-01-27',
        category: 'Home',
        done: false,
        remindAt: '2027-01-27T07:00:00.000Z',
      },
      { description: 'Buy', priority: 'normal', category: 'Home', done: true },
    ]);
  });

  it('gives each kind of repeat', () => {
    const patterns = {
      'FREQ=DAILY;INTERVAL=3': { type: 'daily', interval: 3, daysOfWeek: [] },
      'FREQ=WEEKLY;BYDAY=MO,WE': { type: 'weekly', interval: 1, daysOfWeek: ['monday', 'wednesday'] },
      'FREQ=MONTHLY;BYDAY=WE;BYSETPOS=-1': { type: 'relativeMonthly', daysOfWeek: ['wednesday'], index: 'last' },
      'FREQ=YEARLY;BYMONTH=1;BYMONTHDAY=27': { type: 'absoluteYearly', month: 1, dayOfMonth: 27 },
    };
    const value = Object.values(patterns).map((pattern) =>
      buildTask({ ...buildDueField('2027-01-27T00:00:00'), recurrence: { pattern } }),
    );
    expect(parseFieldValues('repeat', JSON.stringify({ value })).map(({ rule }) => rule)).to.eql(Object.keys(patterns));
  });
});

describe('a table', () => {
  it('has the nearest such day for a date with no year, and a warning', () => {
    const days = {
      '20 Dec': '2026-12-20',
      '5-Jan': '2027-01-05',
      'Oct 5': '2026-10-05',
      'Feb 3 10:00': '2027-02-03T10:00:00',
    };
    for (const [header, row] of [
      ['Task,Due', 'a,'],
      ['TYPE,CONTENT,INDENT,DATE', 'task,a,1,'],
    ]) {
      const file = [header, ...Object.keys(days).map((day) => row + day)].join('\n');
      expect(parseFieldValues('dueDate', file)).to.eql(Object.values(days));
      expect(parseWarnings(file).join()).to.match(/^A date has no year.*"20 Dec".*"Feb 3 10:00"/);
    }
  });

  it("may have a prefix or suffix on a column's name, and a progress in per cent", () => {
    const file = 'Task Name,Task Category,item_priority,deadline_date,Progress\nMow,Yard,High,2027-01-27,50%';
    expect([parseContents(file), parseWarnings(file)]).to.eql([
      [
        {
          description: 'Mow',
          priority: 'high',
          dueDate: '2027-01-27',
          notes: 'Progress: 50%',
          category: 'Yard',
          done: false,
        },
      ],
      [],
    ]);
  });

  it('puts a task of several projects in the first, and tags it with the others', () => {
    const [todo] = parseContents('{"data":[{"name":"Tiles","projects":[{"name":"Bath"},{"name":"Money"}]}]}');
    expect(todo).to.deep.include({ category: 'Bath', tags: ['Money'] });
  });

  it('warns of a rule that never occurs', () => {
    const file =
      'Task,Due,Repeat\na,2027-01-27,FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30;BYDAY=MO\nb,2027-01-27,FREQ=YEARLY;BYMONTH=2';
    expect(parseWarnings(file)).to.eql([
      'A repeat rule never occurs, so its todo will not come again: "FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30;BYDAY=MO" (line 2).',
    ]);
  });

  it('is rejected when the names of its columns would make too many notes', () => {
    const names = Array.from({ length: 100 }, (_, index) => `${index}`.padEnd(60, 'x'));
    expect(getParseError(`Task,${names}\n${`a${',1'.repeat(100)}\n`.repeat(3000)}`).message).to.include('more notes');
  });

  it('may be a workbook whose rows and cells have no addresses', async () => {
    const buildCellXml = (text) => (text ? `<c t="inlineStr"><is><t>${text}</t></is></c>` : '<c/>');
    const rows = [
      ['Task', 'Notes', 'Due'],
      ['Mow', '', '2027-01-27'],
    ].map((row) => `<row>${row.map(buildCellXml).join('')}</row>`);
    const { todos } = await parseContainer(buildWorkbook({ Sheet: rows.join('') }));
    expect(todos.map(({ description, notes, dueDate }) => [description, notes, dueDate])).to.eql([
      ['Mow', undefined, '2027-01-27'],
    ]);
  });
});
