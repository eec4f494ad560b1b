import { expect } from 'chai';
import { Settings } from '../../infra/src/settings/schema.ts';
import { ALL_SETTINGS_STACK, STACKS } from '../../infra/test/stacks.ts';
import { getConfiguredRegion } from '../../local/src/program/record.ts';
import { getRecordedResource, getRecording } from '../support/recordings.ts';
import { createTofuWorkspace, findDataLosses, usePlanEnv } from './tofu.ts';

const getErrorMessage = (promise) => promise.then(() => 'The promise did not reject', String);

describe("Terraform's AWS provider", () => {
  const sandboxEnv = usePlanEnv();

  it('is tested with every option but the two that exclude others', () => {
    const testedKeys = [...Object.keys(ALL_SETTINGS_STACK.config), 'webhookAllowHosts', 'alarmTopicArn'];
    expect(testedKeys).to.include.members(Object.keys(Settings.entries));
  });

  for (const name of ['dev', 'prod', 'everything']) {
    it(`validates and plans the ${name} stack, and warns of nothing`, async () => {
      const { resources } = await getRecording(STACKS[name]);
      const { changes, warnings } = await (
        await createTofuWorkspace(sandboxEnv, getConfiguredRegion(STACKS[name].config))
      ).plan(resources);
      expect(warnings).to.eql([]);
      expect(changes.map(({ change }) => change.actions)).to.eql(resources.map(() => ['create']));
    });
  }

  describe('detects an injected fault:', () => {
    const SAMPLE_RESOURCE_KINDS = {
      table: 'dynamodb/table',
      users: 'cognito/userPool',
      jobs: 'sqs/queue',
      api: 'lambda/function',
    };
    let tofu = {};
    before(async () => {
      tofu = await createTofuWorkspace(sandboxEnv);
      await tofu.simulateCreate(await getMutatedResources(() => {}));
    });

    /** Returns a sample of the dev stack's resources, after applying `mutate` to them. */
    async function getMutatedResources(mutate) {
      const recording = await getRecording(STACKS.dev);
      const samples = Object.entries(SAMPLE_RESOURCE_KINDS).map(([name, kind]) => [
        name,
        getRecordedResource(recording, kind, `todo-${name}`),
      ]);
      mutate(Object.fromEntries(samples));
      return samples.map(([, resource]) => resource);
    }

    it('a resource or an input that has no translation', async () => {
      const kind = await getMutatedResources(({ jobs }) => Object.assign(jobs, { kind: 'sqs/pipe' }));
      expect(await getErrorMessage(tofu.plan(kind))).to.include('no resource type for todo-jobs, a sqs/pipe');
      const input = await getMutatedResources(({ table }) => Object.assign(table.inputs.ttl, { days: 1 }));
      expect(await getErrorMessage(tofu.plan(input))).to.include('no argument for todo-table.ttl.days');
    });

    it('a value that is out of range', async () => {
      const resources = await getMutatedResources(({ api }) => Object.assign(api.inputs, { memorySize: 64 }));
      expect(await getErrorMessage(tofu.plan(resources))).to.include('expected memory_size to be in the range');
    });

    it('an attribute of the table that no key uses', async () => {
      const resources = await getMutatedResources(({ table }) =>
        table.inputs.attributes.push({ name: 'due', type: 'S' }),
      );
      expect(await getErrorMessage(tofu.plan(resources))).to.include('all attributes must be indexed');
    });

    it('changes that would replace the table and the pool', async () => {
      const resources = await getMutatedResources(({ table, users }) => {
        Object.assign(table.inputs, { hashKey: 'sk', rangeKey: 'pk' });
        users.inputs.usernameConfiguration.caseSensitive = true;
      });
      const dataLosses = findDataLosses(await tofu.plan(resources)).join('\n');
      expect(dataLosses)
        .to.match(/todo-users: username_configuration/)
        .and.match(/todo-table: .*hash_key/);
    });
  });
});
