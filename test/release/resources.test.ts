import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { parse } from 'yaml';
import { getRecording } from '../support/recordings.ts';
import { clientDirectory, FULL_CONFIG_BY_RELEASE } from './configs.ts';
import { describeReleases } from './releases.ts';

/** For each stateful resource kind, the inputs whose change would replace the resource or delete part of it. */
const IMMUTABLE_INPUTS_BY_KIND = {
  'dynamodb/table': ['name', 'hashKey', 'rangeKey', 'attributes', 'globalSecondaryIndexes', 'streamViewType', 'ttl'],
  'cognito/userPool': ['name', 'usernameAttributes', 'aliasAttributes', 'usernameConfiguration', 'schemas'],
  'cognito/userPoolClient': ['userPoolId', 'generateSecret'],
  's3/bucket': ['bucket', 'bucketPrefix'],
  'sqs/queue': ['name', 'namePrefix', 'fifoQueue'],
  'sns/topic': ['name', 'namePrefix', 'fifoTopic'],
  'ssm/parameter': ['name'],
  'cloudwatch/logGroup': ['name', 'namePrefix'],
  // The API's id is in every feed's URL.
  'apigatewayv2/api': ['protocolType'],
};

describeReleases('a stack that was deployed with release', (release) => {
  it('is tested with every config key of the release', async () => {
    const { Settings } = await release.import('infra/src/settings/schema.ts');
    expect(FULL_CONFIG_BY_RELEASE[release.number]).to.have.keys(Object.keys(Settings.entries));
  });

  for (const stack of ['dev', 'prod', 'everything']) {
    describe(`as ${stack}`, () => {
      let previous = {};
      let current = {};
      before(async () => {
        const config =
          stack === 'everything' ? FULL_CONFIG_BY_RELEASE[release.number] : readReleaseStackConfig(release, stack);
        previous = await getRecording({ stack, config, release });
        current = await getRecording({ stack, config });
      });

      it('keeps the name of every resource', () => {
        const getUrns = ({ resources }) => resources.map(({ urn }) => urn);
        // Removed on purpose: the lifecycle rule that expired failed stream batches, and the alarms that others cover.
        const isRemoved = (urn) =>
          urn.endsWith(':BucketLifecycleConfiguration::todo-failed-batches') ||
          /:MetricAlarm::.*-(errors|throttles|dead-letters|failed-batches)$/.test(urn);
        expect(getUrns(current)).to.include.members(getUrns(previous).filter((urn) => !isRemoved(urn)));
      });

      it('replaces no stateful resource, and keeps each one protected', () => {
        const statefulResources = previous.resources.filter(({ kind }) => kind in IMMUTABLE_INPUTS_BY_KIND);
        expect(statefulResources.map(({ kind }) => kind)).to.include.members(['dynamodb/table', 'cognito/userPool']);
        for (const previousResource of statefulResources) {
          const getImmutableFields = ({ inputs, protect }) => ({
            // Protection may be added, but never removed.
            protect: previousResource.protect && protect,
            inputs: IMMUTABLE_INPUTS_BY_KIND[previousResource.kind].map((key) => inputs[key]),
          });
          expect(
            getImmutableFields(current.resources.find(({ urn }) => urn === previousResource.urn)),
            previousResource.urn,
          ).to.eql(getImmutableFields(previousResource));
        }
      });

      it('keeps its outputs', () => {
        const { redrive, clientConfig, ...scalarOutputs } = previous.outputs;
        const { queues, ...targets } = redrive;
        expect(current.outputs).to.include(scalarOutputs);
        expect(current.outputs.clientConfig).to.include(clientConfig);
        expect(current.outputs.redrive).to.include(targets);
        expect(current.outputs.redrive.queues).to.include.deep.members(queues);
      });
    });
  }
});

function readReleaseStackConfig({ root }, stack) {
  const { config } = parse(readFileSync(join(root, `Pulumi.${stack}.yaml`), 'utf8'));
  return config['todo-stack:hostClient'] ? { ...config, clientDirectory } : config;
}
