import { cpSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'chai';
import openapiTypes, { astToString } from 'openapi-typescript';
import { runProcess } from '../support/cli.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { useStack } from '../support/stack.ts';

const helloRoute = {
  handler: resolve('infra/test/fixtures/program/hello.ts'),
  scope: 'todos:read',
  openApi: { summary: 'Say nothing', answers: { 204: { description: 'Nothing.' } } },
};

describe('a client that is generated from the OpenAPI document', () => {
  const stack = useStack({ config: { routes: { 'GET /hello': helloRoute } }, background: false });
  const directory = createTemporaryDirectory();
  const modulesDirectory = join(import.meta.dirname, 'node_modules');
  before(async () => {
    const types = await openapiTypes(await stack.as().ok('GET', '/openapi.json'));
    writeFileSync(join(directory, 'api.d.ts'), astToString(types));
    writeFileSync(join(directory, 'package.json'), '{"type": "module"}');
    cpSync(join(import.meta.dirname, 'fixtures/ordinary.ts'), join(directory, 'ordinary.ts'));
    symlinkSync(modulesDirectory, join(directory, 'node_modules'));
  });

  it('compiles valid calls, and rejects invalid values', async () => {
    const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--target', 'es2024', 'ordinary.ts'];
    const compiled = await runProcess([process.execPath, join(modulesDirectory, '.bin/tsc'), ...flags], {
      cwd: directory,
    });
    expect(compiled).to.eql({ code: 0, stdout: '', stderr: '' });
  });

  it('runs the valid calls against the API', async () => {
    const { callApi } = await import(join(directory, 'ordinary.ts'));
    expect(await callApi(stack.outputs.apiUrl, await stack.token('typed'))).to.eql({
      version: '2',
      open: ['b'],
      tags: ['shop'],
      isMissing: true,
      errorMessage: 'There is no such todo.',
      hello: 204,
    });
  });
});
