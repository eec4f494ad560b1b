import { join } from 'node:path';
import { expect } from 'chai';
import { recordProgram } from '../../local/src/program/record.ts';
import { readStackConfig } from '../../local/src/program/stack-file.ts';
import { createTemporaryDirectory } from '../../test/support/recordings.ts';
import { findRuleViolations } from './aws-rules.ts';
import { inspectRecording } from './stacks.ts';

const root = join(import.meta.dirname, 'fixtures/program');
const recordFixtureProgram = (overrides = {}) =>
  recordProgram({
    root,
    stack: 'dev',
    config: readStackConfig('dev', { deletionProtection: true, ...overrides }, root),
    fallbackDirectory: createTemporaryDirectory(),
  });

describe("the component, in a user's program", () => {
  const stack = {};
  before(async () => Object.assign(stack, inspectRecording(await recordFixtureProgram())));
  const findByNamePrefix = (kind, prefix) => stack.all(kind).find(({ logicalName }) => logicalName.startsWith(prefix));

  it('takes arguments that other resources supply', () => {
    expect(stack.getStates('apigatewayv2/api')[0].corsConfiguration.allowOrigins).to.include('https://app.example.com');
    expect(stack.getStates('cognito/userPoolClient')[0].callbackUrls).to.include('https://app.example.com/back');
    const [, provider] = JSON.parse(
      findByNamePrefix('lambda/function', 'todo-authorizer').state.environment.variables.PROVIDERS,
    );
    expect(provider).to.deep.include({ issuer: 'https://id.example.com', audiences: ['api'] });
    expect(stack.getStates('apigatewayv2/domainName')[0].domainNameConfiguration.certificateArn).to.include(
      ':000000000000:',
    );
    expect(stack.getStates('route53/record')[0].zoneId).to.equal('Z1');
  });

  it('validates supplied arguments by the same rules, and names a handler that it cannot bundle', async () => {
    const getErrorMessage = (overrides) => recordFixtureProgram(overrides).catch(({ message }) => message);
    expect(await getErrorMessage({ 'theirs:origin': '*' })).to.include(
      'TodoApi "todo": corsOrigins cannot be a wildcard',
    );
    expect(await getErrorMessage({ 'theirs:handler': '../../app/main-ABCD1234.js' })).to.match(
      /may\.handler cannot be bundled/,
    );
  });

  it('exposes its resources, but keeps them out of the outputs when it is exported whole', () => {
    expect(stack.outputs.whole).to.include.keys('apiUrl').and.not.include.keys('functions');
    const { functions, roles, tables, ...singleResources } = stack.outputs.parts;
    const getPhysicalNames = (kind) => stack.getStates(kind).map(({ name }) => name);
    expect(functions).to.have.members(getPhysicalNames('lambda/function'));
    expect(roles).to.have.members(getPhysicalNames('iam/role'));
    expect(tables).to.have.members(getPhysicalNames('dynamodb/table'));
    expect(singleResources).to.eql({
      api: stack.getStates('apigatewayv2/api')[0].id,
      stage: 'v1',
      authorizer: findByNamePrefix('apigatewayv2/authorizer', 'todo-header').state.id,
      pool: stack.getStates('cognito/userPool')[0].id,
      client: stack.getStates('cognito/userPoolClient')[0].id,
      topic: findByNamePrefix('sns/topic', 'todo-events').state.arn,
    });
  });

  it("gives a user-defined route a role, a log group, alarms, CORS and names that fit AWS's rules", () => {
    const lambda = findByNamePrefix('lambda/function', 'todo-put-');
    const topic = findByNamePrefix('sns/topic', 'todo-events').state.arn;
    const statements = stack.getStatements(stack.getRolePolicy(lambda));
    expect(statements.flatMap(({ Action }) => Action)).to.eql([
      'logs:CreateLogStream',
      'logs:PutLogEvents',
      'dynamodb:GetItem',
      'dynamodb:UpdateItem',
      'sns:Publish',
    ]);
    expect(statements.at(-1).Resource).to.eql([topic]);
    expect(lambda.state.environment.variables.TOPIC).to.equal(topic);
    expect(lambda.state.loggingConfig.logGroup).to.equal(
      findByNamePrefix('cloudwatch/logGroup', 'todo-put-').state.name,
    );
    expect(stack.getStates('cloudwatch/logMetricFilter')).to.containSubset([
      { logGroupName: lambda.state.loggingConfig.logGroup, metricTransformation: { name: 'errors' } },
    ]);
    expect(stack.getStates('apigatewayv2/api')[0].corsConfiguration.allowMethods).to.include('PUT');
    expect(stack.resources.flatMap(findRuleViolations)).to.eql([]);
  });

  it('sends its alarms to alarmTopicArn, creates no alarm topic, and logs no warning', () => {
    const targets = new Set(stack.getStates('cloudwatch/metricAlarm').flatMap(({ alarmActions }) => alarmActions));
    expect([...targets]).to.eql([findByNamePrefix('sns/topic', 'pager').state.arn]);
    expect(findByNamePrefix('sns/topic', 'todo-alarms')).to.equal(undefined);
    expect(stack.warnings).to.eql([]);
  });

  it('makes a resource that uses apiUrl depend on the stage and the mapping', () => {
    for (const kind of ['apigatewayv2/stage', 'apigatewayv2/apiMapping', 'route53/record']) {
      expect(stack.dependsOn(findByNamePrefix('ssm/parameter', 'url'), stack.all(kind)[0]), kind).to.equal(true);
    }
  });

  it('can keep the default endpoint beside a domain, and require a second factor', () => {
    expect(stack.getStates('apigatewayv2/api')[0].disableExecuteApiEndpoint).to.equal(false);
    expect(stack.getStates('cognito/userPool')[0]).to.deep.include({
      mfaConfiguration: 'ON',
      softwareTokenMfaConfiguration: { enabled: true },
    });
  });
});
