import {
  type DeliveryItem,
  getDeliveryRange,
  getOutboxRange,
  type OutboxItem,
  type SubscriptionItem,
} from '../../../platform/items/notifications.ts';
import { buildWakeUpdate } from '../../../platform/jobs/lease.ts';
import { ABSENT, EXISTS } from '../../../platform/table/conditions.ts';
import type { Patch } from '../../../platform/table/expressions.ts';
import type { Item, ItemFields } from '../../../platform/table/items.ts';
import { buildItemKey, type ItemKey } from '../../../platform/table/keys.ts';
import { buildSlotIdCondition } from '../../../platform/table/slots.ts';
import type { Table, Update } from '../../../platform/table/table.ts';
import { computeTtl, toIsoString } from '../../../platform/time.ts';

// Delivery items are sorted by age. A pending delivery also has an item in its subscription's outbox, sorted by due
// time. An outbox item whose `dueAt` differs from the delivery's `nextAttemptAt` is stale, and is discarded.

const RETENTION_DAYS = 30;

export type NewDelivery = Pick<DeliveryItem, 'id' | 'eventType' | 'createdAt' | 'payload' | 'listId'>;

export async function putOutboxItem(
  table: Table,
  subscription: SubscriptionItem,
  deliveryId: string,
  dueAt: string,
): Promise<ItemKey<OutboxItem>> {
  const key = buildItemKey(getOutboxRange(subscription), `${dueAt}#${deliveryId}`);
  await table.put(key, { deliveryId, dueAt, ttl: computeTtl(RETENTION_DAYS) }, { repeatable: true });
  return key;
}

/** Adds `deliveries` to the outbox. Idempotent: a repeated call completes an interrupted one. */
export async function enqueueDeliveries(
  table: Table,
  subscription: SubscriptionItem,
  deliveries: readonly NewDelivery[],
): Promise<void> {
  const writtenKeys: ItemKey<Item>[] = [];
  for (const delivery of deliveries) {
    const { id, createdAt } = delivery;
    const key = buildItemKey(getDeliveryRange(subscription), id);
    const record: ItemFields<DeliveryItem> = {
      ...delivery,
      eventId: id,
      status: 'pending',
      attempts: 0,
      nextAttemptAt: createdAt,
      pendingSince: toIsoString(Date.now()),
      ttl: computeTtl(RETENTION_DAYS),
    };
    await table.put(key, record, { when: ABSENT, repeatable: true });
    writtenKeys.push(key, await putOutboxItem(table, subscription, id, createdAt));
  }
  if (await scheduleOutboxJob(table, subscription, Math.max(Date.now(), subscription.flow?.pausedUntil ?? 0))) return;
  // The subscription was deleted concurrently, possibly with its account.
  for (const orphan of writtenKeys) await table.delete(orphan, { repeatable: true });
}

/** Makes a delivery due now, and closes the circuit breaker, since a manual retry implies a repaired receiver. */
export async function scheduleImmediateRetry(
  table: Table,
  subscription: SubscriptionItem,
  id: string,
): Promise<DeliveryItem | undefined> {
  const now = toIsoString(Date.now());
  const set: Patch<DeliveryItem> = {
    status: 'pending',
    nextAttemptAt: now,
    pendingSince: now,
    ttl: computeTtl(RETENTION_DAYS),
  };
  const item = await table.update(buildItemKey(getDeliveryRange(subscription), id), { set, when: EXISTS });
  if (!item) return undefined;
  await putOutboxItem(table, subscription, id, now);
  await scheduleOutboxJob(table, subscription, Date.now(), { flow: null });
  return item;
}

export async function scheduleOutboxJob(
  table: Table,
  subscription: SubscriptionItem,
  dueAt: number,
  extraFields: Patch<SubscriptionItem> = {},
): Promise<boolean> {
  const { set, add } = buildWakeUpdate(subscription, dueAt);
  // Scheduling the job twice only makes the courier query the outbox again.
  const update: Update<SubscriptionItem> = {
    set: { ...set, ...extraFields },
    add,
    when: buildSlotIdCondition(subscription.id),
    repeatable: true,
  };
  return (await table.update(subscription, update)) !== undefined;
}
