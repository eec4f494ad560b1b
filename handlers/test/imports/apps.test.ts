import { expect } from 'chai';
import {
  getParseError,
  listTodoPaths,
  parseContents,
  parseFieldValues,
  parseImport,
  parseWarnings,
  readFixture,
} from './support.ts';

const OPEN_TODO = { priority: 'normal', done: false };

describe('format detection', () => {
  for (const [name, format] of Object.entries({
    'spreadsheet.csv': 'csv',
    'todoist.csv': 'todoist',
    'ticktick.csv': 'ticktick',
    'outlook.csv': 'outlook',
    'takeout.json': 'takeout',
    'todo.txt': 'todotxt',
    'tasks.ics': 'ics',
  })) {
    it(`detects ${name} from its content`, () => {
      expect(parseImport(readFixture(name)).format).to.equal(format);
      expect(parseImport(readFixture(name), { format })).to.deep.equal(parseImport(readFixture(name)));
    });
  }

  it('has no warning for a clean file', () => {
    for (const name of ['spreadsheet.csv', 'todoist.csv', 'ticktick.csv', 'outlook.csv', 'takeout.json', 'tasks.ics']) {
      expect(parseWarnings(readFixture(name)), name).to.deep.equal([]);
    }
    expect(parseWarnings('Task,Due,Notes\r\nMow,,\r\n,,\r\n')).to.deep.equal([]);
  });

  it('lets the caller override it', () => {
    expect(parseFieldValues('description', 'Task,Due\nx,y', { format: 'todotxt' })).to.deep.equal(['Task,Due', 'x,y']);
  });

  for (const format of ['json', 'takeout', 'ics', 'csv', 'todoist', 'ticktick', 'outlook']) {
    it(`rejects a plain list with format ${format}`, () => {
      expect(getParseError('Buy milk\nPay rent', { format }).code).to.equal('unreadable_file');
    });
  }
});

describe('a Todoist export', () => {
  it('keeps sections, labels, comments, parents and dates in words', () => {
    expect(parseContents(readFixture('todoist.csv'))).to.deep.equal([
      {
        ...OPEN_TODO,
        description: 'Water the plants',
        category: 'home',
        dueDate: '2026-12-28',
        repeat: { rule: 'FREQ=WEEKLY;BYDAY=MO', from: 'due', start: '2026-12-28', timeZone: 'Europe/Berlin' },
        tags: ['home', 'weekly'],
      },
      {
        ...OPEN_TODO,
        description: 'Plan the route',
        priority: 'high',
        category: 'Trip',
        dueDate: '2026-10-05T09:00:00+02:00',
        notes: 'Avoid tolls\n\nDuration: 30 minute\nDEADLINE: 2026-10-20\nComment: The pass closes in November',
      },
      {
        ...OPEN_TODO,
        description: 'Buy a map',
        category: 'Trip',
        dueDate: '2026-10-01',
        tags: ['shop'],
      },
    ]);
    expect(listTodoPaths(parseImport(readFixture('todoist.csv')))).to.deep.equal([
      'Water the plants',
      'Plan the route',
      'Plan the route > Buy a map',
    ]);
  });

  for (const [date, dueDate, rule, from] of [
    ['tomorrow', '2026-12-23'],
    ['friday 10:00', '2026-12-25T10:00:00+01:00'],
    ['every month', '2026-12-22', 'FREQ=MONTHLY', 'due'],
    ['every! 3 days', '2026-12-22', 'FREQ=DAILY;INTERVAL=3', 'completion'],
  ]) {
    it(`reads "${date}" as quick add does`, () => {
      const { todos, warnings } = parseImport(
        `TYPE,CONTENT,INDENT,DATE,DATE_LANG,TIMEZONE\ntask,a,1,${date},en,Europe/Berlin`,
      );
      expect([todos[0].dueDate, todos[0].repeat?.rule, todos[0].repeat?.from]).to.deep.equal([dueDate, rule, from]);
      expect([todos[0].notes, warnings]).to.deep.equal([undefined, []]);
    });
  }

  it('puts an unsupported rule in the notes, with a warning', () => {
    const file = 'TYPE,CONTENT,INDENT,DATE\ntask,a,1,every 3 hours';
    expect(parseContents(file)).to.deep.equal([{ ...OPEN_TODO, description: 'a', notes: 'DATE: every 3 hours' }]);
    expect(parseWarnings(file).join()).to.match(/notes: "every 3 hours" \(line 2\)/);
  });

  it('is detected with few of its columns', () => {
    expect(parseContents('type,content,description\ntask,Mow,Front only')).to.deep.equal([
      { ...OPEN_TODO, description: 'Mow', notes: 'Front only' },
    ]);
  });

  it('loses no text of a row that is wider than the header, and names its line', () => {
    const { todos, warnings } = parseImport('TYPE,CONTENT,PRIORITY,INDENT\ntask,Mow,rake,then water,4,1');
    expect(JSON.stringify(todos)).to.include('Mow').and.include('rake').and.include('then water');
    expect(warnings[0]).to.include({ line: 2 });
    expect(warnings[0].message).to.include('more cells than the header');
  });

  it('reads codes that a spreadsheet has reformatted', () => {
    const file = 'TYPE,CONTENT,PRIORITY,INDENT\nTask,a,4.0,1\ntask,b,４,1';
    expect(parseFieldValues('priority', file)).to.deep.equal(['normal', 'normal']);
  });

  it("gives a section's description to its first task, and reports it where there is none", () => {
    const file = 'TYPE,CONTENT,DESCRIPTION,INDENT\nsection,Work,Ask first\ntask,a\ntask,b\nsection,Later,Some day';
    expect(parseFieldValues('notes', file)).to.deep.equal(['Section: Ask first', undefined]);
    expect(parseImport(file).problems).to.deep.equal([{ line: 5, message: 'A section has no task, only "Some day".' }]);
  });

  it('takes a blank priority for the highest, and reports a comment without a task', () => {
    const { todos, problems } = parseImport('TYPE,CONTENT,PRIORITY,INDENT\nnote,Lost\ntask,Call,,1');
    expect(todos[0].priority).to.equal('high');
    expect(problems).to.deep.equal([{ line: 2, message: 'A comment has no task above it: "Lost".' }]);
  });
});

