import { expect } from 'chai';
import { createStageThrottle } from '../src/gateway/throttle.ts';
import { getFailedItemIds } from '../src/lambda/mapping.ts';
import { Deployment } from '../src/program/deployment.ts';

const createDeployment = (kind, state, skip = []) =>
  new Deployment(
    { outputs: {}, components: [], resources: [{ kind, type: kind, logicalName: 'mine', state }] },
    'us-east-1',
    {},
    skip,
  );

describe('the runtime, given a custom program', () => {
  it('rejects a resource kind that is neither supported nor inert', () => {
    expect(() => createDeployment('kinesis/stream', {})).to.throw(/cannot run mine \(kinesis\/stream\)/);
  });

  it('reports all unsupported settings in one error, with advice for each', () => {
    const nameAndArn = { name: 'a', arn: 'a' };
    const resources = Object.entries({
      'lambda/function': {
        ...nameAndArn,
        invokeArn: 'a',
        role: 'a',
        handler: 'a.b',
        runtime: 'python3.13',
        code: 'a.tar',
      },
      'iam/rolePolicyAttachment': { role: 'a', policyArn: 'arn:aws:iam::aws:policy/Other' },
      'sqs/queue': { ...nameAndArn, url: 'a', fifoQueue: true },
    }).map(([kind, state]) => ({ kind, type: kind, logicalName: 'mine', state }));
    const advice =
      /Use nodejs26.x.\n.*a zip file.*\n.*in an aws.iam.RolePolicy.\n.*Use false in place of true.\n.*--skip/;
    expect(() => new Deployment({ outputs: {}, components: [], resources }, 'us-east-1', {})).to.throw(advice);
  });

  it("rejects code that is over Lambda's limit", () => {
    const fileContent = 'x'.repeat(2 ** 20);
    const code = Object.fromEntries(Array.from({ length: 251 }, (_, index) => [`${index}.js`, fileContent]));
    expect(() => createDeployment('lambda/function', { code })).to.throw('250 MB');
  });

  it('omits skipped resources, by name or by type', () => {
    for (const skip of ['mine', 'kinesis/stream'])
      expect(createDeployment('kinesis/stream', {}, [skip]).resources).to.eql([]);
  });

  it("rejects an integration that uses the provider's default payload format", () => {
    const integration = { id: 'a', integrationType: 'AWS_PROXY', integrationUri: 'b' };
    expect(() => createDeployment('apigatewayv2/integration', integration)).to.throw(/payloadFormatVersion/);
  });

  it('throttles everything when a stage gives only one of its two limits', () => {
    const stage = createDeployment('apigatewayv2/stage', {
      name: 'v1',
      autoDeploy: true,
      defaultRouteSettings: { throttlingRateLimit: 50 },
    });
    expect(createStageThrottle(stage.getSingleSpec('apigatewayv2/stage'))('GET /todos')).to.equal(false);
  });

  it('ignores reported failures without ReportBatchItemFailures, and fails a whole batch for an unknown id', () => {
    const buildFailureOutcome = (itemIdentifier) => ({
      result: JSON.stringify({ batchItemFailures: [{ itemIdentifier }] }),
    });
    const mapping = { functionResponseTypes: ['ReportBatchItemFailures'] };
    expect(getFailedItemIds({ functionResponseTypes: [] }, buildFailureOutcome('a'), ['a', 'b'])).to.eql([]);
    expect(getFailedItemIds(mapping, buildFailureOutcome('a'), ['a', 'b'])).to.eql(['a']);
    expect(getFailedItemIds(mapping, buildFailureOutcome('z'), ['a', 'b'])).to.eql(['a', 'b']);
  });
});
