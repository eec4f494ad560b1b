import { expect } from 'chai';
import { inspectRecording } from '../../infra/test/stacks.ts';
import { coversResource, parsePolicyStatements } from '../../local/src/iam/policy.ts';
import { getRecording } from '../support/recordings.ts';
import { readUsage } from '../support/usage-log.ts';

/** Grants that only AWS itself exercises, as patterns of an action and its resource. */
const USED_BY_AWS = [
  // Lambda's X-Ray daemon sends the segments, and reports on itself.
  /^xray:(PutTraceSegments|PutTelemetryRecords) /,
  // SNS makes this call when it publishes an SMS message.
  /^sms-voice:SendTextMessage /,
  // SES checks this when the sender's identity has a default configuration set.
  /^ses:SendEmail .*:configuration-set\//,
];

describe('least privilege', () => {
  it('grants no role an action on a resource that no test used', async () => {
    const usedGrants = readUsage('grants');
    const providers = [{ name: 'shared', kind: 'secret', issuer: 'a', audience: 'a', secret: 'a'.repeat(32) }];
    const stack = inspectRecording(
      await getRecording({ config: { providers, email: { from: 'todo@example.com' }, sms: true, tracing: true } }),
    );

    const unused = stack.all('lambda/function').flatMap((lambda) =>
      parsePolicyStatements(stack.getRolePolicy(lambda).state.policy).flatMap((statement) =>
        statement.Action.filter(
          (action) => !USED_BY_AWS.some((pattern) => pattern.test(`${action} ${statement.Resource}`)),
        )
          .filter(
            (action) =>
              !usedGrants.some(
                (grant) =>
                  grant.principal === lambda.logicalName &&
                  grant.action === action &&
                  coversResource(statement, grant.resource),
              ),
          )
          .map((action) => `${lambda.logicalName} ${action} ${statement.Resource ?? ''}`),
      ),
    );
    expect(unused).to.eql([]);
  });
});
