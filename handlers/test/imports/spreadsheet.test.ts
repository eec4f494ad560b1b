import { expect } from 'chai';
import { getParseError, parseContents, parseFieldValues, parseImport, parseRows, readFixture } from './support.ts';

const buildSheet = (header, values) => [`Task;${header}`, ...values.map((value) => `a;${value}`)].join('\n');

describe('a spreadsheet', () => {
  const clean = readFixture('spreadsheet.csv').toString();
  const replaceDelimiter = (delimiter) => clean.replace(/,(?! )/g, delimiter);

  it('is read by the names of its columns', () => {
    expect(parseContents(clean).slice(0, 2)).to.deep.equal([
      {
        description: 'Book the café',
        priority: 'high',
        dueDate: '2027-01-27',
        done: false,
        category: 'Errands',
        notes: 'Ask for the terrace, by the door',
      },
      { description: 'Pay rent', priority: 'low', dueDate: '2027-02-03T09:30:00', done: true, category: 'Home' },
    ]);
  });

  for (const [change, file] of Object.entries({
    semicolons: replaceDelimiter(';'),
    tabs: replaceDelimiter('\t'),
    'a space after each comma': replaceDelimiter(', '),
    'a sep= line': `sep=|\n${replaceDelimiter('|')}`,
    'a title above the header': `Tasks\nExported,2027-01-01\n\n${clean}`,
    'empty rows': clean.replaceAll('\n', '\n,,,\n  \n'),
    'ragged rows': clean.replace('Home,', 'Home').replace('photos', 'photos,,,'),
    'other names in the header': clean.replace(/.*/, ' SUBJECT ,dead_line,Importance,Completed?,List,Description'),
    'the header repeated': clean.replace(/(.*\n)(.*\n)/, '$1$2$1'),
  })) {
    it(`gives the same todos with ${change}`, () => {
      expect(parseRows(file)).to.deep.equal(parseRows(clean));
    });
  }

  it('has its header found although a row below names more fields', () => {
    for (const file of [
      'Title,Type,Stage\nWash car,Bug,Open\nPay rent,Task,Done',
      'Card Name,List Name\nWash car,Done\nPay rent,To Do',
      'Name,Alice,Date,2027-01-01\nTask,Owner,Due\nWash car,a,\nPay rent,b,',
      'Exported,2027-01-01\nTask,Owner\nWash car,a\nPay rent,b',
      'Project,Home\nTask,Done\nWash car,no\nPay rent,no',
    ]) {
      expect(parseFieldValues('description', file), file).to.deep.equal(['Wash car', 'Pay rent']);
    }
  });

  it('keeps the completion time of an open todo, and a reminder that is off, in the notes', () => {
    expect(parseFieldValues('notes', 'Task,Status,Date Completed\na,Open,2026-01-27')).to.eql([
      'Date Completed: 2026-01-27',
    ]);
    expect(
      parseFieldValues('notes', 'Subject,Reminder On/Off,Reminder Date,Reminder Time\na,False,1/27/2027,9:00'),
    ).to.eql(['Reminder Date: 1/27/2027\nReminder Time: 9:00']);
  });

  it('reads a Dutch done flag', () => {
    expect(parseFieldValues('done', 'Taak;Voltooid\na;ja\nb;nee')).to.deep.equal([true, false]);
  });

  it('may have a single column', () => {
    expect(parseFieldValues('description', 'Task\nmilk, eggs\n"a, b"')).to.deep.equal(['milk, eggs', 'a, b']);
  });

  it('has its priorities and done flags in their usual spellings', () => {
    const priorities = parseFieldValues(
      'priority',
      buildSheet('Priority', ['URGENT', 'P1', '!!!', 'Med', '', '3', '4 - Low']),
    );
    expect(priorities).to.deep.equal(['high', 'high', 'high', 'normal', 'normal', 'low', 'low']);
    expect(parseFieldValues('done', buildSheet('Done', ['x', 'TRUE', '✔️', '1', '[x]', '2027-01-02']))).not.to.include(
      false,
    );
    expect(
      parseFieldValues('done', buildSheet('Done', ['', 'No', '0', '0.1', '[ ]', 'Not done', 'Doing'])),
    ).not.to.include(true);
  });

  it('keeps in the notes whatever has no field', () => {
    const file = 'Task,Status,Due,Priority,Owner,Tags\nCall,Waiting,next week,soonish,Sales,"a, b",extra';
    expect(parseFieldValues('notes', file)).to.deep.equal([
      'Column 7: extra\nDue: next week\nOwner: Sales\nPriority: soonish\nStatus: Waiting',
    ]);
  });

  it('reports unusable rows by the line that they start on', () => {
    const { todos, problems } = parseImport(`Task,Notes\r\na,"one\r\ntwo"\r\n\r\n,orphan\r\n${'x'.repeat(2001)}\r\nb`);
    expect(todos).to.have.length(2);
    expect(problems).to.deep.equal([
      { line: 5, message: 'There is no title, only "orphan".' },
      { line: 6, message: `"${'x'.repeat(59)}…": description must be at most 2000 characters.` },
    ]);
  });

  for (const last of ['c,d', 'c,"d, e"']) {
    it(`loses only one row to a stray quote above ${last}`, () => {
      const { todos, problems } = parseImport(`Task,Notes\na 5" nail,\n"oops,\nb,\n${last}`);
      expect(todos.map(({ description }) => description)).to.deep.equal(['a 5" nail', 'b', 'c']);
      expect(problems).to.deep.equal([{ line: 3, message: 'A quote is opened and not closed.' }]);
    });
  }

  it('is rejected when no column holds the todos', () => {
    for (const file of [
      'Due,Priority\n2027-01-01,high',
      'milk,2027-01-01\nrent,2027-01-02',
      'Job,Status\nWash car,Done\nPay rent,To do\nCall home,Done',
    ]) {
      expect(getParseError(file).message).to.include('Call that column "Task"');
    }
  });
});

