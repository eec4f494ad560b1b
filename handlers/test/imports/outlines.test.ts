import { IMPORT_LIMITS } from '@todo-stack/shared-types';
import { expect } from 'chai';
import {
  getParseError,
  listTodoPaths,
  parseContents,
  parseFieldValues,
  parseImport,
  parseWarnings,
} from './support.ts';

const joinLines = (...lines) => lines.join('\n');

/** Returns each todo's path, followed by the values of its non-default fields. */
function summarizeTodos(file, options) {
  const parsed = parseImport(file, options);
  const paths = listTodoPaths(parsed);
  return parsed.todos.map(({ id, position, parentId, description, priority, done, repeat, ...rest }, index) => [
    (done ? 'x ' : '') + paths[index],
    ...Object.values({ ...(priority !== 'normal' && { priority }), ...rest }),
    ...(repeat ? [repeat.rule] : []),
  ]);
}

describe('an Org file', () => {
  it('is read by its grammar, with no warning', () => {
    const file = joinLines(
      '#+TITLE: Boat',
      '#+TODO: PLAN(p) | SUNK(s)',
      '* Hull [1/2]',
      'Before the launch.',
      '** PLAN [#A] Sand the keel :yard:dry:',
      'SCHEDULED: <2027-03-01 Mon 08:00 ++1w>',
      ':PROPERTIES:',
      ':ID: 17',
      ':Grit: 80',
      ':END:',
      ':LOGBOOK:',
      '- State "SUNK" from "PLAN" [2026-12-01 Tue 10:00]',
      ':END:',
      '- [X] Port',
      '- [ ] Starboard',
      '** SUNK Patch the [[https://example.com/dinghy][dinghy]]',
      '   CLOSED: [2026-12-02 Wed 09:30]',
      '* Launch <2027-04-10 Sat>',
      '#+BEGIN_SRC text',
      '- [ ] not one',
      '#+END_SRC',
    );
    expect(summarizeTodos(file)).to.eql([
      ['Hull', 'Before the launch.'],
      ['Hull > Sand the keel', 'high', '2027-03-01T08:00:00', 'Status: PLAN\nGrit: 80', ['yard', 'dry'], 'FREQ=WEEKLY'],
      ['x Hull > Sand the keel > Port'],
      ['Hull > Sand the keel > Starboard'],
      ['x Hull > Patch the dinghy', 'Status: SUNK\nLink: https://example.com/dinghy', '2026-12-02T09:30:00.000Z'],
      ['Launch', '2027-04-10', '- [ ] not one'],
    ]);
    expect(parseImport(file)).to.deep.include({ format: 'org', warnings: [] });
  });

  it('is detected by one timestamp, and is read as Markdown if `format` says so', () => {
    const file = joinLines('* Tax', '<2027-01-31 Sun>', '* Fence');
    expect(summarizeTodos(file)).to.eql([['Tax', '2027-01-31'], ['Fence']]);
    expect(parseImport(file, { format: 'markdown' }).format).to.equal('markdown');
  });

  it('with only asterisks and text gets an ambiguity warning, unless `format` is given', () => {
    const file = joinLines('* Tax', 'Ask for the form', '* Fence');
    expect(parseWarnings(file)[0]).to.match(/may be headlines of Org.*\?format=/);
    expect([summarizeTodos(file, { format: 'org' }), parseWarnings(file, { format: 'org' })]).to.eql([
      [['Tax', 'Ask for the form'], ['Fence']],
      [],
    ]);
  });
});

describe('a TaskPaper file', () => {
  it("has projects, tasks, notes and tags, and warns of a project's note", () => {
    const file = joinLines(
      'Boat: @summer',
      '\tWhile it is out of the water',
      '\t- Call @home about paint @flagged @errand @estimate(2h)',
      '\t\tTwo tins',
      '\t\t- Choose a colour @priority(3) @due(2027-02-01 10:00)',
      'Archive:',
      '\t- Haul out @done(2026-11-30) @project(Boat)',
    );
    expect(summarizeTodos(file)).to.eql([
      ['Call @home about paint', 'high', 'Two tins\n\nestimate: 2h', 'Boat', ['home', 'errand']],
      ['Call @home about paint > Choose a colour', 'low', '2027-02-01T10:00:00', 'Boat'],
      ['x Haul out', 'Labels: Archive', 'Boat', '2026-11-30T00:00:00.000Z'],
    ]);
    expect(parseWarnings(file).join()).to.include('left out: "While it is out of the water"');
  });

  it('may have the symbols and dates of PlainTasks, below a title that could head a table', () => {
    const file = joinLines('Tasks:', ' ☐ Tar the roof', ' ✔ Split logs @done (26-11-30 08:15)', ' ✘ Paint @cancelled');
    expect(summarizeTodos(file)).to.eql([
      ['Tar the roof'],
      ['x Split logs', '2026-11-30T08:15:00.000Z'],
      ['x Paint', 'Status: Cancelled'],
    ]);
  });
});

