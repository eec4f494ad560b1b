import { expect } from 'chai';
import {
  getParseError,
  listTodoPaths,
  parseContents,
  parseFieldValues,
  parseImport,
  parseWarnings,
} from './support.ts';

describe('Markdown', () => {
  it("takes headings for categories, and reads Obsidian's inline metadata", () => {
    const file = '# Garden\n\n- [ ] Mow ⏫ 🔁 every week 📅 2027-05-01\n- [x] Rake\n\n## House\n* [ ] Dust';
    const repeat = { rule: 'FREQ=WEEKLY', from: 'due', start: '2027-05-01', timeZone: 'UTC' };
    expect(parseContents(file)).to.deep.equal([
      { description: 'Mow', priority: 'high', dueDate: '2027-05-01', category: 'Garden', done: false, repeat },
      { description: 'Rake', priority: 'normal', category: 'Garden', done: true },
      { description: 'Dust', priority: 'normal', category: 'House', done: false },
    ]);
    expect(parseImport(file)).to.deep.include({ format: 'markdown', warnings: [] });
  });

  for (const [kind, file] of Object.entries({
    checklist: '- [ ] Garden\n  - [ ] Mow\n    - [ ] Front\n  - [ ] Rake\n- [ ] Dust',
    'outline without bullets': 'Garden\n\tMow\n\t\tFront\n\tRake\nDust',
    'Org file': '* TODO Garden\n** TODO Mow\n*** TODO Front\n** TODO Rake\n* TODO Dust',
  })) {
    it(`nests the subtasks of an indented ${kind}`, () => {
      expect(listTodoPaths(parseImport(file))).to.deep.equal([
        'Garden',
        'Garden > Mow',
        'Garden > Mow > Front',
        'Garden > Rake',
        'Dust',
      ]);
    });
  }

  it('keeps the text below an item as its notes, and warns of prose that it skips', () => {
    const file = 'Things for the spring.\n\n- [ ] Mow\n  Front only\n\n```\n- [ ] code\n```';
    expect(parseContents(file)).to.deep.equal([
      { description: 'Mow', priority: 'normal', notes: 'Front only', done: false },
    ]);
    expect(parseWarnings(file)).to.deep.equal([
      'A line does not look like a todo, and was left out: "Things for the spring." (line 1), "- [ ] code" (line 7).',
    ]);
  });

  it('reads a table by its columns', () => {
    const file = '| Task | Due | Done |\n|:--|--:|---|\n| Mow \\| rake | 2027-05-01 | [x] |\n| Dust | | |';
    expect(parseContents(file)).to.deep.equal([
      { description: 'Mow | rake', priority: 'normal', dueDate: '2027-05-01', done: true },
      { description: 'Dust', priority: 'normal', done: false },
    ]);
    expect(parseFieldValues('description', file, { columns: ['notes', 'description'] })).to.deep.equal(['2027-05-01']);
  });

  for (const [kind, file] of Object.entries({
    'symbols in a plain list': '☐ Mow\n✅ Rake',
    'symbols after bullets': '# Garden\n- ⬜ Mow\n- ✔️ Rake',
    'checkboxes in a block quote': '# Garden\n> - [ ] Mow\n> - [x] Rake',
    'checkboxes with irregular spacing': '# Garden\n- [ ] Mow\n-[X ] Rake',
    'a title that is struck out': '- Mow\n- ~~Rake~~',
  })) {
    it(`detects done todos from ${kind}`, () => {
      expect(parseFieldValues('description', file)).to.deep.equal(['Mow', 'Rake']);
      expect(parseFieldValues('done', file)).to.deep.equal([false, true]);
      expect(parseWarnings(file)).to.deep.equal([]);
    });
  }

  it('puts a table under its heading, and in document order among the lists', () => {
    const file =
      '# Garden\n- [ ] Dig\n\n| Task |\n|---|\n| [x] Mow |\n\n# House\n| Task |\n|---|\n| Dust |\n\n- [ ] Fix a | b';
    expect(listTodoPaths(parseImport(file))).to.deep.equal(['Dig', 'Mow', 'Dust', 'Fix a | b']);
    expect(parseFieldValues('category', file)).to.deep.equal(['Garden', 'Garden', 'House', 'House']);
    expect(parseFieldValues('done', file)).to.deep.equal([false, true, false, false]);
  });

  it("treats an x after a checkbox as text, unless todo.txt's date follows", () => {
    const lines = '- [ ] x ray\n- [x] x axis\n- [ ] x 2027-01-27 Mow\n- x Rake';
    for (const file of [lines, `# Chores\n${lines}`]) {
      expect(parseFieldValues('description', file)).to.deep.equal(['x ray', 'x axis', 'Mow', 'Rake']);
      expect(parseFieldValues('done', file)).to.deep.equal([false, true, true, true]);
    }
  });

  it('skips the empty rows of a table', () => {
    const file = '| Task | Due |\n|---|---|\n| Mow | |\n| - | - |\n| | |\n| Rake | |';
    expect(parseFieldValues('description', file)).to.deep.equal(['Mow', 'Rake']);
    expect(parseImport(file)).to.deep.include({ warnings: [], problems: [] });
  });

  it('warns of a heading that has nothing below it', () => {
    expect(parseWarnings('# Spring\n## Call the bank\n## House\n- [ ] Dust\n## Wash the car')).to.deep.equal([
      'A heading has nothing below it, and was left out: "## Call the bank" (line 2), "## Wash the car" (line 5).',
    ]);
  });

  for (const [kind, [file, expectedExample]] of Object.entries({
    'below a heading': ['## Doing\n### Mow\n  - due: 2027-05-01', '"due: 2027-05-01" (line 3)'],
    'in bold': ['## Mow\n- **Priority:** high', '"**Priority:** high" (line 2)'],
    'of a program': ['## Doing\n### Mow\n  - defaultExpanded: false', '"defaultExpanded: false" (line 3)'],
    'below an item of a plain list': ['- Mow\n  - Status: done', '"Status: done" (line 2)'],
  })) {
    it(`warns of a field ${kind} that it made a todo`, () => {
      expect(parseWarnings(file)).to.deep.equal([
        `A line looks like a field of what stands above it, but was made a todo: ${expectedExample}.`,
      ]);
    });
  }

  it('takes no title for a field because it has a colon', () => {
    const file = '# Plan\n- Garden: mow\n- Task: rake\n- iPhone: charge it\n- Due at 10:30\n- Project: shed';
    expect(parseWarnings(file)).to.deep.equal([]);
    expect(parseWarnings('- [ ] Status: ask for it')).to.deep.equal([]);
  });

  it('makes no subtask of a line that is deeper by one space, with a warning', () => {
    for (const file of ['- Garden\n - Mow\n - Rake\n- Dust', '- [ ] Garden\n - [ ] Mow\n - [ ] Rake\n- [ ] Dust']) {
      expect(listTodoPaths(parseImport(file))).to.deep.equal(['Garden', 'Mow', 'Rake', 'Dust']);
      expect(parseWarnings(file)).to.deep.equal([
        'A line is only one space deeper, and was not made a subtask: "Mow" (line 2).',
      ]);
    }
    expect(parseWarnings(' 9. Mow\n10. Rake')).to.deep.equal([]);
  });

  it("reads TaskPaper's notes and inner projects", () => {
    const file =
      'Home:\n\tGarden:\n\t\t- Mow @due(2027-05-01)\n\t\t\tfront only\n\t\t\tuse the small mower\n\tHouse:\n\t\t- Dust';
    expect(parseFieldValues('description', file)).to.deep.equal(['Mow', 'Dust']);
    expect(parseFieldValues('notes', file)).to.deep.equal(['front only\nuse the small mower', undefined]);
    expect(parseFieldValues('category', file)).to.deep.equal(['Garden', 'House']);
  });

  it("reads Org mode's priorities, and a deadline that repeats or stands beside another date", () => {
    const planningLine = 'SCHEDULED: <2027-04-01 Thu> DEADLINE: <2027-04-09 Fri>';
    const file = `* TODO [#A] Mow\n  DEADLINE: <2027-05-01 Sat .+2w>\n* TODO Rake\n  ${planningLine}`;
    const repeat = { rule: 'FREQ=WEEKLY;INTERVAL=2', from: 'completion', start: '2027-05-01', timeZone: 'UTC' };
    expect(parseContents(file)).to.deep.equal([
      { description: 'Mow', priority: 'high', dueDate: '2027-05-01', done: false, repeat },
      { description: 'Rake', priority: 'normal', dueDate: '2027-04-09', notes: planningLine, done: false },
    ]);
  });

  it('is not taken for a web page because it starts with a comment', () => {
    expect(parseFieldValues('description', '<!-- generated -->\n# Garden\n- [ ] Mow')).to.deep.equal(['Mow']);
    expect(getParseError('<!-- generated -->\n<html>').message).to.include('web page');
  });

  it('returns to the outer project after an inner one', () => {
    const file = 'Home:\n\tGarden:\n\t\t- Mow @due(2027-05-01)\n\t- Dust';
    expect(parseFieldValues('category', file)).to.deep.equal(['Garden', 'Home']);
  });

  it('makes no todo of a table of contents, or of a bold line above a list', () => {
    const file = '# Plan\n\n- [Spring](#spring)\n\n## Spring\n\n**Garden**\n\n- Mow';
    expect(parseContents(file)).to.deep.equal([
      { description: 'Mow', priority: 'normal', category: 'Garden', done: false },
    ]);
    expect(parseWarnings(file).join()).to.include('left out: "- [Spring](#spring)" (line 3)');
  });
});
