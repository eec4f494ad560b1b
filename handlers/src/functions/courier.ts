import type { Channel } from '@todo-stack/shared-types';
import { createEmailSender, createSmsSender } from '../features/notifications/channels/messages.ts';
import { createPushSender } from '../features/notifications/channels/push.ts';
import { createVapidKeyLoader } from '../features/notifications/channels/vapid.ts';
import { createWebhookSender } from '../features/notifications/channels/webhook.ts';
import { type DeliverySender, drainOutbox } from '../features/notifications/deliveries/courier.ts';
import { createQueueHandler } from '../platform/aws/batch-handlers.ts';
import { createEnvironmentReader } from '../platform/environment.ts';
import { getSubscriptionRange } from '../platform/items/notifications.ts';
import { JobMessage } from '../platform/jobs/job-message.ts';
import { parseUserId, toItemKey } from '../platform/table/keys.ts';
import { createSdkDynamo } from '../platform/table/sdk-dynamo.ts';
import { Table } from '../platform/table/table.ts';

const env = createEnvironmentReader('courier');
const table = new Table(env('TABLE_NAME'), createSdkDynamo());
const { email, sms } = env('MESSAGING');
const senders: Record<Channel, DeliverySender> = {
  webhook: createWebhookSender(env('WEBHOOK_ALLOW_HOSTS')),
  email: createEmailSender(table, email),
  sms: createSmsSender(table, sms),
  push: createPushSender(createVapidKeyLoader(table), env('API_URL'), env('WEBHOOK_ALLOW_HOSTS')),
};
const sendDelivery: DeliverySender = (subscription, delivery, recipient) =>
  senders[subscription.channel](subscription, delivery, recipient);

export const handler = createQueueHandler(JobMessage, (message, deadline) =>
  drainOutbox(table, sendDelivery, toItemKey(getSubscriptionRange(parseUserId(message)), message), deadline),
);
