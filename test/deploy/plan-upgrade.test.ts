import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'chai';
import { parse } from 'yaml';
import { STACKS } from '../../infra/test/stacks.ts';
import { clientDirectory, FULL_CONFIG_BY_RELEASE } from '../release/configs.ts';
import { describeReleases, RELEASES } from '../release/releases.ts';
import { getRecording } from '../support/recordings.ts';
import { createTofuWorkspace, findDataLosses, usePlanEnv } from './tofu.ts';
import { STATEFUL_KINDS } from './tools.ts';

describe("Terraform's AWS provider", () => {
  const sandboxEnv = usePlanEnv();

  describeReleases('upgrading a stack with every option from release', (release) => {
    it('replaces no stateful resource', async () => {
      const options = { stack: 'everything', config: FULL_CONFIG_BY_RELEASE[release.number] };
      const tofu = await createTofuWorkspace(sandboxEnv);
      // Planning is slow, so it omits what cannot lose data, except for one function that the upgrade must update.
      const selectResources = ({ resources }) =>
        resources.filter(
          ({ kind, logicalName }) =>
            STATEFUL_KINDS.includes(kind) || (kind === 'lambda/function' && logicalName === 'todo-api'),
        );
      await tofu.simulateCreate(selectResources(await getRecording({ ...options, release })));
      const plan = await tofu.plan(selectResources(await getRecording(options)));
      expect(findDataLosses(plan)).to.eql([]);
      expect(plan.changes.find(({ address }) => address === 'aws_lambda_function.todo-api').change.actions).to.eql([
        'update',
      ]);
    });
  });

  describeReleases(
    'upgrading from release',
    (release) => {
      it('replaces nothing in the dev and prod stacks', async () => {
        const [previous, current] = [[], []];
        for (const stack of ['dev', 'prod']) {
          const { config } = parse(readFileSync(join(release.root, `Pulumi.${stack}.yaml`), 'utf8'));
          if (stack === 'prod') config.clientDirectory = clientDirectory;
          const before = await getRecording({ stack, config, release });
          const after = new Map(
            (await getRecording(STACKS[stack])).resources.map((resource) => [resource.urn, resource]),
          );
          // Planning is slow, so both stacks share one plan, which omits the resources whose inputs are unchanged.
          const qualifyName = (resource) => ({ ...resource, logicalName: `${stack}-${resource.logicalName}` });
          const changed = before.resources.filter(
            ({ urn, inputs }) => !isDeepStrictEqual(inputs, after.get(urn)?.inputs),
          );
          previous.push(...changed.map(qualifyName));
          current.push(...changed.flatMap(({ urn }) => after.get(urn) ?? []).map(qualifyName));
        }
        const tofu = await createTofuWorkspace(sandboxEnv);
        await tofu.simulateCreate(previous);
        const plan = await tofu.plan(current);
        expect(plan.changes.map(({ name }) => name)).to.include.members(['dev-todo-api', 'prod-todo-api']);
        expect(findDataLosses(plan)).to.eql([]);
        // These three routes have moved to the function `people`, and a permission cannot change its function.
        const isMoved = (address) => /^aws_lambda_permission\..*-(getUser|listUsers|patchUser)$/.test(address);
        const replaced = plan.changes.filter(({ address, change }) => change.replace_paths && !isMoved(address));
        expect(replaced.map(({ address, change }) => `${address}: ${change.replace_paths}`)).to.eql([]);
      });
    },
    RELEASES.length,
  );
});
