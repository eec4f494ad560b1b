import { TABLE } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { type Engine, Item } from '../../local/src/dynamodb/engine.ts';
import type { HttpResponse } from '../../local/src/lib/http.ts';
import { type AwsCall, parseCallInput, type ServiceHandler } from '../../local/src/protocol/call.ts';
import { computeSum } from './metrics.ts';

// DynamoDB's billing rules, applied to the items that a call touched. dynalite's own count leaves out index writes
// and failed conditions.

const Input = v.object({
  TableName: v.optional(v.string(), ''),
  ConsistentRead: v.optional(v.boolean()),
  ProjectionExpression: v.optional(v.string()),
  Key: v.optional(Item),
  Item: v.optional(Item),
});
const ProjectionInput = v.looseObject({
  ProjectionExpression: v.string(),
  ExpressionAttributeNames: v.record(v.string(), v.string()),
});
/** The handlers' batches only delete. */
const BatchDeleteInput = v.object({
  RequestItems: v.record(v.string(), v.array(v.object({ DeleteRequest: v.object({ Key: Item }) }))),
});
const Output = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    Item: v.optional(Item),
    Items: v.optional(v.array(Item), []),
    Responses: v.optional(v.record(v.string(), v.array(Item)), {}),
  }),
);

export interface ConsumedCapacity {
  readUnits: number;
  writeUnits: number;
  /** The change in the size of the table and its index. */
  storedBytes: number;
  /** The prefix of the written item's sort key, such as TODO or PROFILE. Undefined for a read. */
  sortKeyPrefix?: string;
}

/** The overhead that DynamoDB adds to each item and index entry when it bills storage. */
const OVERHEAD_BYTES = 100;

function computeItemSize(item: Item = {}): number {
  return computeSum(Object.entries(item).map(([name, value]) => name.length + computeValueSize(value)));
}

function computeValueSize(value: Item[string]): number {
  if (typeof value.S === 'string') return Buffer.byteLength(value.S);
  if (typeof value.N === 'string') return 1 + Math.ceil(value.N.length / 2);
  if ('BOOL' in value || 'NULL' in value) return 1;
  // A list or a map takes three bytes, and one more for each element.
  if (value.L)
    return 3 + computeSum(v.parse(v.array(Item.value), value.L).map((element) => 1 + computeValueSize(element)));
  if (value.M) return 3 + Object.keys(value.M).length + computeItemSize(v.parse(Item, value.M));
  throw new Error(`The bench cannot size an attribute of the type ${Object.keys(value)}`);
}

/** The index projects keys only, so an entry is written only when it is created or deleted, or its key changes. */
function getIndexEntry(item: Item | undefined): Item | undefined {
  const names: string[] = [TABLE.partitionKey, TABLE.sortKey, TABLE.index.partitionKey, TABLE.index.sortKey];
  const entries = Object.entries(item ?? {}).filter(([name]) => names.includes(name));
  return entries.length === names.length ? Object.fromEntries(entries.sort()) : undefined;
}

export function computeStoredBytes(item: Item | undefined): number {
  return computeSum([item, getIndexEntry(item)].map((part) => (part ? computeItemSize(part) + OVERHEAD_BYTES : 0)));
}

/** Forwards `call` to `proceed`, and computes the capacity that DynamoDB would bill for it. */
export async function measureCapacity(
  engine: Engine,
  call: AwsCall,
  proceed: ServiceHandler,
): Promise<[HttpResponse, ConsumedCapacity]> {
  const { ConsistentRead, ProjectionExpression } = parseCallInput(call, Input);
  if (['GetItem', 'Query', 'BatchGetItem'].includes(call.operation)) {
    const response = await proceed(call);
    const unprojectedResponse = ProjectionExpression
      ? await engine.forward(call.operation, withoutProjection(call))
      : response;
    const output = v.parse(Output, Buffer.from(unprojectedResponse.body ?? '').toString());
    // Each item of a batch is rounded up separately. The handlers' batch reads are always strongly consistent.
    const batch = Object.values(output.Responses).flat();
    const sizes =
      batch.length > 0 ? batch.map(computeItemSize) : [computeSum([output.Item, ...output.Items].map(computeItemSize))];
    const blocks = computeSum(sizes.map((size) => Math.max(1, Math.ceil(size / 4096))));
    const readUnits = ConsistentRead || call.operation === 'BatchGetItem' ? blocks : blocks / 2;
    return [response, { readUnits, writeUnits: 0, storedBytes: 0 }];
  }
  const targets = getWrittenKeys(call);
  const readItems = (): Promise<(Item | undefined)[]> =>
    Promise.all(targets.map(([name, key]) => engine.get(name, key)));
  const before = await readItems();
  const response = await proceed(call);
  const after = await readItems();
  return [
    response,
    {
      readUnits: 0,
      writeUnits: computeSum(before.map((item, index) => computeWriteUnits(item, after[index]))),
      storedBytes: computeSum(after.map(computeStoredBytes)) - computeSum(before.map(computeStoredBytes)),
      sortKeyPrefix: String(targets[0]?.[1].sk?.S).replace(/#.*/, ''),
    },
  ];
}

/** DynamoDB bills for whole items, whichever attributes are asked for. */
function withoutProjection(call: AwsCall): string {
  const { ProjectionExpression, ExpressionAttributeNames, ...rest } = parseCallInput(call, ProjectionInput);
  const names = Object.entries(ExpressionAttributeNames).filter(
    ([name]) => !ProjectionExpression.split(',').includes(name),
  );
  return JSON.stringify({ ...rest, ExpressionAttributeNames: Object.fromEntries(names) });
}

function getWrittenKeys(call: AwsCall): [table: string, key: Item][] {
  if (call.operation === 'BatchWriteItem') {
    return Object.entries(parseCallInput(call, BatchDeleteInput).RequestItems).flatMap(([name, requests]) =>
      requests.map(({ DeleteRequest }): [string, Item] => [name, DeleteRequest.Key]),
    );
  }
  const { TableName, Key, Item } = parseCallInput(call, Input);
  const { pk = {}, sk = {} } = Key ?? Item ?? {};
  return [[TableName, { pk, sk }]];
}

function computeWriteUnits(before: Item | undefined, after: Item | undefined): number {
  const entries = [before, after].map((item) => JSON.stringify(getIndexEntry(item)));
  const indexWrites = entries[0] === entries[1] ? 0 : entries.filter(Boolean).length;
  return Math.max(1, Math.ceil(Math.max(computeItemSize(before), computeItemSize(after)) / 1024)) + indexWrites;
}
