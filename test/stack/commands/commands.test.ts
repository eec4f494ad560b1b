import { expect } from 'chai';
import {
  buildAddCommand,
  buildCommand,
  submitAndGetOutcomes,
  submitAndGetTodo,
  submitCommands,
} from '../../support/commands.ts';
import { blockCallsUntilCount, createThrottlingError, dropNextResponse, matchWrite } from '../../support/faults.ts';
import { toBearerHeaders } from '../../support/http.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';
import { readPartition } from '../../support/tables.ts';

const WEEKLY = { dueDate: '2131-01-05', repeat: { rule: 'FREQ=WEEKLY' } };

describe('commands', () => {
  const stack = useStack();
  let user = {};
  beforeEach(async () => {
    user = await createTestUser(stack);
  });
  async function getEventTypes(path = '/history') {
    await stack.settled();
    return (await user.all(path)).reverse().map(({ type }) => type.replace('todo.', ''));
  }

  it('are applied in order, each with the event that its request would make, and none again when sent again', async () => {
    const commands = [
      buildAddCommand(WEEKLY),
      buildCommand('edit', { set: { notes: 'Fast' } }),
      buildCommand('complete'),
      buildCommand('skip'),
      buildCommand('reopen'),
      buildCommand('delete'),
    ];
    const results = await submitCommands(user, ...commands);
    expect(results.map(({ id, outcome }) => [id, outcome])).to.eql(commands.map(({ id }) => [id, 'applied']));
    expect(results.map(({ todo }) => todo?.dueDate.slice(5))).to.eql([
      '01-05',
      '01-05',
      '01-12',
      '01-19',
      '01-12',
      undefined,
    ]);
    expect(results[0].todo).to.include({ priority: 'normal', version: 1 });
    expect(await getEventTypes()).to.eql(['created', 'updated', 'completed', 'updated', 'updated', 'deleted']);

    expect(await submitCommands(user, ...commands)).to.eql(commands.map(({ id }) => ({ id, outcome: 'applied' })));
    expect([await user.all('/todos'), (await getEventTypes()).length]).to.eql([[], 6]);
  });

  it("remember an id over the todo's next 20 changes, within one write unit", async () => {
    const complete = buildCommand('complete');
    const edits = Array.from({ length: 20 }, (_, index) => buildCommand('edit', { set: { notes: `Note ${index}` } }));
    await submitAndGetTodo(
      user,
      buildAddCommand({ ...WEEKLY, remindBefore: [0], category: 'Health' }),
      complete,
      ...edits,
    );
    expect(await submitAndGetTodo(user, complete)).to.include({ dueDate: '2131-01-12', notes: 'Note 19' });
    const Key = { pk: { S: `USER#${user.id}` }, sk: { S: 'TODO#a' } };
    const [TableName, Item] = [stack.outputs.tableName, await stack.cloud.engine.get(stack.outputs.tableName, Key)];
    const written = await stack.cloud.engine.call('PutItem', { TableName, Item, ReturnConsumedCapacity: 'TOTAL' });
    expect(written.ConsumedCapacity.CapacityUnits).to.equal(1);
  });

  it('keep their outcome when sent again after later ones of their request, however many those are', async () => {
    await submitAndGetTodo(user, buildAddCommand({ done: true }), buildAddCommand(WEEKLY, { todoId: 'c' }));
    const list = await createSharedList(user);
    const commands = [
      buildCommand('complete'),
      buildCommand('reopen'),
      buildCommand('edit', { todoId: 'b', set: { notes: 'Too soon' } }),
      buildCommand('delete', { todoId: 'b' }),
      buildAddCommand({}, { todoId: 'b' }),
      ...Array.from({ length: 22 }, () => buildCommand('complete', { todoId: 'c' })),
      buildCommand('move', { todoId: 'b', to: null }),
      buildCommand('move', { todoId: 'b', to: list.id }),
    ];
    const readTodos = async () => [await user.all('/todos'), await user.all(list.toListPath('/todos'))];
    const [first, before] = [await submitAndGetOutcomes(user, ...commands), await readTodos()];
    expect(first.slice(0, 5)).to.eql(['moot', 'applied', 'not_found', 'moot', 'applied']);
    expect([await submitAndGetOutcomes(user, ...commands), await readTodos()]).to.eql([first, before]);
  });

  it('do not bring back a todo that DELETE has removed, nor remove one that a POST has made since', async () => {
    const [addCommand, deleteCommand] = [buildAddCommand(), buildCommand('delete', { todoId: 'b' })];
    await submitAndGetTodo(user, addCommand, buildAddCommand({}, { todoId: 'b' }), deleteCommand);
    await user.ok('DELETE', '/todos/a');
    await user.save('b', { done: true });
    await stack.settled();
    expect(await submitAndGetOutcomes(user, addCommand, deleteCommand)).to.eql(['applied', 'applied']);
    expect((await user.all('/todos?limit=1')).map(({ id, version }) => [id, version])).to.eql([['b', 1]]);
  });

  it('have their effect once when the same one, or the same completion, arrives twice at once', async () => {
    await submitAndGetTodo(user, buildAddCommand(WEEKLY));
    const duplicate = buildCommand('complete');
    blockCallsUntilCount(stack, 2, matchWrite('TODO#', 'commands'));
    expect(
      (await Promise.all([submitAndGetOutcomes(user, duplicate), submitAndGetOutcomes(user, duplicate)])).flat(),
    ).to.eql(['applied', 'applied']);
    blockCallsUntilCount(stack, 2, matchWrite('TODO#', 'commands'));
    const concurrentRequests = [1, 2].map(() =>
      submitAndGetOutcomes(user, buildCommand('complete', { dueDate: '2131-01-12' })),
    );
    expect((await Promise.all(concurrentRequests)).flat()).to.have.members(['applied', 'moot']);
    expect((await user.ok('GET', '/todos/a')).dueDate).to.equal('2131-01-19');
  });

  it('bring a deleted todo back as it was, and tell another todo with its id from it', async () => {
    const before = await submitAndGetTodo(
      user,
      buildAddCommand({ ...WEEKLY, remindBefore: [30], tags: ['a'] }),
      buildCommand('complete'),
    );
    const after = await submitAndGetTodo(user, buildCommand('delete'), buildAddCommand(before));
    expect(after).to.eql({ ...before, version: before.version + 1, updatedAt: after.updatedAt });
    expect(
      await submitAndGetOutcomes(user, buildCommand('complete', { dueDate: WEEKLY.dueDate }), buildAddCommand()),
    ).to.eql(['moot', 'conflict']);
    expect(await submitAndGetTodo(user, buildCommand('delete'), buildAddCommand({ description: 'Swim' }))).to.include({
      version: 1,
    });
  });

  it('skip what needs a command that was refused or moot, and give the present todo with a conflict', async () => {
    await submitAndGetTodo(
      user,
      buildAddCommand({ notes: 'Theirs', done: true }),
      buildAddCommand({}, { todoId: 'child' }),
    );
    const [deleteCommand, completeCommand] = [
      buildCommand('delete', { seen: { notes: null } }),
      buildCommand('complete'),
    ];
    const buildChildCommand = (type, { id }) => buildCommand(type, { todoId: 'child', needs: id });
    const results = await submitCommands(
      user,
      deleteCommand,
      buildChildCommand('delete', deleteCommand),
      completeCommand,
      buildChildCommand('complete', completeCommand),
    );
    expect(results.map(({ outcome }) => outcome)).to.eql(['refused', 'skipped', 'moot', 'skipped']);
    expect([results[0].problem.code, results[0].todo.notes]).to.eql(['conflict', 'Theirs']);
    expect(await user.ok('GET', '/todos/child')).to.include({ version: 1 });
  });

  it('refuse a malformed one alone, and name its field', async () => {
    const invalidCommands = {
      type: buildCommand('finish'),
      id: { type: 'delete', todoId: 'a' },
      todoId: buildCommand('complete', { todoId: undefined }),
      at: buildCommand('complete', { at: 'yesterday' }),
      needs: buildCommand('complete', { id: 'itself', needs: 'itself' }),
      description: buildAddCommand({ description: ' ' }),
      done: buildCommand('edit', { set: { done: true } }),
      set: buildCommand('edit', { set: 5 }),
      to: buildCommand('move'),
      'remindBefore[0]': buildCommand('edit', { set: { remindBefore: [40_321] } }),
      repeat: buildCommand('edit', { set: { dueDate: '2131-01-05', repeat: { rule: 'FREQ=HOURLY' } } }),
      assignee: buildCommand('edit', { set: { assignee: 'nobody' } }),
    };
    const results = await submitCommands(
      user,
      buildAddCommand(),
      ...Object.values(invalidCommands),
      null,
      buildCommand('complete'),
    );
    expect(results.map(({ outcome, problem }) => (problem ? Object.keys(problem.fieldErrors)[0] : outcome))).to.eql([
      'applied',
      ...Object.keys(invalidCommands),
      'type',
      'applied',
    ]);
  });

  it('refuse more than 100, none, or a body over the limit, and change nothing', async () => {
    const postCommands = async (commands) => (await user.post('/commands', { commands })).body;
    for (const count of [0, 101])
      expect((await postCommands(Array.from({ length: count }, () => buildAddCommand()))).fieldErrors).to.have.keys(
        'commands',
      );
    expect(
      await postCommands(Array.from({ length: 20 }, () => buildAddCommand({ notes: 'x'.repeat(16_000) }))),
    ).to.include({
      code: 'too_large',
    });
    expect(await readPartition(stack, `USER#${user.id}`)).to.have.length(1);
  });

  it('are unknown from the first that the table fails, and all applied once when sent again', async () => {
    const commands = [
      buildAddCommand(WEEKLY),
      buildAddCommand({}, { todoId: 'b' }),
      buildCommand('complete'),
      buildCommand('delete', { todoId: 'b' }),
    ];
    stack.hooks.call = (call, proceed) =>
      matchWrite('TODO#b')(call) ? Promise.reject(createThrottlingError()) : proceed(call);
    expect(await submitAndGetOutcomes(user, ...commands)).to.eql(['applied', 'unknown', 'unknown', 'unknown']);
    const [retryOutcomes] = await Promise.all([
      submitAndGetOutcomes(user, ...commands),
      dropNextResponse(stack, matchWrite('TODO#b')),
    ]);
    expect(retryOutcomes).to.eql(Array(4).fill('applied'));
    expect((await user.all('/todos')).map(({ id, dueDate }) => [id, dueDate])).to.eql([['a', '2131-01-12']]);
  });

  it('for different todos do not wait for each other', async () => {
    blockCallsUntilCount(stack, 3, matchWrite('TODO#', 'commands'));
    expect(
      await submitAndGetOutcomes(user, ...['a', 'b', 'c'].map((todoId) => buildAddCommand({}, { todoId }))),
    ).to.eql(Array(3).fill('applied'));
  });

  it('need an editor in their own list, each by itself, and a key reaches only its own', async () => {
    const owner = await createTestUser(stack);
    const [editorList, viewerList, otherList] = [
      await createSharedList(owner),
      await createSharedList(owner),
      await createSharedList(owner),
    ];
    await editorList.addMember(user);
    await viewerList.addMember(user, 'viewer');
    const buildAddPerList = () =>
      [undefined, editorList.id, viewerList.id, otherList.id].map((list) =>
        buildAddCommand({}, { list, todoId: undefined }),
      );
    expect(await submitAndGetOutcomes(user, ...buildAddPerList())).to.eql([
      'applied',
      'applied',
      'missing_role',
      'not_found',
    ]);
    const { key } = await user.ok('POST', '/keys', { name: 'k', scopes: ['todos:write'], list: editorList.id });
    expect(await submitAndGetOutcomes(stack.as(toBearerHeaders(key)), ...buildAddPerList())).to.eql([
      'applied',
      'applied',
      'not_found',
      'not_found',
    ]);
    expect([(await user.all('/todos')).length, (await user.all(editorList.toListPath('/todos'))).length]).to.eql([
      1, 3,
    ]);
  });
});
