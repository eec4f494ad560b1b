import { SQSClient } from '@aws-sdk/client-sqs';
import type { Context } from 'aws-lambda';
import { buildSdkConfig } from '../platform/aws/sdk.ts';
import { createEnvironmentReader } from '../platform/environment.ts';
import { createJobDispatcher } from '../platform/jobs/dispatch.ts';
import { sweepDueJobs } from '../platform/jobs/schedule.ts';
import { createSdkDynamo } from '../platform/table/sdk-dynamo.ts';
import { Table } from '../platform/table/table.ts';

const env = createEnvironmentReader('sweeper');
const table = new Table(env('TABLE_NAME'), createSdkDynamo());
const dispatch = createJobDispatcher(new SQSClient(buildSdkConfig()), env('JOB_QUEUES'));

/** Reserved for sending the last page of job messages. */
const MARGIN_MS = 10_000;

export function handler(_event: unknown, context: Context): Promise<void> {
  return sweepDueJobs(table, dispatch, Date.now() + context.getRemainingTimeInMillis() - MARGIN_MS);
}
