import type { DeliveredEvent } from '@todo-stack/shared-types';
import { awaitAll } from '../../../platform/collections.ts';
import { getSubscriptionRange, type SubscriptionItem } from '../../../platform/items/notifications.ts';
import type { Table } from '../../../platform/table/table.ts';
import { enqueueDeliveries, type NewDelivery } from './outbox.ts';

/** Enqueues a delivery of each event for each of the user's matching subscriptions that existed at the event's time. */
export async function fanOutEvents(table: Table, userId: string, events: readonly DeliveredEvent[]): Promise<void> {
  const subscriptions = await table.queryAll(getSubscriptionRange(userId));
  await awaitAll(
    subscriptions.map(async (subscription) => {
      const matchingEvents = events.filter((event) => isSubscribed(subscription, event));
      if (matchingEvents.length > 0) await enqueueDeliveries(table, subscription, matchingEvents.map(toNewDelivery));
    }),
  );
}

function isSubscribed({ status, events, createdAt }: SubscriptionItem, event: DeliveredEvent): boolean {
  // An event without `requestid` takes its time from the stream record, which rounds it down to the second.
  const latestEventTime = Date.parse(event.time) + (event.requestid ? 0 : 999);
  return status === 'active' && events.includes(event.type) && Date.parse(createdAt) <= latestEventTime;
}

function toNewDelivery(event: DeliveredEvent): NewDelivery {
  const { id, type, time, listid } = event;
  return { id, eventType: type, createdAt: time, listId: listid, payload: JSON.stringify(event) };
}
