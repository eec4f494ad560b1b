import { expect } from 'chai';
import {
  buildAddCommand,
  buildCommand,
  submitAndGetOutcomes,
  submitAndGetTodo,
  submitCommands,
} from '../../support/commands.ts';
import { createThrottlingError, matchWrite, runBeforeNextCall } from '../../support/faults.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';
import { advanceJobTime } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';

describe('a todo that is moved', () => {
  const stack = useStack();
  let [user, member, sourceList, targetList] = [];
  beforeEach(async () => {
    [user, member] = [await createTestUser(stack), await createTestUser(stack)];
    [sourceList, targetList] = [await createSharedList(user), await createSharedList(user)];
    await sourceList.addMember(member);
    await sourceList.save(user, 'a');
  });
  const buildSourceCommand = (type, fields = {}) => buildCommand(type, { list: sourceList.id, ...fields });
  const moveTodo = (list = targetList.id, source = sourceList) =>
    user.post(source.toListPath('/todos/a/move'), { list });
  const countTodos = () =>
    Promise.all([sourceList, targetList].map(async (list) => (await user.all(list.toListPath('/todos'))).length));

  /** Runs `request`, and fails write number `step` of a move's three writes and all later writes. */
  async function interruptMove(step, request) {
    let writeCount = 0;
    stack.hooks.call = (call, proceed) =>
      matchWrite('TODO#')(call) && ++writeCount >= step ? Promise.reject(createThrottlingError()) : proceed(call);
    const result = await request();
    stack.hooks.call = undefined;
    return result;
  }

  it('is reached by commands that name its old list, through several moves', async () => {
    await moveTodo();
    await moveTodo(null, targetList);
    expect(
      await submitAndGetTodo(
        user,
        buildSourceCommand('edit', { set: { notes: 'Found' } }),
        buildSourceCommand('complete'),
      ),
    ).to.include({
      notes: 'Found',
      done: true,
    });
    await submitAndGetTodo(user, buildSourceCommand('delete'));
    expect([await countTodos(), await user.all('/todos')]).to.eql([[0, 0], []]);
  });

  it('is not_found, with the reason, for a user who is not a member of the target list', async () => {
    const earlierCommand = buildSourceCommand('edit', { set: { notes: 'Mine' } });
    await submitAndGetTodo(member, earlierCommand);
    await member.save('a');
    for (const list of [targetList.id, null]) {
      await moveTodo(list, list ? sourceList : targetList);
      const results = await submitCommands(
        member,
        earlierCommand,
        buildSourceCommand('complete'),
        buildSourceCommand('delete'),
      );
      expect(results.map(({ outcome, problem, todo }) => [problem?.code ?? outcome, todo])).to.eql(
        ['applied', 'not_found', 'not_found'].map((expected) => [expected, undefined]),
      );
      expect(results[1].problem.detail).to.equal('The todo has been moved to a list that you are not in.');
    }
    expect(await member.ok('GET', '/todos/a')).to.include({ version: 1 });
  });

  it('is not mistaken for another that has since been given its id there', async () => {
    await moveTodo();
    await user.ok('DELETE', targetList.toListPath('/todos/a'));
    await targetList.save(user, 'a');
    expect(await submitAndGetOutcomes(user, buildSourceCommand('complete'), buildSourceCommand('delete'))).to.eql([
      'not_found',
      'moot',
    ]);
    expect(await countTodos()).to.eql([0, 1]);
  });

  it('comes back where it was, and reminds no more, when a deletion that named its old list is undone', async () => {
    await sourceList.save(user, 'a', { remindAt: new Date(Date.now() - 1000).toISOString() });
    const getReminderEvents = async () =>
      (await Promise.all([sourceList, targetList].map((list) => user.all(list.toListPath('/history')))))
        .flat()
        .filter(({ type }) => type === 'todo.reminder');
    await waitUntil(async () => expect(await getReminderEvents()).to.have.length(1));
    const todo = await user.ok('GET', sourceList.toListPath('/todos/a'));
    await moveTodo();
    const buildUndoCommand = () => buildSourceCommand('add', { todo });
    expect(await submitAndGetTodo(user, buildSourceCommand('delete'), buildUndoCommand())).to.include({
      listId: targetList.id,
      createdAt: todo.createdAt,
    });
    expect(await submitAndGetOutcomes(user, buildUndoCommand())).to.eql(['conflict']);
    await stack.settled();
    expect([await countTodos(), (await getReminderEvents()).length]).to.eql([[0, 1], 1]);
  });

  it('leaves its id free in the old list for another todo, and for someone who cannot follow it', async () => {
    const todo = await user.ok('GET', sourceList.toListPath('/todos/a'));
    await moveTodo();
    expect(await submitAndGetTodo(member, buildSourceCommand('add', { todo }))).to.include({
      listId: sourceList.id,
      version: 1,
    });
    await sourceList.save(user, 'b');
    await user.ok('POST', sourceList.toListPath('/todos/b/move'), { list: targetList.id });
    expect(await submitAndGetTodo(user, buildAddCommand({}, { todoId: 'b', list: sourceList.id }))).to.include({
      listId: sourceList.id,
      version: 1,
    });
    expect(await countTodos()).to.eql([2, 2]);
  });

  it('by command keeps its idempotency keys, so no command is reapplied, even a move that was undone', async () => {
    const commands = [
      buildAddCommand({}, { todoId: 'b', list: sourceList.id }),
      buildSourceCommand('move', { todoId: 'b', to: targetList.id }),
    ];
    expect(await submitAndGetTodo(user, ...commands)).to.include({ listId: targetList.id });
    expect(
      await submitAndGetOutcomes(user, ...commands, buildSourceCommand('move', { todoId: 'b', to: targetList.id })),
    ).to.eql(['applied', 'applied', 'moot']);
    await submitAndGetTodo(user, buildCommand('move', { todoId: 'b', list: targetList.id, to: sourceList.id }));
    expect(await submitAndGetTodo(user, ...commands)).to.include({ listId: sourceList.id });
    expect(await countTodos()).to.eql([2, 0]);
  });

  for (const step of [2, 3]) {
    it(`ends in the new list by itself when it is interrupted at write ${step}, and reminds once`, async () => {
      await sourceList.save(user, 'a', { remindAt: new Date(Date.now() + 1500).toISOString() });
      expect((await interruptMove(step, moveTodo)).status).to.equal(503);
      await advanceJobTime(stack, 31_000);
      await waitUntil(async () => expect(await countTodos()).to.eql([0, 1]));
      const getReminderEvents = async () =>
        (await Promise.all([sourceList, targetList].map((list) => user.all(list.toListPath('/history')))))
          .flat()
          .filter(({ type }) => type === 'todo.reminder');
      await waitUntil(async () => expect(await getReminderEvents()).not.to.eql([]));
      await stack.settled();
      expect(await getReminderEvents()).to.have.length(1);
    });
  }

  it('is finished by the next command for it, which then has its effect once', async () => {
    const moveCommand = buildSourceCommand('move', { to: targetList.id });
    expect(await interruptMove(3, () => submitAndGetOutcomes(user, moveCommand))).to.eql(['unknown']);
    expect(await submitAndGetTodo(user, buildSourceCommand('complete'), moveCommand)).to.include({
      listId: targetList.id,
      done: true,
    });
    expect(await countTodos()).to.eql([0, 1]);
  });

  it('can be moved back at once after an interruption that left it in both lists', async () => {
    await interruptMove(3, moveTodo);
    expect(await submitAndGetTodo(user, buildCommand('move', { list: targetList.id, to: sourceList.id }))).to.include({
      listId: sourceList.id,
    });
    expect(await countTodos()).to.eql([1, 0]);
  });

  it('is gone from both lists when a deletion that read it first meets its copy', async () => {
    const [deleted] = await Promise.all([
      submitAndGetOutcomes(user, buildSourceCommand('delete')),
      runBeforeNextCall(stack, matchWrite('TODO#', 'commands'), () => interruptMove(3, moveTodo)),
    ]);
    expect([deleted, await countTodos()]).to.eql([['applied'], [0, 0]]);
  });

  it('stays where it was if its mover has lost the right before it was copied', async () => {
    await targetList.addMember(member);
    await interruptMove(2, () => submitAndGetOutcomes(member, buildSourceCommand('move', { to: targetList.id })));
    await targetList.remove(member);
    expect(await submitAndGetTodo(user, buildSourceCommand('complete'))).to.include({ listId: sourceList.id });
    expect(await countTodos()).to.eql([1, 0]);
  });

  for (const [title, revokeAccess] of Object.entries({
    'removed from the old list': () => sourceList.remove(member),
    'made a viewer of the old list': () => sourceList.setRole(member, 'viewer'),
    disabled: async () => (await stack.user({ admin: true })).ok('PATCH', `/users/${member.id}`, { disabled: true }),
  })) {
    it(`takes no later edit along for a mover who has been ${title}`, async () => {
      await targetList.addMember(member);
      await interruptMove(2, () => submitAndGetOutcomes(member, buildSourceCommand('move', { to: targetList.id })));
      await revokeAccess();
      await user.ok('PATCH', sourceList.toListPath('/todos/a'), { notes: 'For those who stay' });
      expect(await submitAndGetTodo(user, buildSourceCommand('complete'))).to.include({ listId: sourceList.id });
      expect(await countTodos()).to.eql([1, 0]);
    });
  }

  it('does not come back when the copy that an interrupted move left has been deleted', async () => {
    await interruptMove(3, moveTodo);
    await user.ok('DELETE', targetList.toListPath('/todos/a'));
    await advanceJobTime(stack, 31_000);
    await waitUntil(async () => expect(await countTodos()).to.eql([0, 0]));
  });

  for (const [title, removeCopy] of Object.entries({
    deleted: () => user.ok('DELETE', targetList.toListPath('/todos/a')),
    'moved on': () => moveTodo(null, targetList),
  })) {
    it(`keeps an edit of the original that came after its copy was ${title}`, async () => {
      await interruptMove(3, moveTodo);
      await removeCopy();
      await member.ok('PATCH', sourceList.toListPath('/todos/a'), { notes: 'Later' });
      await advanceJobTime(stack, 31_000);
      await waitUntil(async () => expect(await countTodos()).to.eql([0, 1]));
      expect(await user.ok('GET', targetList.toListPath('/todos/a'))).to.include({ notes: 'Later' });
    });
  }
});
