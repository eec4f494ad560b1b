import { expect } from 'chai';
import { runCli } from '../support/cli.ts';
import { buildAddCommand, buildCommand, submitCommands } from '../support/commands.ts';
import { createKeyCaller, createSharedList, createTestUser } from '../support/lists.ts';
import { useStack } from '../support/stack.ts';
import { waitUntil } from '../support/wait.ts';
import { ARCHIVING_CONFIG } from './events/config.ts';

describe('a key without todos:read', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  let [user, key] = [];
  beforeEach(async () => {
    user = await createTestUser(stack);
    key = await createKeyCaller(stack, user, { scopes: ['todos:write'] });
    await user.save('a', { notes: 'Secret' });
  });

  it('gets only the id and version of a todo that it patches, moves or restores', async () => {
    const list = await createSharedList(user);
    await user.save('b', { done: true });
    expect(await key.ok('PATCH', '/todos/a', {})).to.eql({ id: 'a', version: 2 });
    expect(await key.ok('POST', '/todos/a/move', { list: null })).to.eql({ id: 'a', version: 2 });
    expect(await key.ok('POST', '/todos/a/move', { list: list.id })).to.eql({ id: 'a', version: 3 });
    expect(await waitUntil(() => key.ok('POST', '/archive/b/restore'))).to.eql({ id: 'b', version: 2 });
  });

  it("gets no more in a command's result, whatever its outcome", async () => {
    const results = await submitCommands(
      key,
      buildCommand('edit', { set: {} }),
      buildAddCommand(),
      buildCommand('edit', { set: { priority: 'high' } }),
    );
    expect(results.map(({ outcome, todo }) => [outcome, todo])).to.eql([
      ['moot', { id: 'a', version: 1 }],
      ['refused', { id: 'a', version: 1 }],
      ['applied', { id: 'a', version: 2 }],
    ]);
  });

  it('gets a todo that it has just created whole, but not when the command is sent again', async () => {
    expect(await key.ok('POST', '/todos', { description: 'New', priority: 'low' })).to.include({ description: 'New' });
    const addCommand = buildAddCommand({}, { todoId: 'b' });
    expect((await submitCommands(key, addCommand))[0].todo).to.include({ description: 'Run' });
    await user.ok('PATCH', '/todos/b', { notes: 'Secret' });
    expect((await submitCommands(key, addCommand))[0]).to.deep.include({
      outcome: 'applied',
      todo: { id: 'b', version: 2 },
    });
  });

  it('completes a todo on the command line, which prints its id', async () => {
    const result = await runCli('done', 'a', '--url', stack.outputs.apiUrl, '--token', key.key);
    expect(result).to.include({ code: 0, stdout: 'a\n' });
  });
});
