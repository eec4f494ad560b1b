import { createHmac } from 'node:crypto';
import type { DeliverySender } from '../deliveries/courier.ts';
import { parseDeliveryEvent } from '../deliveries/message-text.ts';
import { postToAddress } from './post.ts';

/** Sends events signed as Standard Webhooks specifies. */
export function createWebhookSender(allowHosts: readonly string[]): DeliverySender {
  return ({ address, secret = '' }, delivery) => {
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signature = createHmac('sha256', Buffer.from(secret.slice('whsec_'.length), 'base64'))
      .update(`${delivery.id}.${timestamp}.${delivery.payload}`)
      .digest('base64');
    const requestId = parseDeliveryEvent(delivery)?.requestid;
    const headers = {
      'content-type': 'application/cloudevents+json; charset=utf-8',
      'webhook-id': delivery.id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${signature}`,
      ...(requestId && { 'x-request-id': requestId }),
    };
    return postToAddress(address, allowHosts, { headers, body: delivery.payload, goneStatuses: [410] });
  };
}
