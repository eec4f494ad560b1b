import { appendFileSync, cpSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'chai';
import { describeLatestRelease, describeReleases, RELEASES } from '../release/releases.ts';
import { copyCheckout } from '../support/checkout.ts';
import { isFullRun } from '../support/scale.ts';
import { createPulumiStack, SKIP_PREVIEW_FLAGS } from './engine.ts';
import { expectCommandSuccess, useSandboxEnv } from './tools.ts';

/** For every release, test/release/resources.test.ts also checks that no URN changes, which is what the CLI compares. */
const FIRST_PROD_RELEASE_NUMBER = isFullRun ? 1 : RELEASES.length;

describe('the Pulumi CLI', () => {
  const sandboxEnv = useSandboxEnv();

  describeLatestRelease('upgrading a dev stack from release', (release) => {
    it('deletes no stateful resource, and leaves it destroyable', async () => {
      const stack = createPulumiStack('dev', sandboxEnv, copyCheckout(release.root));
      stack.bundlesFile = release.bundlesFile;
      await stack.up();
      const statefulIds = await stack.getStatefulResourceIds();
      const salt = readFileSync(join(stack.directory, 'Pulumi.dev.yaml'), 'utf8').match(/^encryptionsalt: .*\n/m)[0];
      stack.directory = copyCheckout();
      stack.bundlesFile = process.env.TODO_STACK_BUNDLES;
      appendFileSync(join(stack.directory, 'Pulumi.dev.yaml'), salt);
      await stack.up();
      expect(await stack.getStatefulResourceIds()).to.include.members(statefulIds);
      await expectCommandSuccess(stack.runMake('destroy', SKIP_PREVIEW_FLAGS));
      expect(await stack.getResources()).to.eql([]);
    });
  });

  describeReleases(
    'upgrading a prod stack from release',
    (release) => {
      it('deletes no stateful resource', async () => {
        const stack = createPulumiStack('prod', sandboxEnv, copyCheckout(release.root));
        stack.bundlesFile = release.bundlesFile;
        await expectCommandSuccess(stack.run('pulumi', 'stack', 'init', 'prod'));
        // The fixture is a stub of the release's built app.
        await stack.runPulumi('config', 'set', 'todo-stack:clientDirectory', resolve('infra/test/fixtures/app'));
        await stack.up();
        const [statefulIds, { apiUrl, issuer, tableName }] = [
          await stack.getStatefulResourceIds(),
          await stack.getOutputs(),
        ];
        expect(statefulIds).to.include(tableName);

        const currentCheckout = copyCheckout();
        cpSync(join(stack.directory, 'Pulumi.prod.yaml'), join(currentCheckout, 'Pulumi.prod.yaml'));
        stack.directory = currentCheckout;
        stack.bundlesFile = process.env.TODO_STACK_BUNDLES;
        await stack.up();
        expect(await stack.getStatefulResourceIds()).to.include.members(statefulIds);
        expect(await stack.getOutputs()).to.include({ apiUrl, issuer, tableName });
      });
    },
    FIRST_PROD_RELEASE_NUMBER,
  );
});
