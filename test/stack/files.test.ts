import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { buildWorkbook } from '../../handlers/test/imports/containers.ts';
import { runCli } from '../support/cli.ts';
import { toBearerHeaders } from '../support/http.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { useStack } from '../support/stack.ts';
import { killWorker } from '../support/tables.ts';
import { waitUntil } from '../support/wait.ts';

const FIXTURES = 'handlers/test/imports/fixtures';

async function waitForImport(user, { id }) {
  return waitUntil(async () => {
    const job = await user.ok('GET', `/imports/${id}`);
    expect(job.status).to.equal('done');
    return job;
  }, 55_000);
}
const importFile = async (user, file) => waitForImport(user, await user.ok('POST', '/imports', file));
const buildLines = (count) => Array.from({ length: count }, (_, index) => `Task number ${index}`).join('\n');

describe('feeds and exports', () => {
  const stack = useStack();

  it('serve a spreadsheet, a calendar and JSON to a key in the URL', async () => {
    const user = await stack.user();
    await user.save('a', { description: '=Café, "now"', dueDate: '2027-01-27' });
    const { key } = await user.ok('POST', '/keys', { name: 'k', scopes: ['feeds:read'] });
    const getFeed = (extension) => stack.as().get(`/feeds/todos.${extension}?key=${key}`);
    expect((await getFeed('csv')).text)
      .to.match(/^\ufeff/)
      .and.include(`"'=Café, ""now"""`);
    expect((await getFeed('ics')).text)
      .to.include('BEGIN:VEVENT')
      .and.include('DTSTART;VALUE=DATE:20270127');
    expect((await getFeed('json')).body).to.eql(await user.ok('GET', '/todos'));
  });

  for (const format of ['json', 'csv']) {
    it(`give the same todos, field for field, when ${format} is imported into another account`, async () => {
      const [sourceUser, targetUser] = [await stack.user(), await stack.user()];
      await sourceUser.save('a', { description: '+1 ', notes: "'x\r\n@y;=z", category: '語', done: true });
      await sourceUser.save('b', {
        dueDate: '2027-01-27T09:30:00',
        remindAt: '2099-01-27T09:30:00+02:00',
        priority: 'high',
      });
      await sourceUser.ok('PATCH', '/todos/b', { notes: '-' });
      const file = await sourceUser.get(`/export?format=${format}`);
      expect(file.headers['content-disposition']).to.equal(`attachment; filename="todos.${format}"`);
      await importFile(targetUser, file.bytes);
      expect(await targetUser.ok('GET', '/todos')).to.eql(await sourceUser.ok('GET', '/todos'));
    });
  }
});

