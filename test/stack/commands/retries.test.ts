import { expect } from 'chai';
import {
  buildAddCommand,
  buildCommand,
  submitAndGetOutcomes,
  submitAndGetTodo,
  submitCommands,
} from '../../support/commands.ts';
import { createThrottlingError, matchWrite } from '../../support/faults.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';
import { waitUntil } from '../../support/wait.ts';

describe('a command that is sent again', () => {
  const stack = useStack();
  let [user] = [];
  beforeEach(async () => {
    user = await createTestUser(stack);
  });

  it('is applied once if it landed near the end of a long request for its todo', async () => {
    await submitAndGetTodo(user, buildAddCommand({ dueDate: '2031-01-01', repeat: { rule: 'FREQ=DAILY' } }));
    const skip = buildCommand('skip');
    stack.hooks.call = async (call, proceed) => {
      if (matchWrite('TODO#a')(call) && call.body.includes('Edit 58')) {
        stack.hooks.call = undefined;
        await submitAndGetTodo(user, skip);
      }
      return proceed(call);
    };
    const edits = Array.from({ length: 60 }, (_, index) => buildCommand('edit', { set: { notes: `Edit ${index}` } }));
    await submitAndGetTodo(user, ...edits);
    await user.ok('PATCH', '/todos/a', { priority: 'high' });
    expect(await submitAndGetTodo(user, skip)).to.include({ dueDate: '2031-01-02' });
  });

  it('does not delete a todo that has since been imported again', async () => {
    await user.save('a');
    const file = (await user.get('/export')).bytes;
    const deletion = buildCommand('delete');
    await submitAndGetTodo(user, deletion);
    await user.ok('POST', '/imports', file);
    await waitUntil(() => user.ok('GET', '/todos/a'));
    expect(await submitAndGetTodo(user, deletion)).to.include({ id: 'a' });
    await user.ok('GET', '/todos/a');
  });

  it('from the first unknown one finishes a request that uses `needs`, and skips what it should', async () => {
    const [added, refused] = [buildAddCommand(), buildCommand('complete', { todoId: 'missing' })];
    const commands = [
      added,
      refused,
      buildAddCommand({}, { todoId: 'b', needs: added.id }),
      buildAddCommand({}, { todoId: 'c', needs: refused.id }),
    ];
    stack.hooks.call = (call, proceed) =>
      matchWrite('TODO#b')(call) ? Promise.reject(createThrottlingError()) : proceed(call);
    const resendIndex = (await submitAndGetOutcomes(user, ...commands)).indexOf('unknown');
    stack.hooks.call = undefined;
    expect(await submitAndGetOutcomes(user, ...commands.slice(resendIndex))).to.eql([
      'not_found',
      'applied',
      'skipped',
    ]);
    expect((await user.all('/todos')).map(({ id }) => id)).to.eql(['a', 'b']);
  });

  it('in the same request, for another todo, is refused', async () => {
    await submitAndGetTodo(user, buildAddCommand(), buildAddCommand({}, { todoId: 'b' }));
    const command = buildCommand('complete');
    const results = await submitCommands(user, command, command, { ...command, todoId: 'b' });
    expect(results.map(({ outcome, problem }) => problem?.reason ?? outcome)).to.eql([
      'applied',
      'applied',
      'command_id_reused',
    ]);
  });

  it('adds no personal copy after its sender has left the list that it named', async () => {
    const list = await createSharedList(await createTestUser(stack), 'Work');
    await list.addMember(user);
    const command = buildCommand('add', { text: 'Report #Work' });
    expect(await submitAndGetTodo(user, command)).to.include({ listId: list.id });
    await list.remove(user);
    expect((await submitCommands(user, command))[0].problem.reason).to.equal('list_not_found');
    expect(await user.all('/todos')).to.eql([]);
  });

  it('after 40 days counts its dates from `at`', async () => {
    const at = new Date(Date.now() - 40 * 86_400_000).toISOString();
    const { dueDate } = await submitAndGetTodo(user, buildCommand('add', { text: 'Report tomorrow', at }));
    expect(Date.parse(dueDate) - Date.parse(at.slice(0, 10))).to.equal(86_400_000);
  });
});
