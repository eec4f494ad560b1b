import { randomUUID } from 'node:crypto';
import type { Journal } from '../dynamodb/journal.ts';
import { UserError } from '../lib/errors.ts';
import { Loop } from '../lib/loop.ts';
import type { Deployment } from '../program/deployment.ts';
import type { S3 } from '../s3/s3.ts';
import type { Sqs } from '../sqs/sqs.ts';
import { SIMULATED_MINUTE_MS } from './lambda.ts';
import { canPollSource, type Mapping, type PollerServices } from './mapping.ts';
import { pollQueue } from './queue-poller.ts';
import { pollStream } from './stream-poller.ts';

const TRIM_INTERVAL_MS = 5000;

export type TriggerServices = PollerServices & { sqs: Sqs; s3: S3; journal: Journal };

/** Starts the program's event source mappings and schedules. */
export function startTriggers(services: TriggerServices, deployment: Deployment): AsyncDisposable {
  const { lambda, journal, activity } = services;
  const mappings = deployment.getSpecs('lambda/eventSourceMapping');
  const readers = mappings.filter(isStreamMapping).map(({ uuid }) => uuid);
  const rules = deployment.getSpecs('cloudwatch/eventRule');

  const schedules = deployment.getSpecs('cloudwatch/eventTarget').flatMap((target) =>
    rules
      .filter(({ name }) => name === target.rule)
      .map((rule) => {
        const invokeTarget = async (): Promise<void> => {
          const event = {
            id: randomUUID(),
            source: 'aws.events',
            'detail-type': 'Scheduled Event',
            resources: [rule.arn],
            detail: {},
          };
          await lambda.invokeAsService(
            'events.amazonaws.com',
            rule.arn,
            target.arn,
            JSON.stringify({ ...event, time: new Date() }),
          );
        };
        return new Loop(Number(/\d+/.exec(rule.scheduleExpression)) * SIMULATED_MINUTE_MS, invokeTarget, activity.warn);
      }),
  );
  const triggers = [
    ...schedules,
    ...mappings.flatMap((mapping) => startMapping(services, mapping) ?? []),
    new Loop(TRIM_INTERVAL_MS, () => journal.trim(readers), activity.warn),
  ];
  return {
    async [Symbol.asyncDispose]() {
      await Promise.all(triggers.map((trigger) => trigger[Symbol.asyncDispose]()));
    },
  };
}

function isStreamMapping({ eventSourceArn }: Mapping): boolean {
  return eventSourceArn.includes(':dynamodb:');
}

/**
 * AWS rejects a mapping whose role cannot read the source. Here the mapping is not started, and the IAM denial is
 * reported.
 */
function startMapping(services: TriggerServices, mapping: Mapping): AsyncDisposable | undefined {
  const mapActionsToSource = (...actions: string[]): Record<string, string> =>
    Object.fromEntries(actions.map((action) => [action, mapping.eventSourceArn]));
  if (isStreamMapping(mapping)) {
    const actions = {
      ...mapActionsToSource('dynamodb:DescribeStream', 'dynamodb:GetRecords', 'dynamodb:GetShardIterator'),
      'dynamodb:ListStreams': '*',
    };
    return canPollSource(services, mapping, actions) ? pollStream(services, mapping) : undefined;
  }
  const queue = services.sqs.queues.get(mapping.eventSourceArn);
  if (!queue)
    throw new UserError(`The local runtime cannot run ${mapping.logicalName}: its queue is not the program's.`);
  const actions = mapActionsToSource('sqs:ReceiveMessage', 'sqs:DeleteMessage', 'sqs:GetQueueAttributes');
  return canPollSource(services, mapping, actions) ? pollQueue(services, mapping, queue) : undefined;
}
