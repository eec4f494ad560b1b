import { expect } from 'chai';
import { findDeprecatedInputs, findInvalidActions, findRuleViolations } from './aws-rules.ts';
import { loadRecordedStack } from './stacks.ts';

for (const name of ['dev', 'prod', 'everything']) {
  describe(`the first deployment of the ${name} stack`, () => {
    const stack = {};
    before(async () => Object.assign(stack, await loadRecordedStack(name)));

    it("keeps to AWS's rules for names, ranges and sizes, and uses nothing deprecated", () => {
      expect(stack.resources.flatMap(findRuleViolations)).to.eql([]);
      expect(stack.resources.flatMap(findDeprecatedInputs)).to.eql([]);
    });

    it('warns only of alarms that notify nobody', () => {
      expect(stack.warnings.map((warning) => warning.split('.')[0])).to.eql(
        name === 'prod' ? ['The alarms notify nobody'] : [],
      );
    });

    it('grants only actions that exist, each on the kind of resource that it takes', () => {
      const policies = ['iam/rolePolicy', 'sqs/queuePolicy', 's3/bucketPolicy'].flatMap(stack.all);
      expect(policies.flatMap(stack.getStatements).flatMap(findInvalidActions)).to.eql([]);
    });

    it("keeps each function's resource policy under 20 KB", () => {
      for (const permissions of Map.groupBy(
        stack.getStates('lambda/permission'),
        (permission) => permission.function,
      ).values()) {
        // Lambda stores each permission as a statement that is a few hundred bytes longer than the input.
        expect(JSON.stringify(permissions).length + 300 * permissions.length).to.be.below(20_480);
      }
    });

    it('gives each queue six times the timeout of its worker, and a dead-letter queue that retains for longer', () => {
      const mappings = stack.getStates('lambda/eventSourceMapping').filter(({ startingPosition }) => !startingPosition);
      expect(mappings).not.to.eql([]);
      for (const { eventSourceArn, functionName, batchSize } of mappings) {
        const queue = stack.find('sqs/queue', 'arn', eventSourceArn).state;
        const { deadLetterTargetArn, maxReceiveCount } = JSON.parse(queue.redrivePolicy);
        expect(queue.visibilityTimeoutSeconds).to.be.at.least(
          6 * stack.find('lambda/function', 'arn', functionName).state.timeout,
        );
        expect(stack.find('sqs/queue', 'arn', deadLetterTargetArn).state.messageRetentionSeconds).to.be.above(
          queue.messageRetentionSeconds,
        );
        expect(maxReceiveCount).to.be.at.least(5);
        expect(batchSize).to.be.at.most(10);
      }
    });

    it('reads the stream from its start with at most two readers, and stores failed batches in S3', () => {
      const readers = stack
        .getStates('lambda/eventSourceMapping')
        .filter(({ eventSourceArn }) => eventSourceArn.includes('/stream/'));
      expect(readers.length).to.be.within(1, 2);
      for (const reader of readers) {
        expect(reader).to.include({ startingPosition: 'TRIM_HORIZON', bisectBatchOnFunctionError: true });
        expect(reader.maximumRetryAttempts).to.be.above(0);
        expect(reader.destinationConfig.onFailure.destinationArn).to.match(/^arn:aws:s3:::/);
      }
    });

    it('makes whatever AWS verifies at creation a dependency', () => {
      const { all, find, getRolePolicy, dependsOn } = stack;
      const [stage] = all('apigatewayv2/stage');
      const queueSubscriptions = all('sns/topicSubscription').filter(({ state }) => state.protocol === 'sqs');
      const findQueuePolicy = (arn) => find('sqs/queuePolicy', 'queueUrl', find('sqs/queue', 'arn', arn).state.url);
      const relay = all('lambda/eventSourceMapping').find(({ logicalName }) => logicalName === 'todo-relay');
      const requiredDependencies = [
        ...all('lambda/function').map((lambda) => [
          lambda,
          find('cloudwatch/logGroup', 'name', lambda.state.loggingConfig.logGroup),
        ]),
        ...all('lambda/eventSourceMapping').map((mapping) => [
          mapping,
          getRolePolicy(find('lambda/function', 'arn', mapping.state.functionName)),
        ]),
        ...all('apigatewayv2/route').map((route) => [stage, route]),
        ...all('apigatewayv2/apiMapping').flatMap((mapping) => [
          [mapping, stage],
          [mapping, all('acm/certificateValidation')[0]],
        ]),
        ...all('cloudwatch/eventTarget').map((target) => [
          target,
          find('lambda/permission', 'sourceArn', find('cloudwatch/eventRule', 'name', target.state.rule).state.arn),
        ]),
        ...all('s3/bucketPolicy').map((policy) => [
          policy,
          find('s3/bucketPublicAccessBlock', 'bucket', policy.state.bucket),
        ]),
        // User-defined event handlers receive only the events published after their subscription is created.
        ...queueSubscriptions.flatMap((subscription) =>
          subscription.logicalName.startsWith('todo-on-') ? [] : [[relay, subscription]],
        ),
        ...queueSubscriptions.flatMap((subscription) => [
          [subscription, findQueuePolicy(subscription.state.endpoint)],
          [subscription, findQueuePolicy(JSON.parse(subscription.state.redrivePolicy).deadLetterTargetArn)],
        ]),
      ];
      expect(
        requiredDependencies
          .filter(([dependent, dependency]) => !dependsOn(dependent, dependency))
          .map((pair) => pair.map(({ urn }) => urn)),
      ).to.eql([]);
    });
  });
}

describe('a preview, in which every output is unknown', () => {
  it('shows exactly the resources that the deployment makes', async () => {
    const getUrns = async (name) => (await loadRecordedStack(name)).resources.map(({ urn }) => urn);
    expect(await getUrns('preview')).to.have.members(await getUrns('everything'));
  });
});

describe('the checks themselves', () => {
  it('find a long name, a deprecated input and an invalid action', () => {
    const role = { kind: 'iam/role', type: 'aws:iam/role:Role', logicalName: 'role' };
    expect(findRuleViolations({ ...role, state: { name: 'x'.repeat(65) } })).to.eql(['role.name']);
    const bucket = { kind: 's3/bucket', type: 'aws:s3/bucket:Bucket', logicalName: 'bucket' };
    expect(findDeprecatedInputs({ ...bucket, inputs: { acl: 'private', tags: {} } })).to.eql(['bucket.acl']);
    expect(findInvalidActions({ Action: ['dynamodb:GetItem', 'dynamodb:ListStreams'], Resource: '*' })).to.eql([
      'dynamodb:GetItem',
    ]);
  });
});
