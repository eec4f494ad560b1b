import { NewSubscription, Subscription } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { getProfileKey } from '../../src/platform/items/accounts.ts';
import { getTodoKey, getTodoRange, getTombstoneKey } from '../../src/platform/items/todos.ts';
import { pickPublicFields } from '../../src/platform/public-fields.ts';
import { buildStoredItem, toAttributes } from '../../src/platform/table/items.ts';
import { partitions } from '../../src/platform/table/keys.ts';
import { Table } from '../../src/platform/table/table.ts';

describe('typed items', () => {
  const partition = partitions.list('list');
  const [kept, deleted] = [getTodoKey(partition, 'kept'), getTodoKey(partition, 'deleted')];
  const Items = [buildStoredItem(getTombstoneKey(deleted), {}), buildStoredItem(kept, {})].map(toAttributes);
  const table = new Table('todos', {
    getItem: async ({ Key }) => ({ Item: Items.find(({ sk }) => sk.S === Key.sk.S) }),
    query: async () => ({ Items }),
    batchGetItem: async () => ({ Responses: { todos: Items } }),
  });
  const todo = { ...kept, format: 1 };

  it('are read only through a key of their own type', async () => {
    expect([await table.get(deleted), await table.get(kept)]).to.eql([undefined, todo]);
    expect(await table.getMany([deleted, kept])).to.eql([todo]);
    expect(await table.queryAll(getTodoRange(partition))).to.eql([todo]);
  });

  it('are all found by a query for keys, as a purge needs', async () => {
    expect((await Array.fromAsync(table.queryKeys(getTodoRange(partition)))).flat()).to.have.length(2);
  });

  it('get their type from an update that creates them, and keep the format that they have', async () => {
    const calls = [];
    const updateItem = async (input) => calls.push(input) && { Attributes: Items[0] };
    await new Table('todos', { updateItem }).update(getProfileKey('user'), { repeatable: true });
    const [{ UpdateExpression, ExpressionAttributeNames: names, ExpressionAttributeValues: values }] = calls;
    const expression = UpdateExpression.replace(/[#:]p\d+/g, (name) => names[name] ?? values[name].S ?? values[name].N);
    expect(expression).to.equal('SET type = profile, format = if_not_exists(format, 1)');
  });

  it("give a response only its schema's fields", () => {
    const item = { ...todo, codeHash: 'hash', secret: 'secret', address: 'a', id: '1', status: undefined };
    expect(JSON.stringify(pickPublicFields(Subscription, item))).to.equal('{"id":"1","address":"a"}');
    expect(pickPublicFields(NewSubscription, item)).to.eql({ id: '1', address: 'a', secret: 'secret' });
  });
});
