import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { copyCheckout } from '../support/checkout.ts';
import { runCli, runProcess, startDev } from '../support/cli.ts';
import { sendHttpRequest } from '../support/http.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { waitUntil } from '../support/wait.ts';

describe('todo-stack dev', () => {
  const dataDirectory = join(createTemporaryDirectory(), 'my data');
  const fixture = {};
  before(async () => {
    fixture.root = copyCheckout();
    fixture.dev = await startDev(dataDirectory, undefined, {
      command: [process.execPath, join(fixture.root, 'bin/todo-stack.js')],
      env: { ...process.env, TODO_STACK_BUNDLES: '' },
    });
  });
  after(() => fixture.dev?.stop());
  const expectOneLineError = (pattern) => (result) => {
    expect(result.code).to.equal(1);
    expect(result.stderr)
      .to.match(/^[^\n]+\n$/)
      .and.match(pattern);
  };

  it('prints a curl line that works when pasted, and logs the request', async () => {
    const line = await waitUntil(() => /^curl .*/m.exec(fixture.dev.stdout)[0]);
    expect((await runProcess(['sh', '-c', line], { cwd: '/' })).stdout).to.equal('[]');
    await waitUntil(() => expect(fixture.dev.stdout).to.match(/200 GET \/v1\/todos \d+ ms/));
  });

  it('explains a busy port, a data directory in use and a wrong flag in one line each', async () => {
    const { port } = new URL(fixture.dev.outputs.apiUrl);
    await runCli('dev', '--no-client', '--data', createTemporaryDirectory(), '--port', port).then(
      expectOneLineError(/Port \d+ is in use.*--port/),
    );
    await runCli('dev', '--no-client', '--data', dataDirectory, '--port', '0').then(
      expectOneLineError(/in use.*--data/),
    );
    await runCli('dev', '--prot', '1').then(expectOneLineError(/--prot/));
    await runCli('dev', '--stack', 'missing').then(expectOneLineError(/Pulumi.missing.yaml/));
    await runCli(
      'dev',
      '--no-client',
      '--data',
      createTemporaryDirectory(),
      '--port',
      '0',
      '--config',
      'atuh=none',
    ).then(expectOneLineError(/todo-stack:atuh.*"auth"/));
    await runCli('token').then(expectOneLineError(/NAME/));
    expect(existsSync(join(dataDirectory, 'outputs.json'))).to.equal(true);
  });

  it('passes the smoke test, which cleans up, and fails it with an expired token', async () => {
    const { apiUrl } = fixture.dev.outputs;
    const token = (await runCli('token', 'smoker', '--data', dataDirectory)).stdout.trim();
    expect((await runCli('smoke', apiUrl, '--token', token)).stdout).to.match(/All \d checks passed/);
    expect((await sendHttpRequest(`${apiUrl}/todos`, { headers: { authorization: `Bearer ${token}` } })).body).to.eql(
      [],
    );
    const expired = (await runCli('token', 'smoker', '--data', dataDirectory, '--expires-in', '-60')).stdout.trim();
    await runCli('smoke', apiUrl, '--token', expired).then(expectOneLineError(/^FAIL save.*403/));
  });

  it("keeps its console from other sites' pages", async () => {
    const url = `${fixture.dev.outputs.consoleUrl}/state.json`;
    expect((await sendHttpRequest(url)).body.resources.map(({ name }) => name)).to.include('todo-api');
    for (const headers of [
      { host: 'rebound.example.com' },
      { origin: 'https://example.com' },
      { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'script' },
    ]) {
      expect((await sendHttpRequest(url, { headers })).status).to.equal(403);
    }
  });

  it('reloads a handler on save, and keeps the last version when a save does not build', async () => {
    const file = join(fixture.root, 'handlers/src/features/reference/routes.ts');
    const getHealthStatus = async () => (await sendHttpRequest(`${fixture.dev.outputs.apiUrl}/health`)).body.status;
    writeFileSync(file, readFileSync(file, 'utf8').replace("status: 'ok'", "status: 'edited'"));
    await waitUntil(async () => expect(await getHealthStatus()).to.equal('edited'), 90_000);
    appendFileSync(file, 'const = ;');
    await waitUntil(() => expect(fixture.dev.stdout).to.include('Not reloaded'));
    expect(fixture.dev.stdout).to.match(
      /still running\.\nThe functions cannot be bundled\..{0,40}\nfeatures\/reference\/routes\.ts:\d+:\d+: ERROR: .*\n(?!\s+at )/,
    );
    expect(await getHealthStatus()).to.equal('edited');
  });

  it('stops cleanly on Ctrl-C', async () => {
    expect(await fixture.dev.stop('SIGINT')).to.eql([0, null]);
    expect(fixture.dev.stderr).to.equal('');
    expect(existsSync(join(dataDirectory, 'outputs.json'))).to.equal(false);
  });
});
