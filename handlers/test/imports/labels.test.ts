import { expect } from 'chai';
import { buildCalendar, parseContents, parseWarnings } from './support.ts';

const buildTaskwarriorJson = (fields) =>
  JSON.stringify([{ uuid: '', entry: '20270101T080000Z', description: 'Mow', ...fields }]);

describe("another app's labels", () => {
  for (const [kind, file, category, tags, description = 'Mow'] of [
    ['Todoist', 'TYPE,CONTENT,INDENT\nsection,Garden,\ntask,Mow @out @Out @sun,1', 'Garden', ['out', 'sun']],
    ['Todoist, with no section', 'TYPE,CONTENT,INDENT\ntask,Mow @out @sun,1', 'out', ['out', 'sun']],
    ['TickTick', 'Folder Name,List Name,Title,Tags\n,Garden,Mow,"out, sun"', 'Garden', ['out', 'sun']],
    ['todo.txt', 'Mow @out +Garden +summer', 'Garden', ['summer', 'out']],
    ['Taskwarrior', buildTaskwarriorJson({ project: 'Garden', tags: ['out', 'sun'] }), 'Garden', ['out', 'sun']],
    ['JSON', '[{"description": "Mow", "tags": ["out", "sun"]}]', 'out', ['out', 'sun']],
    ['Markdown', '# Garden\n- [ ] Mow #out, see #12', 'Garden', ['out'], 'Mow #out, see #12'],
    ['Org', '* TODO [#A] Mow   :out:@sun:', undefined, ['out', 'sun']],
    ['iCalendar', buildCalendar(['SUMMARY:Mow', 'CATEGORIES:out,a\\, b']), 'out', ['out', 'a, b']],
    ['a sheet', 'Task,Project,Tags\nMow,Garden,#out; #sun', 'Garden', ['out', 'sun']],
    ['a sheet with two such columns', 'Task,Tags,Categories\nMow,sun,out', 'out', ['out', 'sun']],
  ]) {
    it(`become tags in ${kind}`, () => {
      const [todo] = parseContents(file);
      expect([todo.description, todo.category, todo.tags, todo.notes]).to.eql([description, category, tags, undefined]);
    });
  }

  it('go into the notes where there are too many, or one is too long', () => {
    const [tagNames, longTag] = [Array.from({ length: 22 }, (_, index) => `t${index}`), 'x'.repeat(51)];
    const labels = [longTag, ...tagNames];
    for (const file of [
      `Task,List,Tags\nMow,Garden,${labels.join(';')}`,
      `* TODO Mow :${labels.join(':')}:`,
      JSON.stringify([{ description: 'Mow', remindBefore: [0], tags: labels }]),
    ]) {
      expect(parseContents(file)[0]).to.deep.include({
        tags: tagNames.slice(0, 20),
        notes: `Labels: ${longTag}, t20, t21`,
      });
    }
  });
});

describe('reminders in JSON', () => {
  it('are read after an edit that reformatted them', () => {
    const [todo] = parseContents(
      '[{"description": "Mow", "remindBefore": ["30"], "snoozedUntil": "2027-01-27 10:00:00Z"}]',
    );
    expect([todo.remindBefore, Date.parse(todo.snoozedUntil)]).to.eql([[30], Date.UTC(2027, 0, 27, 10)]);
  });

  it('go into the notes, with a warning, if they are not ours', () => {
    const file = '[{"description": "Mow", "remindBefore": "1h", "snoozedUntil": "later", "tags": 7}]';
    expect(parseContents(file)[0].notes).to.equal('remindBefore: 1h\nsnoozedUntil: later\ntags: 7');
    expect(parseWarnings(file).join()).to.include('"1h"').and.include('"later"');
  });
});
