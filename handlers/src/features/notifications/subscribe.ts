import { randomBytes } from 'node:crypto';
import { type DeliveredType, EVENT_TYPES, MAX_SUBSCRIPTIONS, type SubscriptionInput } from '@todo-stack/shared-types';
import { v7 as uuidv7 } from 'uuid';
import { ApiError, invalid } from '../../platform/api-error.ts';
import { getSubscriptionRange, type SubscriptionItem } from '../../platform/items/notifications.ts';
import { buildSlotIdCondition, putInSlot } from '../../platform/table/slots.ts';
import type { Table } from '../../platform/table/table.ts';
import { toIsoString } from '../../platform/time.ts';
import { parsePushKeys } from './channels/address.ts';
import { createConfirmation } from './confirmation.ts';
import { enqueueDeliveries } from './deliveries/outbox.ts';

/** Stores a subscription. The caller must have validated `input.address`. */
export async function saveSubscription(
  table: Table,
  userId: string,
  input: SubscriptionInput,
): Promise<SubscriptionItem> {
  const { channel, address } = input;
  const range = getSubscriptionRange(userId);
  const events = [...new Set<DeliveredType>(input.events ?? (channel === 'webhook' ? EVENT_TYPES : ['todo.reminder']))];
  const createdAt = toIsoString(Date.now());

  async function insertSubscription(
    attributes: Pick<SubscriptionItem, 'status' | 'secret' | 'keys' | 'codeHash' | 'guesses'>,
  ): Promise<SubscriptionItem> {
    const item = await putInSlot(table, range, MAX_SUBSCRIPTIONS, {
      channel,
      address,
      createdAt,
      events,
      ...attributes,
    });
    if (item) return item;
    const detail = `You have ${MAX_SUBSCRIPTIONS} subscriptions, which is the most. Delete one first.`;
    throw new ApiError('subscription_limit', detail);
  }

  if (channel === 'webhook')
    return insertSubscription({ status: 'active', secret: `whsec_${randomBytes(32).toString('base64')}` });
  if (channel === 'push') {
    const keys = parsePushKeys(input);
    if (!keys) throw invalid({ keys: "must be the p256dh and auth of the browser's PushSubscription" });
    // An existing subscription for the endpoint is updated, so that the browser gets no duplicate notifications.
    const existing = (await table.queryAll(range)).find((item) => item.channel === channel && item.address === address);
    const renewed =
      existing && (await table.update(existing, { set: { keys, events }, when: buildSlotIdCondition(existing.id) }));
    return renewed ?? insertSubscription({ status: 'active', keys });
  }
  const { code, attributes } = createConfirmation();
  const item = await insertSubscription({ status: 'pending', ...attributes });
  const delivery = { id: uuidv7(), eventType: 'confirmation', createdAt, payload: code } as const;
  await enqueueDeliveries(table, item, [delivery]);
  return item;
}