describe("Markdown's dialects", () => {
  it("include Obsidian's Kanban, with its dates, finished lane and settings", () => {
    const file = joinLines(
      '---\nkanban-plugin: board\n---',
      '## Next',
      '- [ ] **Oil** the [gate](https://example.com/gate) and `hinge` @{2027-01-27} @@{09:30}',
      '## Over',
      '**Complete**',
      '- [x] Edit __init__.py',
      '%% kanban:settings\n```\n{}\n```\n%%',
    );
    expect(summarizeTodos(file)).to.eql([
      ['Oil the gate and hinge', '2027-01-27T09:30:00', 'Link: https://example.com/gate', 'Next'],
      ['x Edit __init__.py', 'Over'],
    ]);
    expect(parseWarnings(file)).to.eql([]);
  });

  it("include Logseq's keywords and dates", () => {
    const file = joinLines(
      '- LATER [#A] Fence',
      '  DEADLINE: <2027-01-27 Wed>',
      '  :LOGBOOK:',
      '  CLOCK: [2026-12-01 Tue]',
      '  :END:',
      '\t- DONE Posts',
    );
    expect(summarizeTodos(file)).to.eql([['Fence', 'high', '2027-01-27', 'Status: LATER'], ['x Fence > Posts']]);
  });

  it('may have non-breaking spaces, a wrapped line, and a comment around a checkbox', () => {
    const long = 'Write to the council about the hedge that has grown over the';
    const file = joinLines(
      '#\u00a0Yard',
      `-\u00a0[\u00a0]\u00a0${long}`,
      '  footpath',
      '<!--',
      '- [ ] Hidden',
      '-->',
      '- [x]\u00a0Mow 📅\u00a02027-01-27',
    );
    expect(summarizeTodos(file)).to.eql([
      [`${long} footpath`, 'Yard'],
      ['x Mow', '2027-01-27', 'Yard'],
    ]);
  });
});

describe('a plain list', () => {
  it('means the same with blank lines and colons in it', () => {
    for (const separator of ['\n', '\n\n']) {
      const file = ['-Oil the gate', '-Ask: which oil?', '- Sweep', '-5 degrees at night.'].join(separator);
      expect(parseFieldValues('description', file)).to.eql([
        'Oil the gate',
        'Ask: which oil?',
        'Sweep',
        '-5 degrees at night.',
      ]);
    }
  });

  it('may have been saved from a terminal, with its colours', () => {
    expect(summarizeTodos('\x1b[32m- [x] Mow\x1b[0m\n- [ ] Rake')).to.eql([['x Mow'], ['Rake']]);
  });

  it('gets a warning when it looks like prose', () => {
    const file = joinLines(
      'This is the story of a list that went on for rather longer than',
      'anybody had meant it to.',
    );
    expect(parseWarnings(file).join()).to.match(/looks like prose.*\?format=/);
  });
});

describe('spaces and tabs at the ends of lines', () => {
  for (const [kind, file] of Object.entries({
    'a table of contents': joinLines('# Plan', '- [Spring](#spring)', '## Spring', '- [ ] Mow'),
    'a rule below a title': joinLines('Garden', '-----', '- Mow'),
    prose: joinLines('This is the story of a list that went on for rather longer than', 'anybody had meant it to.'),
    'a line too short to have been wrapped': joinLines('# Plan', `- ${'m'.repeat(57)}`, '  front only'),
  })) {
    it(`change nothing in ${kind}`, () => {
      for (const lineEnding of ['  \n', '\t\n'])
        expect(parseImport(file.replaceAll('\n', lineEnding))).to.deep.equal(parseImport(file));
    });
  }
});

describe('the limit on rows', () => {
  const count = IMPORT_LIMITS.rows / 2 + 1;
  for (const [format, item] of Object.entries({
    markdown: '- [ ] a\n  b\n',
    org: '* TODO a\nb\n',
    taskpaper: '- a @done\n\tb\n',
  })) {
    it(`counts the todos of ${format}, and not their notes`, () => {
      const todos = parseContents(item.repeat(count));
      expect([todos.length, todos.at(-1).notes]).to.eql([count, 'b']);
    });
  }

  it('is accompanied by limits on lines and on Markdown blocks', () => {
    expect(getParseError(`* TODO a\n${'b\n'.repeat(200_000)}`).message).to.include('200000 lines');
    expect(getParseError(`# a\n${'>>>>>>>>>>b\n\n'.repeat(20_000)}`).message).to.include('too many paragraphs');
  });
});
