import { appendFileSync, cpSync, existsSync, globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { recordProgram } from '../../local/src/program/record.ts';
import { runProcess, startDev } from '../support/cli.ts';
import { createCaller, sendHttpRequest, toBearerHeaders } from '../support/http.ts';
import { installPackage, readManifest, runOrFail, userEnv } from '../support/package.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { waitUntil } from '../support/wait.ts';

describe('the package', function () {
  this.timeout(600_000);
  const directory = createTemporaryDirectory();
  const writeProjectFile = (name, text) => writeFileSync(join(directory, name), text);
  const bin = join(directory, 'node_modules/.bin/todo-stack');
  const createCliToken = async () => (await runOrFail(directory, 'npx', 'todo-stack', 'token', 'alice')).trim();

  before(() => installPackage(directory));

  it('depends on all that its workspaces depend on, in the same versions, except Pulumi and vendored ones', () => {
    const workspaceDependencies = readManifest('.').workspaces.flatMap((name) =>
      Object.entries(readManifest(name).dependencies),
    );
    const expectedDependencies = Object.fromEntries(
      workspaceDependencies.filter(([name]) => !/^@(todo-stack|pulumi|zip\.js)\//.test(name)),
    );
    expect(readManifest('.').dependencies).to.eql(expectedDependencies);
  });

  it('has one version, shared by its workspaces, its command line and the changelog', async () => {
    const { version, workspaces } = readManifest('.');
    for (const name of [...workspaces, 'client']) expect(readManifest(name).version, name).to.equal(version);
    expect(await runOrFail(directory, 'npx', 'todo-stack', '--version')).to.equal(`${version}\n`);
    const changelog = readFileSync(join(directory, 'node_modules/todo-stack/CHANGELOG.md'), 'utf8');
    expect(/^## (.*)/m.exec(changelog)[1]).to.equal(version);
  });

  it('takes at most 290 MB with its peers', async () => {
    const developmentOnly = '--exclude=node_modules/@typescript';
    expect(Number.parseInt(await runOrFail(directory, 'du', '-sm', developmentOnly, 'node_modules'), 10)).to.be.at.most(
      290,
    );
  });

  it('tells an older Node, in one line, which version it needs', async () => {
    const fakeVersionModule = 'data:text/javascript,Object.defineProperty(process.versions,"node",{value:"24.1.0"})';
    const stderr = `todo-stack needs Node ${readManifest('.').engines.node.slice(2)} or later, and found Node 24.1.0.\n`;
    for (const args of [
      [bin, 'dev'],
      ['-e', "import('todo-stack')"],
      ['-e', "import('todo-stack/testing')"],
    ]) {
      const result = await runProcess([process.execPath, '--import', fakeVersionModule, ...args], { cwd: directory });
      expect(result, args.join(' ')).to.eql({ code: 1, stdout: '', stderr });
    }
  });

  it('continues a series on a Node that has no Temporal', async () => {
    const command = [process.execPath, '--no-harmony-temporal', bin];
    const dataDirectory = createTemporaryDirectory();
    const dev = await startDev(dataDirectory, ['--no-client'], { command, cwd: directory });
    try {
      const alice = createCaller(
        dev.outputs.apiUrl,
        toBearerHeaders((await runOrFail(directory, ...command, 'token', 'alice', '--data', dataDirectory)).trim()),
      );
      await alice.save('a', {
        dueDate: '2099-03-23T09:00:00+01:00',
        repeat: { rule: 'FREQ=WEEKLY', timeZone: 'Europe/Berlin' },
      });
      await runOrFail(directory, ...command, 'done', 'a', '--data', dataDirectory);
      expect(await runOrFail(directory, ...command, 'find', '--data', dataDirectory)).to.include('2099-03-30');
      const dumpFile = join(dataDirectory, 'dump.zip');
      expect(await runOrFail(directory, ...command, 'dump', dumpFile, '--data', dataDirectory)).to.include('Wrote');
      expect(await alice.ok('PATCH', '/todos/a', { done: true })).to.include({ dueDate: '2099-04-06T09:00:00+02:00' });
    } finally {
      await dev.stop();
    }
  });

  it("makes Pulumi download no plugin but AWS's", () => {
    const manifests = globSync('node_modules/**/package.json', { cwd: directory }).map((file) =>
      readFileSync(join(directory, file), 'utf8'),
    );
    const plugins = manifests.filter((text) => /"resource": *true/.test(text)).map((text) => JSON.parse(text).name);
    expect(plugins).to.eql(['@pulumi/aws']);
  });

  it("is excluded from an inline function's archive, which would otherwise exceed Lambda's limit", async () => {
    const script =
      "require('@pulumi/pulumi').runtime.computeCodePaths().then((paths) => console.log([...paths.keys()].join(' ')))";
    const paths = (await runOrFail(directory, process.execPath, '-e', script)).trim().split(' ');
    expect(paths).to.include('node_modules/valibot').and.not.include('node_modules/todo-stack');
  });

  it('has docs whose links all lead to files that are packed', () => {
    const pages = globSync(join(directory, 'node_modules/todo-stack/{README,CHANGELOG,docs/*}.md'));
    const targets = pages.flatMap((page) =>
      (readFileSync(page, 'utf8').match(/(?<=\]\()(?!https?:)[^)#]+/g) ?? []).map((link) => join(dirname(page), link)),
    );
    expect(targets).to.have.length.above(100);
    expect(targets.filter((path) => !existsSync(path))).to.eql([]);
  });

  it('runs the whole product, and leaves nothing running after kill -9', async () => {
    const dev = await startDev(join(directory, '.local'), ['--client-port', '0'], {
      command: [bin],
      cwd: directory,
      env: userEnv,
    });
    const { apiUrl, clientUrl } = dev.outputs;
    try {
      expect(
        await runOrFail(directory, 'npx', 'todo-stack', 'smoke', apiUrl, '--token', await createCliToken()),
      ).to.include('checks passed');
      writeProjectFile('list.txt', 'One\nTwo\n');
      expect(await runOrFail(directory, 'npx', 'todo-stack', 'import', 'list.txt')).to.include('Imported 2 of 2');
      expect(dev.stdout.split('\n')[0]).to.include(clientUrl);
      const script = /<script[^>]* src="([^"]+)"/.exec((await sendHttpRequest(clientUrl)).text)[1];
      expect((await sendHttpRequest(new URL(script, clientUrl).href)).headers['content-type']).to.include('javascript');
      expect((await sendHttpRequest(`${clientUrl}/config.json`)).body).to.include({ apiUrl });
    } finally {
      await dev.stop('SIGKILL');
    }
    await waitUntil(async () =>
      expect(await sendHttpRequest(`${apiUrl}/health`).catch(({ code }) => code)).to.equal('ECONNREFUSED'),
    );
  });

  describe('in the example project', () => {
    before(() =>
      cpSync(join(directory, 'node_modules/todo-stack/example'), directory, { recursive: true, force: false }),
    );
    const editProjectFile = (name, from, to) =>
      writeProjectFile(name, readFileSync(join(directory, name), 'utf8').replace(from, to));

    it('passes its own tests, whose process exits by itself', async () => {
      expect(await runOrFail(directory, 'npm', 'test')).to.match(/pass 2\n.*fail 0\n/);
    });

    it('passes its type check, which rejects an invalid program, route or event handler', async () => {
      await runOrFail(directory, 'npm', 'run', 'check');
      writeProjectFile(
        'events/wrong.ts',
        "import type { EventHandler } from 'todo-stack/handler';\nexport const handler: EventHandler<'todo.created'> = ({ type }, { send }) => type === 'todo.deleted' || send({ type: 'complete' });\n",
      );
      writeProjectFile(
        'wrong.ts',
        "import { TodoApi } from 'todo-stack';\nnew TodoApi('mine', { auth: 'maybe' }).apiUrl.apply((url) => url.toFixed());\n",
      );
      writeProjectFile(
        'routes/wrong.ts',
        "import { type Handler, json } from 'todo-stack/handler';\nexport const handler: Handler = ({ auth }) => json(200, auth.email);\n",
      );
      const { stdout } = await runProcess(['npm', 'run', '--silent', 'check'], { cwd: directory, env: userEnv });
      expect(stdout.match(/^\S+(?=\()|TS\d+/gm)).to.eql([
        ...['events/wrong.ts', 'TS2367', 'events/wrong.ts', 'TS2345'],
        'routes/wrong.ts',
        'TS2339',
        'wrong.ts',
        'TS2322',
        'wrong.ts',
        'TS2551',
      ]);
    });

    it('deploys with the app and the alarms', async () => {
      const config = { hostClient: true, alarmEmail: 'ops@example.com' };
      const { outputs, resources } = await recordProgram({
        root: directory,
        fallbackDirectory: directory,
        stack: 'dev',
        config,
      });
      expect(outputs.apiUrl).to.match(/^https:.*\/v1$/);
      const names = resources.map(({ logicalName }) => logicalName);
      expect(names).to.include.members([
        'journal',
        'todo-api',
        'todo-client/index.html',
        'todo-dashboard',
        'todo-api-errors',
      ]);
    });

    it('runs its routes and its table, with IAM enforced, and reloads on each file change', async () => {
      const dev = await startDev(join(directory, '.local'), ['--no-client'], {
        command: [bin],
        cwd: directory,
        env: userEnv,
      });
      const alice = createCaller(dev.outputs.apiUrl, toBearerHeaders(await createCliToken()));
      const waitForReload = (check) => waitUntil(check, 60_000);
      try {
        // These are the todos that were imported into the built-in program.
        expect(await alice.ok('GET', '/stats')).to.eql({ open: 2, done: 0 });
        expect((await alice.get('/journal/2027-01-31')).body).to.include({ code: 'not_found' });
        await alice.ok('PUT', '/journal/2027-01-31', { text: 'Snow' });
        expect(await alice.ok('GET', '/journal/2027-01-31')).to.eql({ text: 'Snow', done: [] });
        expect((await sendHttpRequest(`${dev.outputs.apiUrl}/stats`)).status).to.equal(401);

        editProjectFile('routes/stats.ts', 'json(200', 'json(203');
        await waitForReload(async () => expect((await alice.get('/stats')).status).to.equal(203));
        editProjectFile('index.ts', 'dynamodb:GetItem', 'dynamodb:Scan');
        await waitForReload(async () => expect((await alice.get('/journal/2027-01-31')).status).to.equal(500));
        await waitForReload(() => expect(dev.stdout + dev.stderr).to.include('dynamodb:GetItem'));
        await waitForReload(() => expect(dev.stdout).to.include('routes/read-entry.ts:8:'));
        appendFileSync(join(directory, 'index.ts'), "new aws.kinesis.Stream('clicks', { shardCount: 1 });\n");
        await waitForReload(() =>
          expect(dev.stdout + dev.stderr).to.include('cannot run clicks (aws:kinesis/stream:Stream)'),
        );
        expect((await alice.get('/stats')).status).to.equal(203);
      } finally {
        await dev.stop('SIGKILL');
      }
    });
  });

  it('is required by a CommonJS program that leaves all of Pulumi.yaml to its defaults', async () => {
    const root = join(directory, 'plain');
    mkdirSync(root);
    writeProjectFile('plain/package.json', '{}');
    writeProjectFile('plain/Pulumi.yaml', 'name: plain\nruntime: nodejs\n');
    writeProjectFile('plain/index.js', "exports.url = new (require('todo-stack').TodoApi)('Mine').apiUrl;\n");
    expect(
      (await recordProgram({ root, fallbackDirectory: directory, stack: 'dev', config: {} })).outputs.url,
    ).to.match(/^https:.*\/v1$/);
  });
});
