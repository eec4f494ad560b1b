import { expect } from 'chai';
import { isAllowedByStatements, parsePolicyStatements } from '../src/iam/policy.ts';

const TABLE = 'arn:aws:dynamodb:us-east-1:0:table/todos';
const QUERY_STATEMENT = { Effect: 'Allow', Action: 'dynamodb:Query', Resource: TABLE };

const isAllowed = (Statement, request = {}) =>
  isAllowedByStatements(parsePolicyStatements(JSON.stringify({ Version: '2012-10-17', Statement })), {
    action: 'dynamodb:Query',
    resource: TABLE,
    ...request,
  });

describe('local IAM', () => {
  it('allows exactly the named action on the named resource', () => {
    expect(isAllowed([QUERY_STATEMENT])).to.equal(true);
    expect(isAllowed([])).to.equal(false);
    expect(isAllowed([QUERY_STATEMENT], { action: 'dynamodb:Scan' })).to.equal(false);
    expect(isAllowed([QUERY_STATEMENT], { resource: `${TABLE}/index/gsi1` })).to.equal(false);
    expect(
      isAllowed([{ ...QUERY_STATEMENT, Action: 'dynamodb:Q*', Resource: `${TABLE}/*` }], {
        resource: `${TABLE}/index/gsi1`,
      }),
    ).to.equal(true);
  });

  it('gives Deny precedence over Allow', () => {
    expect(isAllowed([QUERY_STATEMENT, { ...QUERY_STATEMENT, Effect: 'Deny', Resource: '*' }])).to.equal(false);
  });

  it('evaluates NotResource, conditions and principals', () => {
    expect(isAllowed([{ ...QUERY_STATEMENT, Resource: undefined, NotResource: 'arn:aws:dynamodb:*' }])).to.equal(false);
    const sourceRestrictedStatement = {
      ...QUERY_STATEMENT,
      Principal: { Service: 'sns.amazonaws.com' },
      Condition: { ArnEquals: { 'aws:SourceArn': 'ours' } },
    };
    const isSourceAllowed = (service, source) =>
      isAllowed([sourceRestrictedStatement], { service, context: source && { 'aws:SourceArn': source } });
    expect([
      isSourceAllowed('sns.amazonaws.com', 'ours'),
      isSourceAllowed('sns.amazonaws.com', 'theirs'),
      isSourceAllowed('sns.amazonaws.com'),
      isSourceAllowed('s3.amazonaws.com', 'ours'),
    ]).to.eql([true, false, false, false]);
  });

  it('denies everything if a policy has an unsupported element', () => {
    expect(
      isAllowed([QUERY_STATEMENT, { ...QUERY_STATEMENT, Condition: { Bool: { 'aws:SecureTransport': 'true' } } }]),
    ).to.equal(false);
    expect(isAllowed([{ Effect: 'Allow', NotAction: 's3:*', Resource: '*' }])).to.equal(false);
  });
});
