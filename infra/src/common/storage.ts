import * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import { TABLE } from '@todo-stack/shared-types';
import { allowActions, type Grant } from './policy.ts';
import { type Scope, withProtection } from './scope.ts';

/** A finished import deletes its stored rows. This expiry removes the rows of failed imports. */
const IMPORT_RETENTION_DAYS = 7;

type TableAction = 'GetItem' | 'PutItem' | 'UpdateItem' | 'DeleteItem' | 'Query' | 'BatchGetItem' | 'BatchWriteItem';

export interface Storage {
  table: aws.dynamodb.Table;
  archive: aws.dynamodb.Table;
  imports: aws.s3.Bucket;
  failedBatches: aws.s3.Bucket;
}

export function createStorage(scope: Scope): Storage {
  const { partitionKey, sortKey, index } = TABLE;
  const toStringAttributes = (...names: string[]): { name: string; type: string }[] =>
    names.map((name) => ({ name, type: 'S' }));
  const commonArgs: aws.dynamodb.TableArgs = {
    billingMode: 'PAY_PER_REQUEST',
    hashKey: partitionKey,
    rangeKey: sortKey,
    attributes: toStringAttributes(partitionKey, sortKey),
    ttl: { enabled: true, attributeName: TABLE.timeToLive },
    pointInTimeRecovery: { enabled: true },
    deletionProtectionEnabled: scope.settings.deletionProtection,
    tags: scope.tags,
  };
  const table = new aws.dynamodb.Table(
    scope.name('table'),
    {
      ...commonArgs,
      attributes: toStringAttributes(partitionKey, sortKey, index.partitionKey, index.sortKey),
      globalSecondaryIndexes: [
        {
          name: index.name,
          keySchemas: [
            { attributeName: index.partitionKey, keyType: 'HASH' },
            { attributeName: index.sortKey, keyType: 'RANGE' },
          ],
          // With more than keys in the index, each change to an indexed item would be written twice.
          projectionType: 'KEYS_ONLY',
        },
      ],
      streamEnabled: true,
      streamViewType: 'NEW_AND_OLD_IMAGES',
    },
    withProtection(scope),
  );
  return {
    table,
    archive: new aws.dynamodb.Table(
      scope.name('archive'),
      { ...commonArgs, tableClass: 'STANDARD_INFREQUENT_ACCESS' },
      withProtection(scope),
    ),
    imports: createExpiringBucket(scope, 'imports', IMPORT_RETENTION_DAYS),
    // No expiry: a batch may hold the only copy of a todo. The replayer deletes a batch after a successful replay.
    failedBatches: createPrivateBucket(scope, 'failed-batches').bucket,
  };
}

/** `isDisposable` is for a bucket with no user data, to which `deletionProtection` does not apply. */
export function createPrivateBucket(
  scope: Scope,
  name: string,
  isDisposable = false,
): { bucket: aws.s3.Bucket; block: aws.s3.BucketPublicAccessBlock } {
  const bucket = new aws.s3.Bucket(
    scope.name(name),
    { forceDestroy: isDisposable || !scope.settings.deletionProtection, tags: scope.tags },
    isDisposable ? scope.options : withProtection(scope),
  );
  const block = new aws.s3.BucketPublicAccessBlock(
    scope.name(name),
    {
      bucket: bucket.bucket,
      blockPublicAcls: true,
      blockPublicPolicy: true,
      ignorePublicAcls: true,
      restrictPublicBuckets: true,
    },
    scope.options,
  );
  return { bucket, block };
}

function createExpiringBucket(scope: Scope, name: string, expirationDays: number): aws.s3.Bucket {
  const { bucket } = createPrivateBucket(scope, name);
  new aws.s3.BucketLifecycleConfiguration(
    scope.name(name),
    {
      bucket: bucket.bucket,
      rules: [{ id: 'expire', status: 'Enabled', filter: {}, expiration: { days: expirationDays } }],
    },
    scope.options,
  );
  return bucket;
}

export function allowTableActions(table: aws.dynamodb.Table, ...actions: TableAction[]): Grant {
  return allowActions('dynamodb', table.arn, ...actions);
}

export function allowIndexQuery(table: aws.dynamodb.Table): Grant {
  return allowActions('dynamodb', pulumi.interpolate`${table.arn}/index/${TABLE.index.name}`, 'Query');
}

export function allowObjectActions(
  bucket: aws.s3.Bucket,
  ...actions: ('GetObject' | 'PutObject' | 'DeleteObject')[]
): Grant {
  return allowActions('s3', pulumi.interpolate`${bucket.arn}/*`, ...actions);
}
