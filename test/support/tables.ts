import { TABLE } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { hangForever } from './server.ts';
import { waitUntil } from './wait.ts';

/** Returns the items of partition `pk` from both tables, in DynamoDB's attribute format. */
export async function readPartition(stack, pk) {
  const { TableNames } = await stack.cloud.engine.call('ListTables', {});
  const query = { KeyConditionExpression: 'pk = :pk', ExpressionAttributeValues: { ':pk': { S: pk } } };
  const pages = await Promise.all(
    TableNames.map((TableName) => stack.cloud.engine.call('Query', { TableName, ...query })),
  );
  return pages.flatMap(({ Items }) => Items);
}

/** Edits an item directly in the table, for example to simulate elapsed time. */
export async function editItem(stack, pk, sk, edit) {
  const Item = (await readPartition(stack, pk)).find((item) => item.sk.S === sk);
  edit(Item);
  await stack.cloud.engine.call('PutItem', { TableName: stack.outputs.tableName, Item });
}

/** Deletes an item directly from the table, to simulate TTL expiry. */
export function removeItem(stack, { pk, sk }) {
  return stack.cloud.engine.call('DeleteItem', { TableName: stack.outputs.tableName, Key: { pk, sk } });
}

export async function readChangeLog(stack, { id }) {
  return (await readPartition(stack, `USER#${id}`)).filter(({ type }) => type.S === 'change');
}

/** Resolves once the user's partition holds only the profile item with `purgedAt`. */
export function waitUntilAccountPurged(stack, { id }) {
  return waitUntil(async () =>
    expect((await readPartition(stack, `USER#${id}`)).map((item) => 'purgedAt' in item)).to.eql([true]),
  );
}

/** Returns the keys of the main table's items that are in the due index. */
async function scanDueItems({ cloud, outputs }) {
  const filter = {
    FilterExpression: 'begins_with(gsi1pk, :due)',
    ExpressionAttributeValues: { ':due': { S: 'DUE#' } },
  };
  const { Items } = await cloud.engine.call('Scan', {
    TableName: outputs.tableName,
    IndexName: TABLE.index.name,
    ...filter,
  });
  return Items;
}

/** Invokes the sweeper without waiting for its schedule. */
function invokeSweeper(stack) {
  return stack.cloud.lambda.invoke(stack.pool('sweeper').spec.name, '{}');
}

/** Simulates `elapsedMs` passing for leases, move claims, cascades, restores and purge delays, and then invokes the sweeper. */
export async function advanceJobTime(stack, elapsedMs) {
  const subtractElapsed = ({ N, S, M }) => {
    if (M) return { M: { ...M, dueAt: subtractElapsed(M.dueAt) } };
    return N ? { N: String(N - elapsedMs) } : { S: new Date(Date.parse(S) - elapsedMs).toISOString() };
  };
  for (const { pk, sk } of await scanDueItems(stack)) {
    const Key = { pk, sk };
    const item = await stack.cloud.engine.get(stack.outputs.tableName, Key);
    const attributeNames = ['leaseUntil', 'claimedUntil', 'deletedAt', 'zoneSetAt', 'cascade', 'startedAt'].filter(
      (name) => item?.[name],
    );
    if (attributeNames.length === 0) continue;
    // Update only these attributes, and only if unchanged, since a worker may be writing the item.
    const timestamps = [...attributeNames, 'gsi1sk'].map((name) => [name, item[name]]);
    const update = {
      AttributeUpdates: Object.fromEntries(
        timestamps.map(([name, timestamp]) => [name, { Value: subtractElapsed(timestamp) }]),
      ),
      // dynalite compares no maps here. A cascade changes only with `gsi1sk`.
      Expected: Object.fromEntries(timestamps.flatMap(([name, Value]) => (Value.M ? [] : [[name, { Value }]]))),
    };
    await stack.cloud.engine
      .call('UpdateItem', { TableName: stack.outputs.tableName, Key, ...update })
      .catch((error) => {
        if (error.name !== 'ConditionalCheckFailedException') throw error;
      });
  }
  await invokeSweeper(stack);
}

/** Kills the worker during an AWS call and expires its lease. The returned promise never settles. */
export async function killWorker(stack) {
  await stack.pool('worker').kill();
  await advanceJobTime(stack, 20_000);
  return hangForever();
}

/** Makes the job at `pk` and `sk` due, and resolves when the worker has run it. */
export async function runJobNow(stack, pk, sk) {
  await editItem(stack, pk, sk, (item) => Object.assign(item.gsi1sk, { S: new Date().toISOString() }));
  await invokeSweeper(stack);
  await stack.settled();
}
