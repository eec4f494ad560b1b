import { expect } from 'chai';
import { toBearerHeaders } from '../support/http.ts';
import { createSharedList, createTestUser } from '../support/lists.ts';
import { useStack } from '../support/stack.ts';

describe('a key for all lists', () => {
  const stack = useStack();
  const createKey = (user, scopes = ['todos:read', 'todos:write']) =>
    user.ok('POST', '/keys', { name: 'Assistant', scopes, list: '*' });

  it('follows its user into a list and out of it, and outlives the membership', async () => {
    const [owner, user] = [await createTestUser(stack), await createTestUser(stack)];
    const { key, id } = await createKey(user);
    const [keyCaller, list] = [stack.as(toBearerHeaders(key)), await createSharedList(owner)];
    await list.addMember(user);
    await keyCaller.save('a');
    await keyCaller.ok('POST', '/todos/a/move', { list: list.id });
    const commands = [
      { id: 'b', type: 'add', todo: { description: 'Mine' } },
      { id: 'c', type: 'complete', todoId: 'a', list: list.id },
    ];
    const { results } = await keyCaller.ok('POST', '/commands', { commands });
    expect(results.map(({ outcome }) => outcome)).to.eql(['applied', 'applied']);
    const getSyncedIds = async () => (await keyCaller.ok('GET', '/sync')).todos.map(({ id, listId }) => listId ?? id);
    expect(await getSyncedIds()).to.eql(['b', list.id]);
    expect(await keyCaller.ok('GET', '/lists')).to.eql([{ id: list.id, name: 'Home', role: 'editor' }]);

    await list.remove(user);
    expect(await getSyncedIds()).to.eql(['b']);
    expect((await user.ok('GET', '/keys')).map((apiKey) => [apiKey.id, apiKey.list])).to.eql([[id, '*']]);
  });

  it("reads its user's profile, as no administrator, unless it is for feeds alone", async () => {
    const user = await createTestUser(stack, { admin: true });
    const getProfile = async (scope) =>
      (await stack.as(toBearerHeaders((await createKey(user, [scope])).key)).get('/me')).body;
    expect(await getProfile('todos:read')).to.include({ id: user.id, admin: false });
    expect(await getProfile('feeds:read')).to.include({ code: 'missing_scope' });
  });

  it('is asked for with "*" and no other sign', async () => {
    const { body } = await (await stack.user()).post('/keys', { name: 'k', scopes: ['todos:read'], list: '**' });
    expect(body.fieldErrors).to.have.keys('list');
  });
});
