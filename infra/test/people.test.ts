import { expect } from 'chai';
import { getRecording } from '../../test/support/recordings.ts';
import { inspectRecording, loadRecordedStack } from './stacks.ts';

describe("the program's administration of people", () => {
  it("lets only the people function's role call the pool", async () => {
    for (const name of ['prod', 'everything']) {
      const stack = await loadRecordedStack(name);
      const grants = stack.all('iam/rolePolicy').flatMap((policy) =>
        stack
          .getStatements(policy)
          .filter(({ Action }) => Action.some((action) => action.startsWith('cognito')))
          .map(({ Resource }) => [policy.logicalName, Resource]),
      );
      expect(grants).to.eql([['todo-people', stack.getStates('cognito/userPool')[0].arn]]);
    }
  });

  it("puts the hosted app's address in the invitation, and compares the pool with the profiles every 15 minutes", async () => {
    const prod = await loadRecordedStack('prod');
    const { emailMessage } = prod.getStates('cognito/userPool')[0].adminCreateUserConfig.inviteMessageTemplate;
    for (const part of [`href="${prod.outputs.clientUrl}"`, '{username}', '{####}'])
      expect(emailMessage).to.include(part);
    const people = prod.all('lambda/function').find(({ logicalName }) => logicalName === 'todo-people');
    const { rule } = prod.find('cloudwatch/eventTarget', 'arn', people.state.arn).state;
    expect(prod.find('cloudwatch/eventRule', 'name', rule).state.scheduleExpression).to.equal('rate(15 minutes)');
  });

  it('invites each of admins once the sign-in exists, and sends them the alarms unless alarmEmail is set', async () => {
    const admins = ['Root@example.com', 'root@example.com', 'ops@example.org'];
    const stack = inspectRecording(await getRecording({ config: { admins, monitoring: true } }));
    const getAlarmRecipients = ({ getStates }) =>
      getStates('sns/topicSubscription').flatMap(({ protocol, endpoint }) => (protocol === 'email' ? endpoint : []));
    const invocations = stack.all('lambda/invocation');
    expect(invocations.map(({ state }) => JSON.parse(state.input).inviteAdmin)).to.have.members(admins.slice(1));
    for (const kind of ['cognito/userGroup', 'cognito/userPoolClient', 'cognito/userPoolDomain'])
      expect(stack.dependsOn(invocations[0], stack.all(kind)[0]), kind).to.equal(true);
    expect(getAlarmRecipients(stack)).to.have.members(admins.slice(1));
    expect(stack.warnings).to.eql([]);
    expect(getAlarmRecipients(await loadRecordedStack('everything'))).to.eql(['ops@example.com']);
  });
});