describe('dates in a spreadsheet', () => {
  for (const [iso, spellings] of Object.entries({
    '2027-01-27': [
      '27/1/27',
      '1/27/2027',
      '27.01.2027',
      '2027/1/27',
      '20270127',
      '46414',
      '27-Jan-27',
      '27. Januar 2027',
      'Mittwoch, 27. Januar 2027',
      'mercredi 27 janvier 2027',
      'woensdag 27 januari 2027',
    ],
    '2027-09-03': ['Friday, September 3rd, 2027', '3 Sept. 2027', '3 de septiembre de 2027', '2027年9月3日'],
    '2027-01-27T21:30:00': ['1/27/2027 9:30 PM', '2027-01-27 21:30', '46414.895833', 'Jan 27, 2027 at 9:30pm'],
    '2027-01-27T00:00:00': ['27 Jan 2027 12am'],
    '2027-01-27T09:30:00-05:00': [
      '2027-01-27T09:30:00.000-0500',
      '2027-01-27 09:30 GMT-05:00',
      'January 27, 2027 9:30 AM (GMT-5)',
    ],
  })) {
    for (const spelling of spellings) {
      it(`reads ${spelling}`, () => {
        expect(parseFieldValues('dueDate', buildSheet('Due', [spelling]))).to.deep.equal([iso]);
      });
    }
  }

  it('keeps a day that does not exist as text', () => {
    expect(parseFieldValues('notes', buildSheet('Due', ['31/02/2027', 'Feb 30']))).to.deep.equal([
      'Due: 31/02/2027',
      'Due: Feb 30',
    ]);
  });

  it('infers the order of day and month from any row of the column', () => {
    expect(parseFieldValues('dueDate', buildSheet('Due', ['03/04/2027', '25/04/2027']))[0]).to.equal('2027-04-03');
    expect(parseFieldValues('dueDate', buildSheet('Due', ['03/04/2027', '04/25/2027']))[0]).to.equal('2027-03-04');
  });

  it('needs no order where both give the same day', () => {
    expect(parseFieldValues('dueDate', buildSheet('Due', ['04/04/2027']))).to.deep.equal(['2027-04-04']);
  });

  it('rejects an ambiguous date, and names the line, the value and the dateOrder option', () => {
    const { code, message } = getParseError(buildSheet('Due', ['2027-01-01', '03/04/2027']));
    expect(code).to.equal('ambiguous_dates');
    expect(message).to.include('Line 3').and.include('03/04/2027').and.include('?dateOrder=dmy|mdy');
  });

  it('rejects an ambiguous date in a column that has both orders', () => {
    expect(getParseError(buildSheet('Due', ['25/04/2027', '04/25/2027', '03/04/2027'])).message).to.include(
      'both ways',
    );
  });

  it('follows the order that it is given', () => {
    const file = buildSheet('Due', ['03/04/2027']);
    expect(parseFieldValues('dueDate', file, { dateOrder: 'dmy' })).to.deep.equal(['2027-04-03']);
    expect(parseFieldValues('dueDate', file, { dateOrder: 'mdy' })).to.deep.equal(['2027-03-04']);
  });
});
