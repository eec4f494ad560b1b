import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { installPackage } from '../support/package.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { createPulumiStack } from './engine.ts';
import { expectCommandSuccess, useSandboxEnv } from './tools.ts';

describe('the Pulumi CLI, with the example and the packed package', () => {
  const stack = createPulumiStack('dev', useSandboxEnv(), createTemporaryDirectory());
  before(async () => {
    // The package must build the bundles from its own files.
    stack.bundlesFile = undefined;
    await installPackage(stack.directory);
    cpSync(join(stack.directory, 'node_modules/todo-stack/example'), stack.directory, {
      recursive: true,
      force: false,
    });
  });

  it('previews it and deploys it, with its own table and routes', async () => {
    await expectCommandSuccess(stack.run('pulumi', 'stack', 'init', 'dev'));
    await stack.runPulumi('config', 'set', 'aws:region', 'eu-west-1');
    await stack.runPulumi('up', '--yes');
    const outputs = await stack.getOutputs();
    expect(outputs).to.include.keys('userPoolId', 'tableName', 'redrive');
    expect(outputs.apiUrl).to.match(/^https:.*eu-west-1.*\/v1$/);
    const resources = await stack.getResources();
    expect(resources.map(({ inputs }) => inputs?.routeKey)).to.include.members(['PUT /journal/{day}', 'GET /todos']);
    expect(resources.map(({ urn }) => urn)).to.include('urn:pulumi:dev::journal::aws:dynamodb/table:Table::journal');
  });
});