describe('an import', () => {
  const stack = useStack();
  const FORMATS = {
    'outlook.csv': 'outlook',
    'spreadsheet.csv': 'csv',
    'takeout.json': 'takeout',
    'tasks.ics': 'ics',
    'ticktick.csv': 'ticktick',
    'todo.txt': 'todotxt',
    'todoist.csv': 'todoist',
  };

  for (const [name, format] of Object.entries(FORMATS)) {
    it(`of ${name} creates what its dry run showed`, async () => {
      const user = await stack.user();
      const file = readFileSync(join(FIXTURES, name));
      const preview = await user.ok('POST', '/imports?dryRun=true', file);
      expect(preview.format).to.equal(format);
      expect(await user.ok('GET', '/todos')).to.eql([]);
      expect(await importFile(user, file)).to.deep.include({
        imported: preview.total,
        problems: preview.problems,
        warnings: preview.warnings,
      });
      const todos = await user.ok('GET', '/todos');
      expect(todos.length).to.equal(preview.total).and.be.above(0);
      for (const todo of preview.todos) expect(todos.find(({ id }) => id === todo.id)).to.deep.include(todo);
    });
  }

  it('adds nothing the second time and undoes no edit, while two identical rows stay two todos', async () => {
    const user = await stack.user();
    const file = 'Task,Priority\nSame,low\nSame,low\n,high\nOther,low\n';
    const started = await user.post('/imports', file);
    expect(started.headers.location).to.equal(`${stack.outputs.apiUrl}/imports/${started.body.id}`);
    expect((await waitForImport(user, started.body)).problems.map(({ line }) => line)).to.eql([4]);
    expect((await (await stack.user()).get(started.headers.location)).status).to.equal(404);
    const [first, second] = await user.ok('GET', '/todos?q=Same');
    await user.ok('PATCH', `/todos/${first.id}`, { description: 'Edited' });
    await user.ok('DELETE', `/todos/${second.id}`);
    const edited = await user.ok('GET', '/todos');
    expect(await importFile(user, file)).to.include({ imported: 0, skipped: 3 });
    expect(await user.ok('GET', '/todos')).to.eql(edited);
  });

  it('names a row that another file has brought in already', async () => {
    const user = await stack.user();
    const buildProjectCsv = (task) => `TYPE,CONTENT,PRIORITY,INDENT\ntask,Send invoice,4,1\ntask,${task},4,2`;
    await importFile(user, buildProjectCsv('Print it'));
    const warnings = [{ line: 2, message: 'A row is skipped, as it was imported before: "Send invoice" (line 2).' }];
    expect((await user.ok('POST', '/imports?dryRun=true', buildProjectCsv('Post it'))).warnings).to.eql(warnings);
    expect(await importFile(user, buildProjectCsv('Post it'))).to.deep.include({ imported: 1, skipped: 1, warnings });
  });

  it('reads a workbook by the columns that it is given', async () => {
    const user = await stack.user();
    const file = buildWorkbook({ Lap: [[new Date('2099-05-01'), 'Iroda', 'Fűnyírás']] });
    expect((await user.post('/imports', file)).body.fieldErrors).to.have.keys('columns');
    expect((await user.post('/imports?columns=title', file)).body.code).to.equal('validation_failed');
    await waitForImport(user, await user.ok('POST', '/imports?header=false&columns=dueDate,,description', file));
    const [todo] = await user.all('/todos');
    expect(todo).to.include({ description: 'Fűnyírás', dueDate: '2099-05-01', notes: 'Column 2: Iroda' });
  });

  it("brings back no deleted todo after the user's time zone has changed", async () => {
    const user = await stack.user();
    const file = 'Task,Created\nA,2026-01-01\n';
    await importFile(user, file);
    await user.ok('DELETE', `/todos/${(await user.ok('GET', '/todos'))[0].id}`);
    await user.ok('PATCH', '/me', { timeZone: 'Europe/Berlin' });
    expect(await importFile(user, file)).to.include({ imported: 0, skipped: 1 });
  });

  it('does not start when a dry run was meant', async () => {
    const user = await stack.user();
    for (const query of ['dryRun', 'dryRun=', 'dry_run=true', 'dryrun=true']) {
      expect((await user.post(`/imports?${query}`, 'milk')).body.fieldErrors, query).to.have.keys('dryRun');
    }
  });

  it('resumes without duplicates when its worker is killed', async () => {
    const user = await stack.user();
    let writeCount = 0;
    stack.hooks.call = async (call, proceed) => {
      const response = await proceed(call);
      if (call.principal.name !== 'todo-worker' || call.operation !== 'PutItem' || ++writeCount !== 30) return response;
      return killWorker(stack);
    };
    expect(await importFile(user, buildLines(55))).to.include({ imported: 55, skipped: 0 });
    expect(writeCount).to.be.at.least(55);
    stack.skipVisibility();
    await stack.settled();
    expect(await user.all('/todos')).to.have.length(55);
    expect(await user.all('/history')).to.have.length(55);
  });

  it('is refused, with the cause, for ambiguous dates, a PDF, or too much', async () => {
    const user = await stack.user();
    const ambiguous = 'Task,Due\nA,03/04/2027\n';
    expect((await user.post('/imports', ambiguous)).body.detail).to.include('dateOrder=');
    expect((await user.ok('POST', '/imports?dryRun=true&dateOrder=dmy', ambiguous)).todos[0].dueDate).to.equal(
      '2027-04-03',
    );
    expect((await user.post('/imports', '%PDF-1.7\n')).body.detail).to.include('PDF');
    expect((await user.post('/imports', buildLines(20_001))).body).to.include({ status: 413, code: 'too_large' });
    expect((await user.post('/imports', Buffer.alloc(4 * 2 ** 20 + 1, 'a'))).body).to.include({
      status: 413,
      code: 'too_large',
    });
  });

  it('loses no accent to a text Content-Type, under which the gateway damages what is not UTF-8', async () => {
    const user = await stack.user();
    const text = 'Task,Priority\nCafé,low\n';
    for (const file of [Buffer.from(text, 'latin1'), Buffer.from(`\ufeff${text}`, 'utf16le')]) {
      expect((await user.ok('POST', '/imports?dryRun=true', file)).todos[0].description).to.equal('Café');
      const corrupted = await user.post('/imports?dryRun=true', file, { 'content-type': 'text/csv' });
      expect(corrupted.body.detail).to.include('application/octet-stream');
    }
    const ascii = await user.post('/imports?dryRun=true', Buffer.from('\ufeffTask,Priority\nTea,low', 'utf16le'), {
      'content-type': 'text/csv',
    });
    expect(ascii.body.todos[0].description).to.equal('Tea');
  });

  it('shows on the command line how a file is read, and takes corrections', async () => {
    const file = join(createTemporaryDirectory(), 'tasks.csv');
    writeFileSync(file, Buffer.from('Zap\xb3a\xe6;2099-05-01\nUmyj;jutro\n', 'latin1'));
    const runDryRun = (...flags) => runCli('import', file, '--data', stack.data, '--dry-run', ...flags);
    expect((await runDryRun()).stderr).to.match(/--encoding [\w-]+,/);
    const encoding = ['--encoding', 'windows-1250'];
    expect((await runDryRun(...encoding)).stderr).to.include('--columns description,,dueDate, with --no-header');
    expect((await runDryRun(...encoding, '--no-header', '--columns', 'description,dueDate')).stdout)
      .to.include('Columns: Column 1 → description, Column 2 → dueDate')
      .and.include('Zapłać (normal, due 2099-05-01)')
      .and.match(/1 warning:\n.*"jutro" \(line 2\)/);
  });

  it('runs from the command line, with a summary', async () => {
    const file = join(createTemporaryDirectory(), 'tasks.csv');
    writeFileSync(file, 'Task;Due\nA;03/04/2027\n;04/04/2027\n');
    const refused = await runCli('import', file, '--data', stack.data, '--user', 'importer');
    expect(refused.code).to.equal(1);
    expect(refused.stderr).to.include('--date-order');
    expect((await runCli('import', file, '--url', stack.outputs.apiUrl)).stderr).to.include('Pass --token');
    const token = await stack.token('importer');
    const { code, stdout } = await runCli(
      'import',
      file,
      '--url',
      stack.outputs.apiUrl,
      '--token',
      token,
      '--date-order',
      'mdy',
    );
    expect(code).to.equal(0);
    expect(stdout).to.include('Imported 1 of 1').and.include('line 3:');
    expect((await stack.as(toBearerHeaders(token)).ok('GET', '/todos'))[0].dueDate).to.equal('2027-03-04');
  });
});
