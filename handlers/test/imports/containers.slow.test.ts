import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { IMPORT_LIMITS } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { buildWorkbook, buildZip } from './containers.ts';
import { parseContainer, parseImport, readFixture } from './support.ts';

const getContainerError = (file) =>
  parseContainer(file).then(
    () => expect.fail('The file was accepted.'),
    (error) => error,
  );
const getWarningMessages = ({ warnings }) => warnings.map(({ message }) => message);

describe('a workbook', () => {
  const tasks = [
    ['Task', 'Due', 'Done'],
    ['Mow', new Date('2027-05-01'), true],
    [],
    ['Rake', new Date('2027-03-04T09:30:00Z'), false],
  ];

  it('gives a fraction as Excel shows it', async () => {
    const title = '<row r="1"><c r="A1" t="inlineStr"><is><t>Task</t></is></c></row>';
    const { todos } = await parseContainer(
      buildWorkbook({ A: `${title}<row r="2"><c r="A2"><v>${0.1 + 0.2}</v></c></row>` }),
    );
    expect(todos[0].description).to.equal('0.3');
  });

  it('gives dates as dates, and the same todos as the sheet saved as CSV', async () => {
    const { todos } = parseImport('Task,Due,Done\nMow,2027-05-01,true\nRake,2027-03-04 09:30,false');
    expect(await parseContainer(buildWorkbook({ Tasks: tasks }))).to.deep.include({
      format: 'xlsx',
      todos,
      warnings: [],
    });
  });

  it('is read from the sheets that have the todos, and names the others', async () => {
    const houseRows = [tasks[0], ['Dust', undefined, false]];
    const parsed = await parseContainer(
      buildWorkbook({ Cover: [['Name'], ['Spring plan']], Garden: tasks, House: houseRows, Empty: [] }),
    );
    expect(parsed.todos.map(({ description }) => description)).to.deep.equal(['Mow', 'Rake', 'Dust']);
    expect(getWarningMessages(parsed)).to.deep.equal(['Another sheet was left out: "Cover".']);
  });

  it('takes columns from the user', async () => {
    const { todos } = await parseContainer(buildWorkbook({ Lap: [tasks[1]] }), {
      header: false,
      columns: ['description', 'dueDate'],
    });
    expect(todos[0]).to.include({ description: 'Mow', dueDate: '2027-05-01' });
  });
});

describe('a zip', () => {
  it('from Todoist gives each project as a category, with the ids of its files', async () => {
    const buildProjectCsv = (task) => `TYPE,CONTENT,PRIORITY,INDENT\ntask,Send invoice,4,1\ntask,${task},4,1`;
    const { format, todos } = await parseContainer(
      buildZip({ 'Büro [21].csv': buildProjectCsv('File'), 'Garden [22].csv': buildProjectCsv('Mow') }),
    );
    expect(format).to.equal('todoist');
    expect(todos.map(({ category, description }) => `${category}: ${description}`)).to.deep.equal([
      'Büro: Send invoice',
      'Büro: File',
      'Garden: Send invoice',
      'Garden: Mow',
    ]);
    expect(todos.map(({ id }) => id)).to.include.members(parseImport(buildProjectCsv('Mow')).todos.map(({ id }) => id));
  });

  it('from Google Takeout gives its tasks, and names what else it holds', async () => {
    const files = {
      'Takeout/archive_browser.html': '<html>',
      'Takeout/Keep/a.json': '{}',
      'Takeout/Aufgaben/Tasks.json': readFixture('takeout.json'),
    };
    const parsed = await parseContainer(buildZip(files));
    expect(parsed.todos).to.deep.equal(parseImport(readFixture('takeout.json')).todos);
    expect(getWarningMessages(parsed)).to.deep.equal(['Another file in the zip was left out: "a.json".']);
  });

  for (const [text, file] of Object.entries({
    'several files': buildZip({ 'a.txt': 'Mow', 'b.txt': 'Rake' }),
    'no file of todos': buildZip({ 'a.zip': buildZip({ 'a.txt': 'Mow' }) }),
    'Word document': buildZip({ 'word/document.xml': '' }),
    'cut short': buildZip({ 'a.txt': 'Mow' }).subarray(0, 60),
    'workbook is empty': buildWorkbook({ Empty: [] }),
  })) {
    it(`is rejected with "${text}"`, async () => {
      const { code, message } = await getContainerError(file);
      expect(code).to.equal('unreadable_file');
      expect(message).to.include(text);
    });
  }
});

describe('a small file that would expand', () => {
  /** Parses `file` in a child process with a 128 MB heap, and returns the error code. */
  async function parseWithMemoryLimit(file) {
    const script = `
      import { buffer } from 'node:stream/consumers';
      import { parseContainer } from '${new URL('support.ts', import.meta.url)}';
      await parseContainer(await buffer(process.stdin)).catch(({ code }) => console.log(code, process.resourceUsage().maxRSS));`;
    // Spawned through a shell, since on Linux a process's peak RSS starts at that of the process that forked it.
    const execution = promisify(execFile)('sh', [
      ...['-c', '"$0" "$@"; exit $?', process.execPath],
      '--max-old-space-size=128',
      '--input-type=module',
      '-e',
      script,
    ]);
    execution.child.stdin.end(file);
    const [code, kilobytes] = (await execution).stdout.split(' ');
    expect(Number(kilobytes)).to.be.below(400 * 1024);
    return code;
  }
  const allocateZeros = () => Buffer.alloc(40 * 2 ** 20);
  function understateSize(file) {
    file.writeUInt32LE(100, file.indexOf('PK\x01\x02', 0, 'latin1') + 24);
    return file;
  }
  const buildSharedStringRow = (_, index) => `<row r="${index + 1}"><c r="A${index + 1}" t="s"><v>0</v></c></row>`;
  const buildExcessFiles = () =>
    Array.from({ length: IMPORT_LIMITS.zipEntries + 1 }, (_, index) => [`${index}.csv`, '']);

  for (const [kind, code, buildFile] of [
    ['a large file', 'too_large', () => buildZip({ 'a.csv': allocateZeros() })],
    [
      'a file that understates its size',
      'unreadable_file',
      () => understateSize(buildZip({ 'a.csv': allocateZeros() })),
    ],
    ['many files', 'too_large', () => buildZip(Object.fromEntries(buildExcessFiles()))],
    ['a large sheet', 'too_large', () => buildZip({ 'xl/workbook.xml': '', 'xl/worksheets/1.xml': allocateZeros() })],
    [
      'a distant cell',
      'too_large',
      () => buildWorkbook({ A: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' }),
    ],
    ['a row beyond the last', 'unreadable_file', () => buildWorkbook({ A: '<row r="999999999"></row>' })],
    [
      'one long text in many cells',
      'too_large',
      () => buildWorkbook({ A: Array.from({ length: 9000 }, buildSharedStringRow).join('') }, ['a'.repeat(2 ** 15)]),
    ],
    ['an oversized tag', 'too_large', () => buildWorkbook({ A: `<row${' '.repeat(2 ** 22)}/>` })],
    [
      'a quote that hides many tags',
      'unreadable_file',
      () => buildWorkbook({ A: `<row a="${'<c>'.repeat(2 ** 20)}"/>` }),
    ],
    ['more bytes than an import takes', 'too_large', () => Buffer.alloc(IMPORT_LIMITS.bytes + 1, 'a')],
  ]) {
    it(`is rejected with bounded memory: ${kind}`, async () => {
      expect(await parseWithMemoryLimit(buildFile())).to.equal(code);
    });
  }
});
