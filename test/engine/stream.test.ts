import { expect } from 'chai';
import { sendHttpRequest } from '../support/http.ts';
import { useStack } from '../support/stack.ts';
import { waitUntil } from '../support/wait.ts';
import { resetDynamoDbLocal } from './dynamodb-local.ts';

const buildKey = (id) => ({ pk: { S: 'USER#compare' }, sk: { S: `TODO#${id}` } });
const buildItem = (id, attributes = {}) => ({ ...buildKey(id), text: { S: 'é 🎉' }, ...attributes });
const ONE_VALUE = { ExpressionAttributeValues: { ':one': { N: '1' } } };
const NESTED = { map: { M: { list: { L: [{ NULL: true }, { BOOL: false }, { B: 'AAE=' }] } } }, number: { N: '1.5' } };

const buildWrites = (TableName) =>
  [
    ['PutItem', { Item: buildItem('a') }],
    ['PutItem', { Item: buildItem('a') }],
    ['PutItem', { Item: buildItem('a', NESTED) }],
    ['PutItem', { Item: buildItem('a'), ConditionExpression: 'attribute_not_exists(pk)' }],
    ['UpdateItem', { Key: buildKey('a'), UpdateExpression: 'ADD version :one', ...ONE_VALUE }],
    [
      'UpdateItem',
      { Key: buildKey('a'), UpdateExpression: 'SET version = :one', ...ONE_VALUE, ReturnValues: 'ALL_NEW' },
    ],
    ['UpdateItem', { Key: buildKey('a'), UpdateExpression: 'REMOVE version', ReturnValues: 'ALL_NEW' }],
    ['UpdateItem', { Key: buildKey('b'), UpdateExpression: 'SET version = :one', ...ONE_VALUE }],
    ['DeleteItem', { Key: buildKey('missing') }],
    ['DeleteItem', { Key: buildKey('b'), ConditionExpression: 'attribute_not_exists(version)' }],
    ['DeleteItem', { Key: buildKey('b') }],
    [
      'BatchWriteItem',
      {
        RequestItems: {
          [TableName]: [{ PutRequest: { Item: buildItem('c') } }, { DeleteRequest: { Key: buildKey('a') } }],
        },
      },
    ],
  ].map(([operation, input]) => [operation, input.RequestItems ? input : { TableName, ...input }]);

function createDynamoDbCaller(url, accessKeyId) {
  return async (operation, input, api = 'DynamoDB') => {
    const headers = {
      'content-type': 'application/x-amz-json-1.0',
      'x-amz-target': `${api}_20120810.${operation}`,
      'x-amz-date': '20260101T000000Z',
      authorization: `AWS4-HMAC-SHA256 Credential=${accessKeyId}/20260101/us-east-1/dynamodb/aws4_request, SignedHeaders=host, Signature=0`,
    };
    return sendHttpRequest(url, { method: 'POST', headers, body: JSON.stringify(input) });
  };
}

/** Groups the comparable fields of `records` by sort key, in order. Ids, times and sizes differ between engines. */
function normalizeRecords(records) {
  const comparableRecords = records.map(
    ({ eventName, eventSource, eventVersion, dynamodb: { Keys, OldImage, NewImage, StreamViewType } }) => ({
      eventName,
      eventSource,
      eventVersion,
      Keys,
      OldImage,
      NewImage,
      StreamViewType,
    }),
  );
  return { ...Object.groupBy(comparableRecords, ({ Keys }) => Keys.sk.S) };
}

describe('the local stream', () => {
  const stack = useStack({ engine: null });

  it('has the same records for the same writes as DynamoDB Local', async () => {
    const { tableName: TableName, aws } = stack.outputs;
    const localRecords = [];
    stack.hooks.invoke = async (name, event) => {
      if (name === 'todo-relay') localRecords.push(...JSON.parse(event).Records);
      return { result: 'null' };
    };
    const [callLocalRuntime, callDynamoDbLocal] = [
      createDynamoDbCaller(aws.endpoint, aws.accessKeyId),
      createDynamoDbCaller(await resetDynamoDbLocal(), 'local'),
    ];
    const created = await callDynamoDbLocal('CreateTable', {
      TableName,
      BillingMode: 'PAY_PER_REQUEST',
      AttributeDefinitions: ['pk', 'sk'].map((AttributeName) => ({ AttributeName, AttributeType: 'S' })),
      KeySchema: [
        { AttributeName: 'pk', KeyType: 'HASH' },
        { AttributeName: 'sk', KeyType: 'RANGE' },
      ],
      StreamSpecification: { StreamEnabled: true, StreamViewType: 'NEW_AND_OLD_IMAGES' },
    });
    for (const write of buildWrites(TableName))
      expect((await callLocalRuntime(...write)).status).to.equal((await callDynamoDbLocal(...write)).status);

    const callStreams = async (operation, input) => (await callDynamoDbLocal(operation, input, 'DynamoDBStreams')).body;
    const StreamArn = created.body.TableDescription.LatestStreamArn;
    const [{ ShardId }] = (await callStreams('DescribeStream', { StreamArn })).StreamDescription.Shards;
    const { ShardIterator } = await callStreams('GetShardIterator', {
      StreamArn,
      ShardId,
      ShardIteratorType: 'TRIM_HORIZON',
    });
    const { Records } = await callStreams('GetRecords', { ShardIterator });
    expect(Records).to.have.length(8);
    await waitUntil(() => expect(normalizeRecords(localRecords)).to.eql(normalizeRecords(Records)), 5000);
  });
});
