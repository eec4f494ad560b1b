import { expect } from 'chai';
import { createTemporaryDirectory } from '../../test/support/recordings.ts';
import { Engine } from '../src/dynamodb/engine.ts';
import { Journal } from '../src/dynamodb/journal.ts';
import { ensureTable } from '../src/dynamodb/tables.ts';
import { openStore } from '../src/lib/store.ts';

describe('the stream journal, after a crash in the middle of writes', () => {
  it('has a record for the write that reached the table, and none for the one that did not', async () => {
    await using engine = await Engine.startOnDisk(createTemporaryDirectory());
    await using store = await openStore(createTemporaryDirectory());
    await ensureTable(engine, {
      name: 'table',
      hashKey: 'pk',
      attributes: [{ name: 'pk', type: 'S' }],
      globalSecondaryIndexes: [],
    });
    const crashedJournal = await Journal.open(store, engine);
    for (const S of ['written', 'not written'])
      await crashedJournal.recordIntent({ table: 'table', streamArn: 'arn', key: { pk: { S } } });
    await engine.call('PutItem', { TableName: 'table', Item: { pk: { S: 'written' } } });

    await Journal.open(store, engine);
    const records = await (await Journal.open(store, engine)).getUnreadRecords('reader', 10);
    expect(records.map(({ eventName, dynamodb }) => [eventName, dynamodb.NewImage])).to.eql([
      ['INSERT', { pk: { S: 'written' } }],
    ]);
  });
});
