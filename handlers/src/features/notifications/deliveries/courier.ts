import { isMemberSince, readList } from '../../../access/membership.ts';
import { type Profile, toProfile } from '../../../access/profile.ts';
import { awaitAll } from '../../../platform/collections.ts';
import { getProfileKey } from '../../../platform/items/accounts.ts';
import {
  type DeliveryItem,
  getDeliveryRange,
  getOutboxRange,
  type OutboxItem,
  type SubscriptionItem,
} from '../../../platform/items/notifications.ts';
import { Lease } from '../../../platform/jobs/lease.ts';
import { log } from '../../../platform/log.ts';
import { attributeUnchanged, equals, or } from '../../../platform/table/conditions.ts';
import type { Patch } from '../../../platform/table/expressions.ts';
import { buildItemKey, type ItemKey, parseUserId } from '../../../platform/table/keys.ts';
import { buildSlotIdCondition } from '../../../platform/table/slots.ts';
import type { Table } from '../../../platform/table/table.ts';
import { toIsoString } from '../../../platform/time.ts';
import { isEventErased } from '../../history/erasure-marker.ts';
import { computeNextBreakerState, getRetryDelay, INITIAL_BREAKER_STATE, MAX_PENDING_MS } from './circuit-breaker.ts';
import { parseDeliveryEvent } from './message-text.ts';
import { putOutboxItem } from './outbox.ts';
import type { DeliveryOutcome } from './outcome.ts';

export type DeliverySender = (
  subscription: SubscriptionItem,
  delivery: DeliveryItem,
  recipient: Recipient,
) => Promise<DeliveryOutcome>;

export type Recipient = Profile & { id: string };

/**
 * Sends the due deliveries of one subscription, in batches of the circuit breaker's concurrency limit.
 *
 * There is one job for each subscription, not for each delivery. So an unresponsive receiver occupies one invocation
 * regardless of its backlog, and the concurrency limit needs no counter shared between instances.
 */
export async function drainOutbox(
  table: Table,
  send: DeliverySender,
  key: ItemKey<SubscriptionItem>,
  deadline: number,
): Promise<void> {
  const lease = await Lease.acquire(table, key, deadline);
  if (!lease) return;
  for (;;) {
    const subscription = lease.item;
    const breaker = subscription.flow ?? INITIAL_BREAKER_STATE;
    const page = await table.query(getOutboxRange(subscription), { pageSize: breaker.limit }).next();
    const outboxItems = page.done ? [] : page.value;
    const [firstItem] = outboxItems;
    if (!firstItem) return lease.release(undefined);

    const now = Date.now();
    const nextAt = Math.max(Date.parse(firstItem.dueAt), breaker.pausedUntil, now);
    if (nextAt > now || lease.isNearDeadline) return lease.release(nextAt);
    const dueItems = outboxItems.filter((outboxItem) => Date.parse(outboxItem.dueAt) <= now);
    const outcomes = (
      await awaitAll(dueItems.map((outboxItem) => attemptDelivery(table, send, subscription, outboxItem)))
    ).flat();
    const isGone = outcomes.some(({ result }) => result === 'gone');
    // An expired push endpoint never becomes valid again, and would occupy one of the user's subscription slots.
    if (isGone && subscription.channel === 'push') {
      await table.delete(subscription, { when: buildSlotIdCondition(subscription.id), repeatable: true });
      return;
    }
    const statusPatch: Patch<SubscriptionItem> = isGone ? { status: 'disabled' } : {};
    if (!(await lease.renew({ flow: computeNextBreakerState(breaker, outcomes, Date.now()), ...statusPatch }))) return;
  }
}

