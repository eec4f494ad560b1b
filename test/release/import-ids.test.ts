import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import * as fc from 'fast-check';
import { parseText } from '../../handlers/src/formats/import/parse-file.ts';
import { SEEDED } from '../../handlers/test/exports/support.ts';
import { readFixture } from '../../handlers/test/imports/support.ts';
import { scaleCount } from '../support/scale.ts';
import { describeReleases } from './releases.ts';

const OPTIONS = { timeZone: 'Europe/Berlin', dateOrder: 'dmy', now: Date.parse('2027-01-01') };
const DATES = ['', '2027-05-01', '03/04/2027 9:30', 'Jan 15', 'every month', 'May 1, 2027 3:00 PM (EST)', 'soon'];

/** Generates CSV files whose cells are drawn from the values in `columns`. */
function createCsvArbitrary(columns) {
  const row = fc.tuple(
    ...Object.values(columns).map((values) => fc.constantFrom(...values).map((value) => `"${value}"`)),
  );
  return fc.array(row, { minLength: 1 }).map((rows) => [Object.keys(columns), ...rows].join('\n'));
}

const FILE_ARBITRARIES = {
  'a Todoist export': createCsvArbitrary({
    TYPE: ['task', 'task', 'note', 'section'],
    CONTENT: ['Mow', 'Rake @garden'],
    PRIORITY: ['', 1, 4],
    INDENT: [1, 2, 3],
    DATE: DATES,
    TIMEZONE: ['', 'Asia/Tokyo'],
  }),
  'a sheet': createCsvArbitrary({
    Task: ['Mow', 'Rake'],
    Due: DATES,
    Status: ['', 'Done', 'Abgeschlossen', 'In progress'],
    Priorità: ['', 'Alta'],
    Projects: ['', 'Garden'],
    Repeat: ['', 'weekly'],
    Parent: ['', 'Mow'],
    'Task Category': ['', 'Yard'],
    Progress: ['', '50%'],
  }),
  'a list': fc
    .array(
      fc.constantFrom(
        '- [ ] Mow 📅 2027-05-01',
        '  - [x] Rake',
        '- (A) Dust +house due:2027-05-01 rec:1w',
        '- [ ] Dig',
      ),
      { minLength: 1 },
    )
    .map((lines) => lines.join('\n')),
};

const getRowIds = ({ rows }) => rows.map(({ plainId, releasedId = plainId, todo }) => [releasedId, todo.id]);

/** Returns a function that parses a file with `release` and returns the row ids. Release 1 has only plain ids. */
async function loadReleaseIdParser(release) {
  if (release.number === 1) {
    const { parseFile } = await release.import('handlers/src/imports/parse/parse-file.ts');
    return (bytes) => parseFile(bytes, OPTIONS).todos.map(({ id }) => id);
  }
  const releaseModule = await release.import('handlers/src/formats/import/parse-file.ts');
  return (bytes) => getRowIds(releaseModule.parseText(bytes, OPTIONS));
}

/** Files that release 2 parses in the wrong format. Each current row must carry the id that the release assigned. */
const MISPARSED_FILES = {
  Org: '* Yard\n** NEXT [#A] Mow :out:\nDEADLINE: <2027-01-27 Wed>\n** DONE Rake',
  TaskPaper: 'Yard:\n\tSoon\n\t- Mow @flagged @due(2027-01-27)\n\t- Rake @done',
  'a titled list': 'TODO:\n ☐ Mow\n ✔ Rake @done (26-12-01 10:00)',
  Logseq: '- TODO **Mow**\n- DONE Rake',
  Trello: JSON.stringify({
    lists: [{ id: 'l', name: 'Yard' }],
    cards: [{ id: 'c', name: 'Mow', idList: 'l', pos: 1, closed: false }],
  }),
  'Microsoft To Do': JSON.stringify({
    value: [{ displayName: 'Yard', tasks: [{ id: 't', title: 'Mow', status: 'notStarted', importance: 'high' }] }],
  }),
};

describeReleases(
  'a file that is now read by its own grammar adds no duplicate to release',
  (release) => {
    const parseWithRelease = async (file) =>
      (await release.import('handlers/src/formats/import/parse-file.ts')).parseText(file, OPTIONS);
    for (const [kind, text] of Object.entries(MISPARSED_FILES)) {
      it(`as ${kind}`, async () => {
        const previousIds = (await parseWithRelease(Buffer.from(text))).rows.map(({ todo }) => todo.id);
        const { rows } = parseText(Buffer.from(text), OPTIONS);
        // From release 3 on, these formats have the current ids.
        expect(previousIds).to.include.members(
          rows.map(({ todo, releasedId }) => (release.number < 3 ? releasedId : todo.id)),
        );
      });
    }

    it('and each fixture keeps the fingerprint that the release computed', async () => {
      for (const name of readdirSync('handlers/test/imports/fixtures')) {
        expect(parseText(readFixture(name), OPTIONS).fingerprint, name).to.equal(
          (await parseWithRelease(readFixture(name))).fingerprint,
        );
      }
    });
  },
  2,
);

describeReleases('an imported row keeps the id that it had in release', (release) => {
  let parsePreviousIds: Awaited<ReturnType<typeof loadReleaseIdParser>>;
  before(async () => {
    parsePreviousIds = await loadReleaseIdParser(release);
  });

  function expectSameIds(bytes, fileName = undefined) {
    const [currentIds, previousIds] = [getRowIds(parseText(bytes, OPTIONS)), parsePreviousIds(bytes)];
    expect(release.number === 1 ? currentIds.map(([plainId]) => plainId) : currentIds, fileName).to.eql(previousIds);
  }

  for (const [kind, files] of Object.entries(FILE_ARBITRARIES)) {
    it(`in ${kind}`, () => {
      const property = fc.property(files, (file) => expectSameIds(Buffer.from(file)));
      fc.assert(property, { ...SEEDED, numRuns: scaleCount(SEEDED.numRuns, 100) });
    });
  }

  it('in each fixture', () => {
    for (const name of readdirSync('handlers/test/imports/fixtures'))
      expectSameIds(Buffer.from(readFixture(name)), name);
  });
});
