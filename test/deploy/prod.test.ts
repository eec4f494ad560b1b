import { expect } from 'chai';
import { copyCheckout } from '../support/checkout.ts';
import { createPulumiStack, SKIP_PREVIEW_FLAGS } from './engine.ts';
import { expectCommandSuccess, useSandboxEnv } from './tools.ts';

describe('the Pulumi CLI, with the prod stack', () => {
  const stack = createPulumiStack('prod', useSandboxEnv());
  before(() => {
    stack.directory = copyCheckout();
  });

  it('previews it and deploys it, with the built app, and changes nothing on a second run', async () => {
    await expectCommandSuccess(stack.runMake('up', '--yes'));
    expect(await stack.getOutputs()).to.include.keys('apiUrl', 'clientUrl', 'dashboardUrl');
    expect((await stack.getResources()).map(({ inputs }) => inputs?.key)).to.include.members([
      'index.html',
      'ngsw-worker.js',
    ]);
    await stack.up('--expect-no-changes');
  });

  it('refuses to destroy any of it', async () => {
    const previous = await stack.getResources();
    const { code, stdout, stderr } = await stack.runMake('destroy', '--yes');
    expect(code).not.to.equal(0);
    expect(stdout + stderr).to.include('because it is protected');
    expect(await stack.getResources()).to.eql(previous);
  });

  it('destroys it once a run with production and deletionProtection false has lifted the protection', async () => {
    for (const key of ['production', 'deletionProtection'])
      await stack.runPulumi('config', 'set', `todo-stack:${key}`, 'false');
    await stack.up();
    await expectCommandSuccess(stack.runMake('destroy', SKIP_PREVIEW_FLAGS));
    expect(await stack.getResources()).to.eql([]);
  });
});
