import { expect } from 'chai';
import { getRecordedResource } from '../support/recordings.ts';
import { useStack } from '../support/stack.ts';
import { waitUntil } from '../support/wait.ts';

function revokeAction(recording, role, action) {
  const { state } = getRecordedResource(recording, 'iam/rolePolicy', role);
  const policy = JSON.parse(state.policy);
  for (const statement of policy.Statement) statement.Action = statement.Action.filter((granted) => granted !== action);
  state.policy = JSON.stringify(policy);
}

function removeResource(recording, kind, name) {
  recording.resources.splice(recording.resources.indexOf(getRecordedResource(recording, kind, name)), 1);
}

describe('a program that lacks a permission', () => {
  const stack = useStack({
    edit(recording) {
      revokeAction(recording, 'todo-api', 'dynamodb:DeleteItem');
      revokeAction(recording, 'todo-archiver', 'dynamodb:GetRecords');
      removeResource(recording, 'lambda/permission', 'todo-getTodo');
      removeResource(recording, 'lambda/permission', 'todo-feed-authorizer');
      removeResource(recording, 'sqs/queuePolicy', 'todo-history');
      removeResource(recording, 'apigatewayv2/route', 'todo-listArchive');
    },
  });
  const getDenials = () => stack.observed.denials.map(({ principal, action }) => `${principal} ${action}`);

  it('fails the request that needs the action, and no other', async () => {
    const user = await stack.user();
    await user.save('a');
    expect((await user.delete('/todos/a')).body).to.include({ status: 500, code: 'internal_error' });
    expect(await user.ok('GET', '/todos')).to.have.length(1);
    expect(getDenials()).to.include('todo-api dynamodb:DeleteItem');
  });

  it('gets a 500 from the gateway where it may not invoke a function or an authorizer', async () => {
    const failure = { status: 500, body: { message: 'Internal Server Error' } };
    expect(await (await stack.user()).get('/todos/a')).to.deep.include(failure);
    expect(await stack.as().get('/feeds/todos.csv?key=x')).to.deep.include(failure);
  });

  it('answers 404 for a route that it does not have', async () => {
    const { status } = await fetch(`${stack.outputs.apiUrl}/archive`);
    expect(status).to.equal(404);
  });

  it("cannot deliver to a queue without that queue's policy", async () => {
    const user = await stack.user();
    await user.save('a');
    await waitUntil(() => expect(stack.queue('history-dead').getDepth().visible).to.be.above(0));
    expect(await user.ok('GET', '/history')).to.eql([]);
  });

  it("is told of a mapping that its function's role cannot read", () => {
    expect(getDenials()).to.include('todo-archiver dynamodb:GetRecords');
  });

  it('shows the missing action in the console', async () => {
    expect(await (await fetch(stack.outputs.consoleUrl)).text()).to.include(
      '<td>todo-archiver</td><td>dynamodb:GetRecords</td>',
    );
  });
});
