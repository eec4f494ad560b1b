import { COMMAND_LIMITS } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { buildAddCommand, buildCommand, submitAndGetOutcomes, submitAndGetTodo } from '../../support/commands.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';
import { editItem } from '../../support/tables.ts';

describe('an add with a command id that was used before', () => {
  const stack = useStack({ background: false });
  let user = {};
  beforeEach(async () => {
    user = await createTestUser(stack);
  });
  const getOutcomesSeparately = (...commands) =>
    Array.fromAsync(commands, async (command) => (await submitAndGetOutcomes(user, command))[0]);

  it('is a conflict with other content, and applied with the same', async () => {
    const textCommand = { id: 'line', type: 'add', text: 'Milk tomorrow' };
    expect(await getOutcomesSeparately(textCommand, { ...textCommand, text: 'Milk today' }, textCommand)).to.eql([
      'applied',
      'conflict',
      'applied',
    ]);
    const first = buildAddCommand({ priority: 'low' });
    const reordered = { ...first, todo: { notes: null, priority: 'LOW', description: 'Run' } };
    const other = { ...first, todo: { ...first.todo, notes: 'Other' } };
    expect(await getOutcomesSeparately(first, other, reordered)).to.eql(['applied', 'conflict', 'applied']);
  });

  it('is a conflict after its todo has been edited, moved and deleted', async () => {
    const first = buildAddCommand();
    const edits = Array.from({ length: COMMAND_LIMITS.changes - 2 }, (_, index) =>
      buildCommand('edit', { set: { description: `Edit ${index}` } }),
    );
    await submitAndGetTodo(user, first);
    for (const commands of [
      edits,
      [buildCommand('move', { to: (await createSharedList(user)).id })],
      [buildCommand('delete')],
    ]) {
      await submitAndGetTodo(user, ...commands);
      expect(await getOutcomesSeparately({ ...first, todo: { description: 'Other' } }, first)).to.eql([
        'conflict',
        'applied',
      ]);
    }
  });

  it('is a conflict within one request, also when that is sent again', async () => {
    const first = buildAddCommand();
    const commands = [first, { ...first, todo: { description: 'Other' } }, { ...first, todoId: 'b' }, first];
    for (let attempt = 0; attempt < 2; attempt++) {
      expect(await submitAndGetOutcomes(user, ...commands)).to.eql(['applied', 'conflict', 'conflict', 'applied']);
    }
  });

  it('is compared with the description if an earlier release stored no digest of the content', async () => {
    const first = buildAddCommand();
    await submitAndGetTodo(user, first);
    await editItem(stack, `USER#${user.id}`, 'TODO#a', (item) => item.commands.L.shift());
    expect(await getOutcomesSeparately({ ...first, todo: { description: 'Other' } }, first)).to.eql([
      'conflict',
      'applied',
    ]);
    await user.ok('PATCH', '/todos/a', { description: 'Renamed' });
    expect(await submitAndGetOutcomes(user, first)).to.eql(['applied']);
  });
});
