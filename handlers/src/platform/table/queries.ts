import type { QueryInput, QueryOutput } from '@aws-sdk/client-dynamodb';
import { TABLE } from '@todo-stack/shared-types';
import { and, beginsWith, type Condition, compareAttribute, equals } from './conditions.ts';
import { buildExpressions } from './expressions.ts';
import { fromAttributes, type StoredItem, toAttributes, toKeyAttributes } from './items.ts';
import type { IndexKey, Key, KeyRange } from './keys.ts';

interface QueryOptions {
  /** The most items that one call reads. */
  pageSize?: number;
  descending?: boolean;
}

export interface RangeOptions extends QueryOptions {
  /** The position after which to start. */
  after?: string;
}

export interface IndexOptions extends QueryOptions {
  after?: Key & IndexKey;
  upTo?: string;
}

export type Query = Omit<QueryInput, 'TableName'>;

export function buildRangeQuery(
  { pk, prefix }: KeyRange,
  { after, ...options }: RangeOptions,
  projection?: readonly string[],
): Query {
  return {
    ...buildQuery(and(equals('pk', pk), prefix ? beginsWith('sk', prefix) : undefined), options, projection),
    ConsistentRead: true,
    ExclusiveStartKey: after === undefined ? undefined : toKeyAttributes({ pk, sk: prefix + after }),
  };
}

export function buildIndexQuery(partition: string, { after, upTo, ...options }: IndexOptions): Query {
  return {
    ...buildQuery(and(equals('gsi1pk', partition), upTo ? compareAttribute('gsi1sk', '<=', upTo) : undefined), options),
    IndexName: TABLE.index.name,
    // DynamoDB rejects a start key with non-key attributes.
    ExclusiveStartKey:
      after && toAttributes({ pk: after.pk, sk: after.sk, gsi1pk: after.gsi1pk, gsi1sk: after.gsi1sk }),
  };
}

export async function* paginateQuery(
  query: Query,
  send: (query: Query) => Promise<QueryOutput>,
): AsyncGenerator<StoredItem[]> {
  let { ExclusiveStartKey } = query;
  do {
    const page = await send({ ...query, ExclusiveStartKey });
    yield page.Items?.map(fromAttributes) ?? [];
    ExclusiveStartKey = page.LastEvaluatedKey;
  } while (ExclusiveStartKey);
}

function buildQuery(
  keyCondition: Condition<StoredItem>,
  { pageSize, descending }: QueryOptions,
  projection?: readonly string[],
): Query {
  return {
    ...buildExpressions((bind) => ({
      KeyConditionExpression: keyCondition(bind),
      ProjectionExpression: projection?.map(bind.name).join(),
    })),
    Limit: pageSize,
    ScanIndexForward: !descending,
  };
}
