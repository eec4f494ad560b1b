import type { SQSClient } from '@aws-sdk/client-sqs';
import type { VariableValue } from '@todo-stack/shared-types';
import { createQueueSender } from '../aws/queue.ts';
import { getSubscriptionRange } from '../items/notifications.ts';
import { isKeyInRange, type Key, parseUserId } from '../table/keys.ts';

/** Sends a `JobMessage` for `key`, delayed until `dueAt`. */
export type DispatchJob = (key: Key, dueAt: number) => Promise<void>;

export function createJobDispatcher(sqs: SQSClient, queues: VariableValue<'JOB_QUEUES'>): DispatchJob {
  // Deliveries block on third-party servers, so they have a separate queue.
  const [sendToJobQueue, sendToDeliveryQueue] = [
    createQueueSender(sqs, queues.jobs),
    createQueueSender(sqs, queues.deliveries),
  ];
  return ({ pk, sk }, dueAt) => {
    const send = isKeyInRange(getSubscriptionRange(parseUserId({ pk })), { pk, sk })
      ? sendToDeliveryQueue
      : sendToJobQueue;
    return send({ pk, sk }, Math.max(0, Math.ceil((dueAt - Date.now()) / 1000)));
  };
}