/** Returns the attempt's outcome, or an empty array if `outboxItem` is stale. */
async function attemptDelivery(
  table: Table,
  send: DeliverySender,
  subscription: SubscriptionItem,
  outboxItem: OutboxItem,
): Promise<DeliveryOutcome[]> {
  const key = buildItemKey(getDeliveryRange(subscription), outboxItem.deliveryId);
  const delivery = await table.get(key);
  const outcomes: DeliveryOutcome[] = [];
  if (delivery?.nextAttemptAt === outboxItem.dueAt) {
    const userId = parseUserId(subscription);
    const recipient = { ...toProfile(await table.get(getProfileKey(userId))), id: userId };
    const reason = getDropReason(subscription, delivery) ?? (await checkDeliveryAccess(table, recipient, delivery));
    const outcome: DeliveryOutcome = reason
      ? { result: 'dropped', error: reason }
      : await send(subscription, delivery, recipient);
    await recordDeliveryOutcome(
      table,
      subscription,
      { ...delivery, attempts: delivery.attempts + (reason ? 0 : 1) },
      outcome,
    );
    outcomes.push(outcome);
  }
  await table.delete(outboxItem, { repeatable: true });
  return outcomes;
}

function getDropReason(subscription: SubscriptionItem, delivery: DeliveryItem): string | undefined {
  if (subscription.status === 'disabled') return 'The subscription is disabled';
  if (Date.now() < Date.parse(delivery.pendingSince) + MAX_PENDING_MS) return undefined;
  return `Gave up: ${delivery.lastError ?? 'the receiver stayed unavailable'}`;
}

/**
 * Returns the reason why `recipient` may no longer receive `delivery`, if any. Runs before each attempt, since a delivery
 * can be pending for days, and retried manually after that.
 */
async function checkDeliveryAccess(
  table: Table,
  recipient: Recipient,
  delivery: DeliveryItem,
): Promise<string | undefined> {
  const { listId, createdAt } = delivery;
  if (recipient.disabled) return 'The account is disabled';
  if (listId && !isMemberSince(await readList(table, listId), recipient.id, createdAt)) {
    return 'You are no longer a member of the list';
  }
  const event = parseDeliveryEvent(delivery);
  return event && (await isEventErased(table, event)) ? 'The todo has been deleted permanently' : undefined;
}

async function recordDeliveryOutcome(
  table: Table,
  subscription: SubscriptionItem,
  delivery: DeliveryItem,
  outcome: DeliveryOutcome,
): Promise<void> {
  const { id, attempts } = delivery;
  const shouldRetry = outcome.result === 'refused' || outcome.result === 'struggling';
  const delayMs = Math.max(getRetryDelay(attempts), (outcome.result === 'struggling' && outcome.retryAfterMs) || 0);
  const nextAttemptAt = shouldRetry ? toIsoString(Date.now() + delayMs) : undefined;
  const lastError = outcome.result === 'sent' ? undefined : outcome.error;
  // Giving up is not an attempt, so it keeps the last attempt's response.
  const lastResponse = outcome.result === 'dropped' ? delivery.lastResponse : outcome.response;
  const status = shouldRetry ? 'pending' : lastError ? 'failed' : 'sent';

  // The new outbox item is written first, so that a pending delivery always has one, even if the worker crashes.
  const outboxItem = nextAttemptAt && (await putOutboxItem(table, subscription, id, nextAttemptAt));
  const saved = await table.update(buildItemKey(getDeliveryRange(subscription), id), {
    set: { status, attempts, lastError, lastResponse, nextAttemptAt },
    // A concurrent manual retry takes precedence. The second condition matches this write's own result, which makes the
    // write idempotent.
    when: or(
      attributeUnchanged('nextAttemptAt', delivery.nextAttemptAt),
      nextAttemptAt ? equals('nextAttemptAt', nextAttemptAt) : undefined,
    ),
    repeatable: true,
  });
  if (!saved && outboxItem) await table.delete(outboxItem);
  log(lastError ? 'warn' : 'info', 'delivery', {
    requestId: parseDeliveryEvent(delivery)?.requestid,
    eventId: id,
    userId: parseUserId(subscription),
    subscriptionId: subscription.id,
    channel: subscription.channel,
    status,
    attempts,
    error: lastError,
  });
}