describe('a TickTick backup', () => {
  it("puts an all-day date on its day in the task's zone, and finds a parent that comes later", () => {
    expect(parseContents(readFixture('ticktick.csv'), { timeZone: 'America/Denver' })).to.deep.equal([
      {
        ...OPEN_TODO,
        description: 'Buy paint',
        priority: 'high',
        category: 'Home',
        dueDate: '2027-01-15',
        remindAt: '2027-01-15T08:00:00.000Z',
        createdAt: '2027-01-02T10:00:00.000Z',
        notes: 'Matt white',
        tags: ['diy', 'shop'],
      },
      {
        description: 'Paint the hall',
        priority: 'low',
        done: true,
        category: 'Home',
        dueDate: '2027-01-20T08:30:00Z',
        remindAt: '2027-01-20T08:00:00.000Z',
        createdAt: '2027-01-01T10:00:00.000Z',
        completedAt: '2027-01-09T16:00:00.000Z',
        notes: 'Folder Name: Private',
        repeat: { rule: 'FREQ=YEARLY', from: 'due', start: '2027-01-20T08:30:00Z', timeZone: 'Europe/Berlin' },
      },
    ]);
    expect(listTodoPaths(parseImport(readFixture('ticktick.csv')))).to.have.members([
      'Paint the hall',
      'Paint the hall > Buy paint',
    ]);
  });

  it('keeps a floating time as wall-clock time', () => {
    const file =
      'List Name,Title,Due Date,Timezone,Is Floating,taskId\nA,Run,2027-01-14T06:00:00+0000,Europe/Berlin,true,1';
    expect(parseFieldValues('dueDate', file)).to.deep.equal(['2027-01-14T07:00:00']);
  });
});

describe('an Outlook export', () => {
  it("reads reminders in the user's zone, and leaves out what was never filled in", () => {
    expect(parseContents(readFixture('outlook.csv'), { timeZone: 'America/New_York' })).to.deep.equal([
      {
        ...OPEN_TODO,
        description: 'Send the report',
        priority: 'high',
        category: 'Work',
        dueDate: '2026-12-15',
        remindAt: '2026-12-14T14:00:00.000Z',
        notes: 'First line\nSecond line\n\n% Complete: 0.500\nStart Date: 12/1/2026\nStatus: In Progress',
        tags: ['Work', 'Finance'],
      },
      { description: 'Order toner', priority: 'normal', done: true, completedAt: '2026-11-03T05:00:00.000Z' },
    ]);
  });

  it('reads German headers and values', () => {
    const file =
      'Betreff;Fällig am;Erinnerung Ein/Aus;Erinnerungsdatum;Erinnerungszeit;Priorität;Status\n' +
      'Müll;15.12.2026;Ein;3.12.2026;18:00:00;Hoch;Nicht begonnen';
    expect(parseContents(file)).to.deep.equal([
      {
        ...OPEN_TODO,
        description: 'Müll',
        priority: 'high',
        dueDate: '2026-12-15',
        remindAt: '2026-12-03T18:00:00.000Z',
      },
    ]);
  });
});

