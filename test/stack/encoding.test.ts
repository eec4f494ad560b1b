import { expect } from 'chai';
import { buildAddCommand, buildCommand, submitAndGetOutcomes } from '../support/commands.ts';
import { createSharedList, createTestUser } from '../support/lists.ts';
import { useStack } from '../support/stack.ts';
import { editItem } from '../support/tables.ts';

describe('a JSON body in Latin-1', () => {
  const stack = useStack({ background: false });
  let user = {};
  beforeEach(async () => {
    user = await createTestUser(stack);
    await user.save('a');
  });
  const sendLatin1 = (method, path, body, headers = {}) =>
    user.call(method, path, Buffer.from(JSON.stringify(body), 'latin1'), {
      'content-type': 'application/json',
      ...headers,
    });

  it('is 422 on each route that stores text, and names the field and the encoding', async () => {
    const list = await createSharedList(user);
    for (const [method, path, field, body] of [
      ['POST', '/todos', 'description', { description: 'Café', priority: 'low' }],
      ['POST', '/todos', 'notes', { id: 'a', description: 'A', priority: 'low', notes: 'Café' }],
      ['PATCH', '/todos/a', 'category', { category: 'Café' }],
      ['PATCH', '/todos/a', 'tags', { tags: ['Café'] }],
      ['POST', '/lists', 'name', { name: 'Café' }],
      ['PATCH', list.path, 'name', { name: 'Café' }],
      ['POST', '/keys', 'name', { name: 'Café', scopes: ['todos:read'] }],
      ['PATCH', '/me', 'name', { name: 'Café' }],
      ['PATCH', '/me', 'filters', { filters: [{ name: 'A', q: 'Café' }] }],
      ['POST', '/subscriptions', 'address', { channel: 'webhook', address: 'http://127.0.0.1/Café' }],
    ]) {
      const response = await sendLatin1(method, path, body);
      expect(response.status, `${method} ${path}`).to.equal(422);
      expect(response.body.fieldErrors).to.have.keys(field).and.have.property(field).that.includes('UTF-8');
    }
    expect((await user.all('/todos')).map(({ version }) => version)).to.eql([1]);
  });

  it('refuses only the commands and tool calls whose text is corrupted', async () => {
    const commands = [
      buildAddCommand({ description: 'Café' }, { todoId: 'b' }),
      buildCommand('add', { todoId: 'c', text: 'Café tomorrow' }),
      buildCommand('edit', { set: { notes: 'Café' } }),
      buildCommand('complete'),
    ];
    const { results } = (await sendLatin1('POST', '/commands', { commands })).body;
    expect(results.map(({ problem }) => problem?.status)).to.eql([422, 422, 422, undefined]);
    const call = {
      jsonrpc: '2.0',
      id: 1,
      method: 'tools/call',
      params: { name: 'add_todos', arguments: { lines: ['Café'] } },
    };
    expect((await sendLatin1('POST', '/mcp', call, { accept: 'application/json, text/event-stream' })).text).to.include(
      'UTF-8',
    );
    expect(await user.all('/todos')).to.have.length(1);
  });

  it('does not block text that an earlier release stored with U+FFFD', async () => {
    const description = 'Caf\ufffd';
    await editItem(stack, `USER#${user.id}`, 'TODO#a', (item) => Object.assign(item.description, { S: description }));
    await editItem(stack, `USER#${user.id}`, 'PROFILE', (item) => Object.assign(item, { name: { S: description } }));
    await user.ok('PATCH', '/me', { name: description });
    await user.ok('POST', '/todos', { ...(await user.ok('GET', '/todos/a')), description: `${description} at 9` });
    expect((await user.patch('/todos/a', { description: description.repeat(2) })).status).to.equal(422);
    const undoDeletion = buildAddCommand({ description: `${description} at 9` });
    const move = buildCommand('move', { to: (await createSharedList(user)).id });
    expect(await submitAndGetOutcomes(user, buildCommand('delete'), undoDeletion, move)).to.eql([
      'applied',
      'applied',
      'applied',
    ]);
  });
});
