import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { AwsError } from '../lib/aws-error.ts';
import { UserError } from '../lib/errors.ts';
import type { Spec } from '../program/deployment.ts';
import type { Engine, Item } from './engine.ts';

export type TableSpec = Spec<'dynamodb/table'>;

const KeySchema = v.array(v.object({ AttributeName: v.string(), KeyType: v.string() }));
const TableDescription = v.object({
  Table: v.object({
    TableStatus: v.string(),
    KeySchema,
    GlobalSecondaryIndexes: v.optional(v.array(v.object({ IndexName: v.string(), KeySchema })), []),
  }),
});
type TableDescription = v.InferOutput<typeof TableDescription>['Table'];

export function extractPrimaryKey({ hashKey, rangeKey }: TableSpec, item: Item): Item {
  return Object.fromEntries([hashKey, rangeKey].flatMap((name) => (name && item[name] ? [[name, item[name]]] : [])));
}

/** Creates the table unless it exists. Throws if an existing table's key schemas differ from `spec`. */
export async function ensureTable(engine: Engine, spec: TableSpec): Promise<void> {
  const keys = [{ AttributeName: spec.hashKey, KeyType: 'HASH' }];
  if (spec.rangeKey) keys.push({ AttributeName: spec.rangeKey, KeyType: 'RANGE' });
  const indexes = spec.globalSecondaryIndexes.map((index) => ({
    IndexName: index.name,
    KeySchema: index.keySchemas.map((key) => ({ AttributeName: key.attributeName, KeyType: key.keyType })),
    Projection: { ProjectionType: index.projectionType, NonKeyAttributes: index.nonKeyAttributes },
  }));

  let description = await describeTable(engine, spec.name);
  if (!description) {
    await engine.call('CreateTable', {
      TableName: spec.name,
      BillingMode: 'PAY_PER_REQUEST',
      AttributeDefinitions: spec.attributes.map(({ name, type }) => ({ AttributeName: name, AttributeType: type })),
      KeySchema: keys,
      GlobalSecondaryIndexes: indexes.length > 0 ? indexes : undefined,
    });
  }
  for (let attempt = 0; description?.TableStatus !== 'ACTIVE'; attempt++) {
    // dynalite activates a table asynchronously, so a kill just after creation leaves it in CREATING forever.
    if (attempt === 200) throw new UserError(`The table ${spec.name} was left half made. Delete the data directory.`);
    await sleep(10);
    description = await describeTable(engine, spec.name);
  }
  if (serializeKeySchemas(description) !== serializeKeySchemas({ KeySchema: keys, GlobalSecondaryIndexes: indexes })) {
    throw new UserError(
      `The keys or indexes of ${spec.logicalName} differ from the data directory's. Use a new directory with --data.`,
    );
  }
}

function serializeKeySchemas(table: Omit<TableDescription, 'TableStatus'>): string {
  const indexes = table.GlobalSecondaryIndexes.map((index) => JSON.stringify([index.IndexName, index.KeySchema]));
  return JSON.stringify([table.KeySchema, indexes.sort()]);
}

async function describeTable(engine: Engine, TableName: string): Promise<TableDescription | undefined> {
  try {
    return v.parse(TableDescription, await engine.call('DescribeTable', { TableName })).Table;
  } catch (error) {
    if (error instanceof AwsError && error.name === 'ResourceNotFoundException') return undefined;
    throw error;
  }
}