describe('Google Takeout', () => {
  it('keeps the due day whatever the zone, with lists, parents and links', () => {
    expect(parseContents(readFixture('takeout.json'), { timeZone: 'America/Denver' })).to.deep.equal([
      {
        ...OPEN_TODO,
        description: 'File the tax return',
        category: 'My Tasks',
        dueDate: '2026-03-05',
        notes: 'Receipts are in the blue folder\n\nLinks: Notice https://example.com/notice',
      },
      {
        ...OPEN_TODO,
        description: 'Find the receipts',
        category: 'My Tasks',
        done: true,
        completedAt: '2026-02-02T18:30:00.000Z',
      },
    ]);
    expect(listTodoPaths(parseImport(readFixture('takeout.json')))[1]).to.equal(
      'File the tax return > Find the receipts',
    );
  });

  it('takes the due time of a newer export from its schedule', () => {
    const task = { title: 'Mow', scheduled_time: [{ current: true, start: '2027-05-01T09:00:00Z' }] };
    expect(parseContents(JSON.stringify({ items: [{ items: [task] }] }))).to.deep.equal([
      { ...OPEN_TODO, description: 'Mow', dueDate: '2027-05-01T09:00:00Z' },
    ]);
  });

  it('recognizes midnight UTC under another offset', () => {
    const file = readFixture('takeout.json')
      .toString()
      .replace('2026-03-05T00:00:00.000Z', '2026-03-04T19:00:00-05:00');
    expect(parseFieldValues('dueDate', file)[0]).to.equal('2026-03-05');
  });

  it('reports untitled and deleted tasks with their lines', () => {
    expect(parseImport(readFixture('takeout.json')).problems).to.deep.equal([
      { line: 27, message: 'There is no title.' },
      { line: 28, message: '"Old idea" was deleted in Google Tasks.' },
    ]);
  });
});

describe('a todo.txt file', () => {
  it('reads priorities, dates, tags and pairs, and leaves the sentence whole', () => {
    expect(parseContents(readFixture('todo.txt'))).to.deep.equal([
      {
        ...OPEN_TODO,
        description: 'Call the plumber',
        priority: 'high',
        category: 'House',
        dueDate: '2027-01-27',
        createdAt: '2027-01-02T00:00:00.000Z',
        tags: ['phone'],
      },
      {
        description: 'Return the library books',
        priority: 'low',
        done: true,
        createdAt: '2027-01-01T00:00:00.000Z',
        completedAt: '2027-01-05T00:00:00.000Z',
      },
      {
        ...OPEN_TODO,
        description: 'Read https://example.com/guide at 10:30',
        priority: 'low',
        notes: 'Priority: D\nrec: 1w',
      },
      { ...OPEN_TODO, description: 'Ask @support about the café bill', category: 'support', tags: ['support'] },
    ]);
  });

  it('repeats from the completion, or with a plus from the due date', () => {
    const repeats = parseFieldValues('repeat', 'Mow due:2027-05-01 rec:2w\nPay due:2027-05-01 rec:+1m');
    expect(repeats.map(({ rule, from }) => [rule, from])).to.deep.equal([
      ['FREQ=WEEKLY;INTERVAL=2', 'completion'],
      ['FREQ=MONTHLY', 'due'],
    ]);
    expect(parseWarnings('Mow rec:2w').join()).to.include('no due date to start from');
  });

  it('reads bullets and check boxes', () => {
    const file = '[ ] one\n- [x] two\n3. three\nX marks the spot';
    expect(parseFieldValues('description', file)).to.deep.equal(['one', 'two', 'three', 'X marks the spot']);
    expect(parseFieldValues('done', file)).to.deep.equal([false, true, false, false]);
  });

  for (const file of [
    'Buy milk, eggs\nCall home, then leave',
    'Fill in the form\nname, date\nPost it',
    'Call home\nForm fields: id, name, date, status\nPay rent',
    'Read C:\\docs\\a.txt',
    '[work] Call',
  ]) {
    it(`takes ${JSON.stringify(file)} for a plain list`, () => {
      expect(parseFieldValues('description', file)).to.deep.equal(file.split('\n'));
    });
  }
});
