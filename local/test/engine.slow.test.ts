import { queryObjects } from 'node:v8';
import { expect } from 'chai';
import { createTemporaryDirectory } from '../../test/support/recordings.ts';
import { runConcurrently, waitUntil } from '../../test/support/wait.ts';
import { Engine } from '../src/dynamodb/engine.ts';
import { ensureTable } from '../src/dynamodb/tables.ts';
import { openStore } from '../src/lib/store.ts';

describe('the table engine', () => {
  it('leaks no iterator, whether a query reads all items or stops at its limit', async () => {
    await using engine = await Engine.startOnDisk(createTemporaryDirectory());
    await using store = await openStore(createTemporaryDirectory());
    const attributes = ['pk', 'sk'].map((name) => ({ name, type: 'S' }));
    await ensureTable(engine, { name: 'table', hashKey: 'pk', rangeKey: 'sk', attributes, globalSecondaryIndexes: [] });
    await runConcurrently(40, (index) =>
      engine.call('PutItem', { TableName: 'table', Item: { pk: { S: 'a' }, sk: { S: `${index}` } } }),
    );
    const query = {
      TableName: 'table',
      KeyConditionExpression: 'pk = :pk',
      ExpressionAttributeValues: { ':pk': { S: 'a' } },
    };
    const iterator = store.values();
    const initialIteratorCount = queryObjects(iterator.constructor);

    for (const Limit of [1, 100]) await runConcurrently(20, () => engine.call('Query', { ...query, Limit }));
    // An idle stack in this process has a few iterators open at any time. A leak would add one for each query.
    await waitUntil(() => expect(queryObjects(iterator.constructor) - initialIteratorCount).to.be.below(10), 10_000);
  });
});
