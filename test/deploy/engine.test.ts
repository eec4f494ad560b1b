import { cpSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { copyCheckout } from '../support/checkout.ts';
import { createPulumiStack, replaceFileText, SKIP_PREVIEW_FLAGS } from './engine.ts';
import { expectCommandSuccess, useSandboxEnv } from './tools.ts';

const SECRETS = { provider: 'the-secret-of-a-provider-of-32-bytes-or-more', route: 'the-secret-of-a-route' };

describe('the Pulumi CLI', () => {
  const sandboxEnv = useSandboxEnv();

  describe('with the dev stack, and secrets that are set as the docs say', () => {
    const stack = createPulumiStack('dev', sandboxEnv);
    before(() => {
      stack.directory = copyCheckout();
    });

    it('previews it before it exists, with its outputs unknown', async () => {
      const stdout = await expectCommandSuccess(stack.runMake('preview'));
      expect(stdout)
        .to.match(/apiUrl\s*: output<string>/)
        .and.match(/\+ \d{3} to create/);
      expect(await stack.getResources()).to.eql([]);
    });

    it('deploys it', async () => {
      cpSync('infra/test/fixtures/program/hello.ts', join(stack.directory, 'infra/hello.ts'));
      const [provider, route] = ['todo-stack:providers[0]', 'todo-stack:routes["GET /hello"]'];
      const plaintextPairs = [
        ...['name=own', 'kind=secret', 'issuer=backend', 'audience=todos'].map((pair) => `${provider}.${pair}`),
        ...['handler=hello.ts', 'scope=todos:read'].map((pair) => `${route}.${pair}`),
      ];
      await stack.runPulumi('config', 'set-all', '--path', ...plaintextPairs.flatMap((pair) => ['--plaintext', pair]));
      await stack.runPulumi('config', 'set', '--secret', '--path', `${provider}.secret`, SECRETS.provider);
      await stack.runPulumi('config', 'set', '--secret', '--path', `${route}.environment.TOKEN`, SECRETS.route);

      await expectCommandSuccess(stack.runMake('up', '--yes --diff'));
      const { apiUrl, clientConfig } = await stack.getOutputs();
      expect(apiUrl).to.match(/^https:\/\/\w+\.execute-api\.us-east-1\.amazonaws\.com\/v1$/);
      expect(clientConfig).to.include({ apiUrl });
    });

    it('gives the secrets to their resources, and shows them nowhere in the state or the output', async () => {
      for (const secret of Object.values(SECRETS)) {
        expect(stack.findFilesContaining(secret)).to.eql([]);
        expect(stack.commandOutput).not.to.include(secret);
      }
      const decrypted = await stack.runPulumi('stack', 'export', '--show-secrets');
      for (const secret of Object.values(SECRETS)) expect(decrypted).to.include(secret);
    });

    it('changes nothing on a second run, which builds the bundles again in another directory', async () => {
      renameSync(stack.directory, `${stack.directory}-moved`);
      stack.directory += '-moved';
      const { bundlesFile } = stack;
      stack.bundlesFile = undefined;
      await stack.up('--expect-no-changes').finally(() => Object.assign(stack, { bundlesFile }));
    });

    it('detects injected faults: an input that differs each time, a renamed table and a plaintext secret', async () => {
      const getSourcePath = (path) => join(stack.directory, 'infra/src', path);
      replaceFileText(getSourcePath('user-pool.ts'), "'May list users,", "Date.now() + 'May list users,");
      replaceFileText(getSourcePath('common/storage.ts'), "scope.name('archive')", "scope.name('old-todos')");
      replaceFileText(getSourcePath('settings/stack-config.ts'), 'secret(value)', 'value');
      const previous = await stack.getStatefulResourceIds();
      await stack.up();
      expect(await stack.getStatefulResourceIds()).not.to.include.members(previous);
      expect(stack.findFilesContaining(SECRETS.route)).not.to.eql([]);
      expect((await stack.runMake('up', `${SKIP_PREVIEW_FLAGS} --expect-no-changes`)).stderr).to.include(
        'no changes were expected',
      );
    });

    it('destroys it', async () => {
      await expectCommandSuccess(stack.runMake('destroy', SKIP_PREVIEW_FLAGS));
      expect(await stack.getResources()).to.eql([]);
    });
  });
});
