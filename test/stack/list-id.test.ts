import { getListIdSource, routes } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { buildAddCommand, buildCommand, submitAndGetOutcomes, submitCommands } from '../support/commands.ts';
import { createKeyCaller, createSharedList, createTestUser } from '../support/lists.ts';
import { useStack } from '../support/stack.ts';

describe('a write with listId in place of list', () => {
  const stack = useStack({ background: false });
  let [user, list, sharedTodo] = [];
  beforeEach(async () => {
    user = await createTestUser(stack);
    list = await createSharedList(user);
    await list.save(user, 'a');
    await user.save('a', { description: 'Personal' });
    [sharedTodo] = await user.all(list.toListPath('/search'));
  });
  function expectListError({ status, fieldErrors }, label = '') {
    expect([status, Object.keys(fieldErrors ?? {})], label).to.eql([422, ['list']]);
  }

  it('is 422 on every route that writes to a list, and changes nothing', async () => {
    const expected = await user.all('/search');
    const writeRoutes = Object.values(routes).filter(
      (route) => route.method !== 'GET' && getListIdSource(route) === 'query',
    );
    expect(writeRoutes).to.include.members([routes.saveTodo, routes.deleteTodo, routes.createImport]);
    for (const route of writeRoutes) {
      const path = route.path.replace('{id}', 'a');
      for (const query of [`listId=${list.id}`, `list_id=${list.id}`, `List=${list.id}`]) {
        expectListError((await user.call(route.method, `${path}?${query}`)).body, `${path}?${query}`);
      }
      if ('body' in route) expectListError((await user.call(route.method, path, sharedTodo)).body, path);
    }
    expect(await user.all('/search')).to.eql(expected);
  });

  it('is refused in a command, alone', async () => {
    const results = await submitCommands(
      user,
      buildCommand('delete', { listId: list.id }),
      buildCommand('edit', { set: { ...sharedTodo, done: undefined } }),
      buildAddCommand(sharedTodo, { todoId: 'b' }),
      buildCommand('add', { todoId: 'c', text: 'Line', listId: list.id }),
      buildAddCommand(sharedTodo, { todoId: 'd', list: list.id }),
    );
    for (const { problem } of results.slice(0, -1)) expectListError(problem);
    expect(results.at(-1).outcome).to.equal('applied');
    expect(await user.all('/todos'))
      .to.have.length(1)
      .and.have.nested.property('[0].description', 'Personal');
  });

  it('creates no key for the personal list', async () => {
    expectListError((await user.post('/keys', { name: 'Feed', scopes: ['feeds:read'], listId: list.id })).body);
  });

  it("is accepted when the request or its key names a list, and when an import's rows have a listId", async () => {
    const [otherList, key] = [await createSharedList(user), await createKeyCaller(stack, user, { list: list.id })];
    await user.ok('POST', list.toListPath('/todos'), sharedTodo);
    await user.ok('POST', otherList.toListPath('/todos'), sharedTodo);
    await user.ok('POST', otherList.toListPath('/commands'), {
      commands: [buildAddCommand(sharedTodo, { todoId: 'b' })],
    });
    expect(await user.all(otherList.toListPath('/todos'))).to.have.length(2);
    await key.ok('POST', '/todos', sharedTodo);
    expect(await submitAndGetOutcomes(key, buildAddCommand(sharedTodo, { todoId: 'b' }))).to.eql(['applied']);
    expectListError((await key.post('/todos', { ...sharedTodo, listId: otherList.id })).body);
    await user.save('b', { listId: null });
    expect(await user.ok('POST', '/imports?dryRun=true', [sharedTodo])).to.include({ total: 1 });
  });
});
