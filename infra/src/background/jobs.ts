import * as pulumi from '@pulumi/pulumi';
import type { VariableValue } from '@todo-stack/shared-types';
import type { LiveApi } from '../api/live.ts';
import { createFunction, type TodoFunction } from '../common/function.ts';
import { allowActions, type Grant } from '../common/policy.ts';
import { parseArn, type Scope } from '../common/scope.ts';
import { allowIndexQuery, allowObjectActions, allowTableActions, type Storage } from '../common/storage.ts';
import { allowReceiveMessage, allowSendMessage, consumeQueue, createWorkQueue, type WorkQueue } from './queue.ts';
import { scheduleFunction } from './schedule.ts';

/** `courier` waits on external servers. At `queueConcurrency`, two unresponsive receivers would block all others. */
const MAX_COURIER_CONCURRENCY = 100;

export interface JobPipeline {
  queues: WorkQueue[];
  urls: pulumi.Output<VariableValue<'JOB_QUEUES'>>;
  functions: TodoFunction[];
}

/**
 * Creates the queues and functions for scheduled jobs: `sweeper` finds due jobs, `courier` sends deliveries, and
 * `worker` runs reminders, imports, list event fan-out and purges.
 */
export function createJobPipeline(
  scope: Scope,
  { table, archive, imports }: Storage,
  API_URL: pulumi.Output<string>,
  live: LiveApi | undefined,
): JobPipeline {
  const { settings } = scope;
  const TABLE_NAME = table.name;

  // A job starts no step in the last 20 seconds before its function's timeout, so 60 leaves it 40 seconds to run.
  const jobQueue = createWorkQueue(scope, 'jobs', 60);
  const worker = createFunction(scope, 'worker', {
    memorySize: 512,
    timeout: jobQueue.timeout,
    environment: {
      TABLE_NAME,
      ARCHIVE_TABLE_NAME: archive.name,
      IMPORT_BUCKET: imports.bucket,
      ARCHIVE_AFTER_DAYS: settings.archiveAfterDays,
      LIVE: live?.urls ?? null,
    },
    grants: [
      allowReceiveMessage(jobQueue),
      allowTableActions(
        table,
        'GetItem',
        'PutItem',
        'UpdateItem',
        'DeleteItem',
        'Query',
        'BatchGetItem',
        'BatchWriteItem',
      ),
      allowIndexQuery(table),
      allowTableActions(archive, 'GetItem', 'UpdateItem', 'Query', 'BatchWriteItem'),
      allowObjectActions(imports, 'GetObject', 'DeleteObject'),
      allowActions('s3', imports.arn, 'ListBucket'),
      ...(live ? [live.closeGrant] : []),
    ],
  });
  consumeQueue(scope, jobQueue, worker);

  const deliveryQueue = createWorkQueue(scope, 'deliveries', 60);
  const { MESSAGING, grants } = buildMessagingConfig(scope, table.arn);
  const courier = createFunction(scope, 'courier', {
    memorySize: 256,
    timeout: deliveryQueue.timeout,
    environment: { API_URL, TABLE_NAME, MESSAGING, WEBHOOK_ALLOW_HOSTS: settings.webhookAllowHosts },
    grants: [
      allowReceiveMessage(deliveryQueue),
      allowTableActions(table, 'GetItem', 'PutItem', 'UpdateItem', 'DeleteItem', 'Query'),
      ...grants,
    ],
  });
  consumeQueue(scope, deliveryQueue, courier, MAX_COURIER_CONCURRENCY);

  const queues = [jobQueue, deliveryQueue];
  const urls = pulumi.output({ jobs: jobQueue.queue.url, deliveries: deliveryQueue.queue.url });
  const sweeper = createFunction(scope, 'sweeper', {
    memorySize: 256,
    timeout: 50,
    environment: { TABLE_NAME, JOB_QUEUES: urls },
    grants: [allowIndexQuery(table), ...queues.map(allowSendMessage)],
  });
  scheduleFunction(scope, sweeper, 'rate(1 minute)');

  return { queues, urls, functions: [worker, courier, sweeper] };
}

function buildMessagingConfig(
  { settings: { email, sms } }: Scope,
  regionalArn: pulumi.Output<string>,
): { MESSAGING: VariableValue<'MESSAGING'>; grants: Grant[] } {
  const { partition, region, account } = parseArn(regionalArn);
  const MESSAGING: VariableValue<'MESSAGING'> = {};
  const grants: Grant[] = [];
  if (email) {
    MESSAGING.email = { from: email.from, dailyCap: email.dailyCap ?? 50 };
    // The verified identity may be the address or its domain, and the SES sandbox also checks the recipient's identity.
    // If the identity has a default configuration set, SES checks permission on that too.
    for (const type of ['identity', 'configuration-set']) {
      const resources = pulumi.interpolate`arn:${partition}:ses:${region}:${account}:${type}/*`;
      grants.push({
        ...allowActions('ses', resources, 'SendEmail'),
        Condition: { StringEquals: { 'ses:FromAddress': email.from } },
      });
    }
    // This action has no resource type.
    grants.push(allowActions('ses', '*', 'GetSuppressedDestination'));
  }
  if (sms) {
    const { senderId, dailyCap = 10 } = sms === true ? {} : sms;
    MESSAGING.sms = { senderId, dailyCap };
    // A phone number has no ARN. `NotResource` allows phone numbers and excludes every topic.
    grants.push({ Action: ['sns:Publish'], NotResource: pulumi.interpolate`arn:${partition}:sns:*:*:*` });
    // SNS forwards the message with the caller's identity, from an origination identity that SNS selects.
    grants.push({
      ...allowActions('sms-voice', '*', 'SendTextMessage'),
      Condition: { StringEquals: { 'aws:CalledViaLast': 'sns.amazonaws.com' } },
    });
  }
  return { MESSAGING, grants };
}
