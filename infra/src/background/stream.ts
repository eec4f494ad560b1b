import * as aws from '@pulumi/aws';
import type * as pulumi from '@pulumi/pulumi';
import type { TodoFunction } from '../common/function.ts';
import { allowActions, type Grant } from '../common/policy.ts';
import { parseArn, type Scope, withDependencies } from '../common/scope.ts';
import { allowObjectActions, type Storage } from '../common/storage.ts';

export interface StreamReader {
  reader: TodoFunction;
  mapping: aws.lambda.EventSourceMapping;
}

/** Returns the grants that an event source mapping needs to read the stream and to store a failed batch. */
export function allowStreamRead({ table, failedBatches }: Storage): Grant[] {
  const Condition = { StringEquals: { 's3:ResourceAccount': parseArn(table.arn).account } };
  return [
    allowActions('dynamodb', table.streamArn, 'DescribeStream', 'GetRecords', 'GetShardIterator'),
    // ListStreams has no resource type.
    allowActions('dynamodb', '*', 'ListStreams'),
    // Bucket names are global. Without `Condition`, another account could reuse a deleted bucket's name and get
    // records.
    { ...allowObjectActions(failedBatches, 'PutObject'), Condition },
    { ...allowActions('s3', failedBatches.arn, 'ListBucket'), Condition },
  ];
}

/** Invokes `reader` with the stream records that match any of `filterPatterns`. */
export function consumeStream(
  scope: Scope,
  { table, failedBatches }: Storage,
  reader: TodoFunction,
  filterPatterns: object[],
  ...dependsOn: pulumi.Resource[]
): StreamReader {
  const mapping = new aws.lambda.EventSourceMapping(
    scope.name(reader.name),
    {
      eventSourceArn: table.streamArn,
      functionName: reader.lambda.arn,
      // LATEST can miss records that are written while the mapping is being created.
      startingPosition: 'TRIM_HORIZON',
      batchSize: 100,
      filterCriteria: { filters: filterPatterns.map((pattern) => ({ pattern: JSON.stringify(pattern) })) },
      functionResponseTypes: ['ReportBatchItemFailures'],
      // By default a bad record would block its shard for a day.
      bisectBatchOnFunctionError: true,
      maximumRetryAttempts: 8,
      // Half of the stream's retention, so a lagging reader's records reach the bucket before they are trimmed.
      maximumRecordAgeInSeconds: 12 * 3600,
      // Only an S3 destination receives the records. A queue or a topic would receive only their stream positions.
      destinationConfig: { onFailure: { destinationArn: failedBatches.arn } },
      tags: scope.tags,
    },
    withDependencies(scope, reader.policy, ...dependsOn),
  );
  return { reader, mapping };
}
