import { expect } from 'chai';
import { parseFieldValues, readFixture } from './support.ts';

describe('the ids of imported todos', () => {
  it('never change, or old files would be imported twice', () => {
    expect(parseFieldValues('id', 'Buy milk')).to.deep.equal(['50afcd13-8eb9-58c4-bd30-e0f3026d4938']);
    expect(parseFieldValues('id', readFixture('tasks.ics'))[0]).to.equal('f1c73249-9f78-56ab-af66-278abb2ce707');
  });

  it('differ for two identical rows', () => {
    expect(new Set(parseFieldValues('id', 'milk\nmilk\nmilk')).size).to.equal(3);
  });

  it('differ for rows that differ only in a time', () => {
    for (const file of ['Task,Reminder\npill,DAY 08:00', 'Task,Created\npill,DAY', 'x DAY pill']) {
      const [january, february] = ['2027-01-01', '2027-02-01'].map((day) =>
        parseFieldValues('id', file.replace('DAY', day)),
      );
      expect(january, file).not.to.deep.equal(february);
    }
  });

  it('stay when rows are added and renumbered', () => {
    const before = parseFieldValues('id', 'id,Task\n1,milk\n2,milk');
    expect(parseFieldValues('id', 'id,Task\n1,rent\n2,milk\n3,milk').slice(1)).to.deep.equal(before);
    expect(before).not.to.include('1');
  });

  it("stay when the user's time zone changes", () => {
    const file = readFixture('outlook.csv');
    expect(parseFieldValues('id', file, { timeZone: 'Asia/Tokyo' })).to.deep.equal(parseFieldValues('id', file));
  });

  it('do not follow the numbers in a TickTick backup, which start again in each', () => {
    const buildBackup = (...tasks) =>
      ['List Name,Title,Status,Created Time,taskId', ...tasks.map((task, index) => `Home,${task},${index + 1}`)].join(
        '\n',
      );
    const [first] = parseFieldValues('id', buildBackup('Mow,0,2026-11-01T10:00:00+0000'));
    const second = parseFieldValues(
      'id',
      buildBackup('Rake,0,2026-12-01T10:00:00+0000', 'Mow,2,2026-11-01T10:00:00+0000'),
    );
    expect(second.map((id) => id === first)).to.deep.equal([false, true]);
  });

  it('stay when a date in words means another day', () => {
    const file = 'TYPE,CONTENT,INDENT,DATE\ntask,a,1,tomorrow';
    expect(parseFieldValues('id', file, { now: Date.parse('2028-01-01') })).to.deep.equal(parseFieldValues('id', file));
  });

  for (const name of ['tasks.ics', 'takeout.json']) {
    it(`follow the source's own ids in ${name}, through an edit`, () => {
      const edited = readFixture(name).toString().replaceAll(' the ', ' a ');
      expect(parseFieldValues('id', edited)).to.deep.equal(parseFieldValues('id', readFixture(name)));
    });
  }
});
