import { expect } from 'chai';
import { buildAddCommand, buildCommand, submitAndGetOutcomes, submitAndGetTodo } from '../../support/commands.ts';
import { createThrottlingError, matchWrite } from '../../support/faults.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { hangForever } from '../../support/server.ts';
import { useStack } from '../../support/stack.ts';
import { advanceJobTime, editItem, readPartition } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';

const WEEKLY = { dueDate: '2031-01-03', repeat: { rule: 'FREQ=WEEKLY' } };

describe('a change of a parent', () => {
  const stack = useStack();
  let [user] = [];

  const addTodo = (todoId, todo = {}, fields = {}) => buildAddCommand(todo, { todoId, ...fields });
  const readField = async (field, path = '/todos') =>
    Object.fromEntries((await user.all(path)).map((todo) => [todo.id, todo[field]]));

  /** Adds the chain a > b > c. */
  async function addTree(parent = {}, subtask = {}) {
    const subtasks = [addTodo('b', { parentId: 'a', ...subtask }), addTodo('c', { parentId: 'b', ...subtask })];
    await submitAndGetTodo(user, ...subtasks, addTodo('a', parent));
  }

  /** Returns an array that collects the subsequent queries of todos. */
  function recordListReads() {
    const queries = [];
    stack.hooks.call = (call, proceed) => {
      if (call.operation === 'Query' && call.body.includes('"TODO#')) queries.push(call.principal.name);
      return proceed(call);
    };
    return queries;
  }

  beforeEach(async () => {
    user = await createTestUser(stack);
  });

  it('by PATCH completes the tree, and reopens what it completed', async () => {
    await addTree();
    await user.ok('PATCH', '/todos/c', { done: true });
    await user.ok('PATCH', '/todos/a', { done: true });
    expect(await readField('completedBy')).to.eql({ a: user.id, b: user.id, c: user.id });
    await user.ok('PATCH', '/todos/a', { done: false });
    expect(await readField('done')).to.eql({ a: false, b: false, c: true });
  });

  it('by DELETE leaves top-level todos that no new todo adopts, or deletes them if asked', async () => {
    await addTree();
    await user.ok('DELETE', '/todos/a');
    await user.save('a');
    expect(await readField('parentId')).to.eql({ a: undefined, b: undefined, c: 'b' });
    await user.ok('DELETE', '/todos/b?subtasks=true');
    expect(await readField('id')).to.eql({ a: 'a' });
  });

  it('is ordered with the commands for its subtasks in the same request', async () => {
    const outcomes = await submitAndGetOutcomes(
      user,
      addTodo('a', WEEKLY),
      addTodo('b', { parentId: 'a', dueDate: '2031-01-02' }),
      buildCommand('complete', { todoId: 'b' }),
      buildCommand('complete'),
      buildCommand('complete', { todoId: 'b' }),
    );
    expect(outcomes).to.eql(Array(5).fill('applied'));
    expect(await user.ok('GET', '/todos/b')).to.include({ done: true, dueDate: '2031-01-09' });
  });

  it('spares a todo that became a subtask after the command was made', async () => {
    await submitAndGetTodo(user, addTodo('a'), addTodo('b', {}, { at: new Date(Date.now() - 60_000).toISOString() }));
    const at = new Date().toISOString();
    await user.ok('PATCH', '/todos/b', { parentId: 'a' });
    await submitAndGetTodo(user, buildCommand('delete', { subtasks: true, at }));
    expect(await readField('parentId')).to.eql({ b: undefined });
  });

  it('by a move takes the tree along, and a subtask that arrives later in the old list', async () => {
    const list = await createSharedList(user);
    await addTree();
    await user.ok('POST', '/todos/a/move', { list: list.id });
    const lateAdd = addTodo('d', { parentId: 'b' });
    expect(await submitAndGetTodo(user, lateAdd)).to.include({ listId: list.id });
    expect(await submitAndGetTodo(user, lateAdd)).to.include({ listId: list.id });
    expect(await readField('parentId', list.toListPath('/todos'))).to.eql({ a: undefined, b: 'a', c: 'b', d: 'b' });
    expect(await user.all('/todos')).to.eql([]);
  });

  it('by a move leaves a subtask whose id is taken in the other list', async () => {
    const list = await createSharedList(user);
    await addTree();
    await list.save(user, 'c');
    await submitAndGetTodo(user, buildCommand('move', { to: list.id }));
    expect(await readField('description')).to.eql({ c: 'Run' });
    expect(await readField('description', list.toListPath('/todos'))).to.eql({ a: 'Run', b: 'Run', c: 'Todo c' });
  });

  it('reads no list if it has no subtasks', async () => {
    await addTree();
    const queries = recordListReads();
    await user.ok('PATCH', '/todos/c', { done: true });
    await submitAndGetTodo(user, buildCommand('delete', { todoId: 'c', subtasks: true }));
    await stack.settled();
    expect(queries).to.eql([]);
    await user.ok('PATCH', '/todos/a', { done: true });
    expect(queries).to.eql(['todo-api']);
  });

  it('finds the subtasks of an item that was stored without `hasSubtasks`', async () => {
    await addTree();
    for (const id of 'abc') await editItem(stack, `USER#${user.id}`, `TODO#${id}`, (item) => delete item.hasSubtasks);
    await user.ok('PATCH', '/todos/b', { done: true });
    expect(await readField('done')).to.eql({ a: false, b: true, c: true });
  });

  it('is finished once by a retry of the command', async () => {
    await addTree(WEEKLY, { dueDate: WEEKLY.dueDate });
    const command = buildCommand('complete');
    stack.hooks.call = (call, proceed) =>
      matchWrite('TODO#b')(call) ? Promise.reject(createThrottlingError()) : proceed(call);
    expect(await submitAndGetOutcomes(user, command)).to.eql(['unknown']);
    stack.hooks.call = undefined;
    expect(await submitAndGetOutcomes(user, command)).to.eql(['applied']);
    expect(Object.values(await readField('dueDate'))).to.eql(Array(3).fill('2031-01-10'));
  });

  describe('whose function is killed midway is finished once by the worker:', () => {
    async function interruptAndResume(command, pk = `USER#${user.id}`) {
      stack.hooks.call = async (call, proceed) => {
        if (!matchWrite('TODO#b')(call)) return proceed(call);
        stack.hooks.call = undefined;
        await stack.pool('commands').kill();
        return hangForever();
      };
      expect((await user.post('/commands', { commands: [command] })).status).to.equal(500);
      const countCascades = async () => (await readPartition(stack, pk)).filter(({ cascade }) => cascade).length;
      expect(await countCascades()).to.equal(1);
      await advanceJobTime(stack, 30_000);
      await waitUntil(async () => expect(await countCascades()).to.equal(0));
    }

    it('a completion', async () => {
      await addTree(WEEKLY, { dueDate: WEEKLY.dueDate });
      await interruptAndResume(buildCommand('complete'));
      expect(Object.values(await readField('dueDate'))).to.eql(Array(3).fill('2031-01-10'));
    });

    it('a deletion', async () => {
      await addTree();
      await interruptAndResume(buildCommand('delete', { subtasks: true }));
      expect(await user.all('/todos')).to.eql([]);
    });

    it('a move', async () => {
      const list = await createSharedList(user);
      await addTree();
      await interruptAndResume(buildCommand('move', { to: list.id }), `LIST#${list.id}`);
      expect(await user.all('/todos')).to.eql([]);
      expect(await readField('parentId', list.toListPath('/todos'))).to.eql({ a: undefined, b: 'a', c: 'b' });
    });
  });
});
